import { createHash } from 'node:crypto';
import { realPathOf } from '../code/file-text.js';
import { groupBy } from '../model/groups.js';
import { LIKENESS } from '../model/likeness.js';
import { memoized } from '../model/memo.js';
import { counted } from '../model/problem.js';
import { clipped } from '../text/lines.js';
import { type AuditedGuide, type Found, wholeLine } from './guide.js';

import { type FileChange, Reader } from './typing.js';

const MOST_LINES_LISTED = 8;
/** A guide with more findings than this, which shows less than half of what its steps add, only quotes highlights. */
const MOST_FINDINGS_OF_HIGHLIGHTS = 5;

export function unshownChanges(guide: AuditedGuide): Found[] {
  const reader = new Reader(guide);
  const changes = reader.changes();
  const shareOf = (some: readonly FileChange[]): number =>
    1 - some.reduce((sum, { lacking }) => sum + lacking, 0) / (some.reduce((sum, { added }) => sum + added, 0) || 1);
  // A new file of which the guide shows little comes from a generator or a download.
  const typed = changes.filter((change) => !change.isNew || shareOf([change]) >= LIKENESS.typedFile);
  const byPath = groupBy(changes, ({ path }) => path);
  // Readers do not type a file that the guide mostly passes over, such as the solution of an exercise.
  const isKept = memoized((path: string) => {
    const own = byPath.get(path)!;
    const passedOver = own.filter(({ hasBlock, unshown }) => !hasBlock && unshown.length > 0).length;
    return shareOf(own) >= LIKENESS.typedGuide && passedOver <= own.filter(({ hasBlock }) => hasBlock).length;
  });
  const all = typed.filter(({ unshown, path }) => unshown.length > 0 && isKept(path));
  // Only a guide that shows all else to the letter means readers to end with every line of the step.
  const sumOf = (count: (change: FileChange) => number): number =>
    typed.reduce((sum, change) => sum + count(change), 0);
  const isExact =
    guide.shown.isMadeByCommand !== undefined ||
    (sumOf(({ inexact, lacking }) => inexact - lacking) <= sumOf(({ added }) => added) * LIKENESS.inexactLines + 1 &&
      all.length <= 2 + typed.length * LIKENESS.inexactLines);
  const found = all.filter(({ isNeeded }) => isExact || isNeeded);
  const edited = changes.filter(({ isNew }) => !isNew);
  if (
    edited.filter(({ unshown }) => unshown.length > 0).length > MOST_FINDINGS_OF_HIGHLIGHTS &&
    shareOf(edited) < LIKENESS.typedGuide
  )
    return [
      {
        ...{ code: 'unshown-change', ...wholeLine(guide.pages.files[0], 0), subject: 'highlights' },
        message: `the guide shows ${Math.round(shareOf(edited) * 100)}% of the lines that its steps add to the files that it quotes, so readers cannot follow it by typing`,
        hint: 'If it only quotes highlights, say where readers get the code, and accept this finding.',
      },
    ];
  return found.map((change): Found => {
    const { step, unshown } = change;
    const [path, { frame }] = [realPathOf(change, guide.steps), reader.blockFor(change).block];
    const count = (sign: string, verb: string): string[] => {
      const own = unshown.filter((one) => one.sign === sign);
      return own.length > 0 ? [`${verb} ${counted(own.length, 'line')}`] : [];
    };
    const rows = unshown.map(({ sign, at, line }) => `${path}:${at + 1} ${sign} ${clipped(line.text.trim(), 140)}`);
    const hash = createHash('sha1')
      .update(unshown.map(({ line }) => line.key).join('\n'))
      .digest('hex');
    const subject = guide.steps.length > 1 ? `step ${step + 1}` : 'the repo';
    return {
      ...{ code: 'unshown-change', ...wholeLine(frame.file, frame.opening), subject: `${path} ${hash.slice(0, 8)}` },
      message: `${subject} ${[...count('+', 'adds'), ...count('-', 'removes')].join(' and ')} in ${path} that the guide does not show`,
      detail: [
        ...rows.slice(0, MOST_LINES_LISTED),
        ...(rows.length > MOST_LINES_LISTED ? [`… and ${rows.length - MOST_LINES_LISTED} more`] : []),
      ].join('\n'),
    };
  });
}
