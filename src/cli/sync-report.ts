import { counted, showPlace, someOf } from '../model/problem.js';
import type { SyncResult } from '../project/results/sync.js';
import { listed, MOST_LISTED, noticeLines, out, plain, quoted } from './terminal.js';

function changeLines({ changes, created, written }: SyncResult): string[] {
  if (created) return [`${plain(written.at(-2) ?? '')}: ${counted(changes.length, 'step')}, ready for your prose.`];
  const lines = listed(changes, ({ kind, subject, place }) => {
    const paint = kind === 'dropped' ? out.red : out.green;
    return `${paint(kind.padEnd(8))} ${plain(subject)} ${out.dim(plain(showPlace(place)))}`;
  });
  if (changes.some(({ kind }) => kind === 'dropped'))
    lines.push('A dropped step builds nothing now, and has kept its prose.');
  return lines;
}

function foldingLines({ subject, into, left }: SyncResult['folded'][number]): string[] {
  const folded = `${out.green('folded  ')} ${plain(`"${subject}" into ${someOf(into.map((step) => `"${step}"`))}`)}`;
  const kept = `${out.yellow('kept    ')} ${plain(`"${subject}" as a step: no clear home for a change to ${someOf(left)}`)}`;
  return [...(into.length > 0 ? [folded] : []), ...(left.length > 0 ? [kept] : [])];
}

function ending({ conflicts, unresolved = [], dryRun, written, next }: SyncResult): string {
  if (dryRun) return `Dry run: ${written.length === 0 ? 'nothing to write' : `would write ${plain(someOf(written))}`}.`;
  if (conflicts.length > 0 && next)
    return `Keep the right lines between each <<<<<<< and >>>>>>>, then run ${plain(next)}`;
  if (unresolved.length > 0)
    return `${written.length > 0 ? `Wrote ${plain(someOf(written))}. ` : ''}${counted(unresolved.length, 'block')} could not be brought up to date.`;
  const done =
    written.length === 0 ? 'The guide has all that the repo has.' : `${out.green('Wrote')} ${plain(someOf(written))}.`;
  return next
    ? `${written.length === 0 ? '' : `${done} `}The guide has changes that the repo lacks: run ${plain(next)}`
    : done;
}

function undoLines({ written, removed = [], dryRun, diff }: SyncResult): string[] {
  const restored = written.filter((name) => !removed.includes(name));
  return [
    ...(diff ? quoted(diff, out, '') : []),
    ...listed(restored, (name) => `${out.green('restored')} ${plain(name)}`),
    ...listed(removed, (name) => `${out.red('removed ')} ${plain(name)}`),
    dryRun ? 'Dry run: nothing was written.' : 'The last sync is undone.',
  ];
}

export function syncLines(result: SyncResult): string[] {
  if (result.removed) return undoLines(result);
  return [
    ...(result.diff ? quoted(result.diff, out, '') : []),
    ...result.folded.flatMap(foldingLines),
    ...result.settled.slice(0, MOST_LISTED).map((message) => `${out.yellow('settled ')} ${plain(message)}`),
    ...changeLines(result),
    ...result.refreshed.map((place) => `${out.green('output  ')} ${plain(showPlace(place))}`),
    // A later run cannot find these again, so none is left out.
    ...result.stale.map(
      ({ place, message }) => `${out.yellow('stale   ')} ${plain(`${showPlace(place)}: ${message}`)}`,
    ),
    ...result.conflicts.flatMap((conflict) => noticeLines(conflict, out.red('conflict:'), out)),
    ...(result.unresolved ?? []).flatMap((notice) => noticeLines(notice, '', out)),
    ending(result),
  ];
}
