import type { Edit } from '../../../editing/edit.js';
import { addAttribute } from '../../../editing/line-numbers.js';
import { lineAbove } from '../../../guide/names/naming.js';
import { unitsOf } from '../../../guide/shell/units.js';
import type { Frame } from '../../../model/format.js';
import { groupBy } from '../../../model/groups.js';
import { attributeOf, type Block, blocksByFrame, type Guide, placeIn } from '../../../model/guide.js';
import { LIKENESS } from '../../../model/likeness.js';
import { type Notice, Refusal } from '../../../model/problem.js';
import { changesOf, subjectOf } from '../../../model/step.js';
import type { Target } from '../../../model/target.js';
import { tokensOf } from '../../../text/likeness.js';
import { blocksIn, type Segment } from '../plan/segments.js';

// With no lock, a block that no commit has may never have been meant for one.

/** Less text than this is alike by chance. */
const LEAST_COPY = 16;

function removedBy(edit: Edit): Block | undefined {
  return edit.kind === 'remove' ? edit.block : edit.kind === 'unit' && edit.text === '' ? edit.unit.block : undefined;
}

/** Whether another block is put in this one's place. */
export function isReplaced({ frame }: Block, before: Edit | undefined): boolean {
  return (
    before?.kind === 'insert' && before.point.file === frame.file && Math.abs(before.point.line - frame.start) <= 1
  );
}

/** The edits, with `skip` put on each code block that they would delete. */
export function keepingBlocks(guide: Guide, edits: readonly Edit[]): { edits: Edit[]; skipped: Frame[] } {
  const frames = blocksByFrame(guide);
  const removals = groupBy(
    edits.filter((edit, i) => removedBy(edit) && !isReplaced(removedBy(edit)!, edits[i - 1])),
    (edit) => removedBy(edit)!.frame,
  );
  const skipped = [...removals.keys()].filter((frame) => {
    const parts = frames
      .get(frame)!
      .flatMap((block) => (block.kind === 'file' ? [''] : unitsOf(block).map(({ text }) => text)));
    return (
      frame.fence !== '' &&
      removals.get(frame)!.length === parts.length &&
      !parts.every((text) => text.startsWith('git '))
    );
  });
  const spared = new Set(skipped.flatMap((frame) => removals.get(frame)!));
  const marks = skipped.map((frame) => addAttribute(frame, 'skip'));
  return { edits: [...edits.filter((edit) => !spared.has(edit)), ...marks], skipped };
}

/** Refuses to insert a commit's code where a block that the commit did not take shows it already. */
export function requireNoCopies(
  guide: Guide,
  segments: readonly Segment[],
  targets: readonly Target[],
  edits: readonly Edit[],
): void {
  const inserted = new Set(
    edits
      .flatMap((edit) => (edit.kind === 'insert' ? edit.lines : []))
      .flatMap((line) => [line.trim(), line.replace(/^\s*\+/, '').trim()]),
  );
  if (inserted.size === 0) return;
  const taken = segments.flatMap((segment) => (segment.target?.commit ? blocksIn(segment) : []));
  const shown = new Set(
    taken.flatMap((block) => (block.kind === 'file' ? block.lines.map((line) => line.trim()) : [])),
  );
  const used = groupBy(
    [...taken, ...guide.elements.filter((element) => element.kind === 'command')],
    ({ frame }) => frame.file,
  );
  let added: { target: Target; lines: Set<string> }[] | undefined;
  const related = guide.files.flatMap((file) => {
    const { reader } = file.format;
    const bodies = new Set(used.get(file)?.map(({ frame }) => frame.body.end));
    return reader.outline(file).flatMap((code): Notice[] => {
      if (code.kind !== 'code' || bodies.has(code.body.end)) return [];
      if (
        attributeOf(reader.header(file, code).attributes, 'skip') ||
        /repo-builder.*\bskip\b/.test(file.lines[lineAbove(file, code.start)] ?? '')
      )
        return [];
      const lines = code.lines.map((line) => line.trim()).filter((line) => /[\p{L}\d]/u.test(line) && !shown.has(line));
      const copied = lines.filter((line) => inserted.has(line));
      if (copied.join('').length < LEAST_COPY || copied.length < lines.length * LIKENESS.blockInStep) return [];
      added ??= targets.map((target) => ({ target, lines: tokensOf(changesOf(target)) }));
      const source = added.find(
        ({ target, lines: own }) => target.commit && copied.every((line) => own.has(`+${line}`)),
      );
      return source
        ? [{ place: placeIn(file, code.start), message: `this block shows code of "${subjectOf(source.target)}"` }]
        : [];
    });
  });
  if (related.length === 0) return;
  throw new Refusal('sync would add a second copy of code that the guide shows, so nothing was written', {
    related,
    hint: "Name each block's file with file=PATH, in the order of the commits, or mark it `skip` to get the copy. If the guide only shows parts of the repo, run repo-builder link.",
  });
}
