import { isLineForLine } from '../../../code/line-groups.js';
import { Successors } from '../../../code/line-successors.js';
import { mergeWords, splitWords } from '../../../code/word-merge.js';
import { keptLines } from '../../../text/line-diff.js';

// No commit has the text that a file holds between two blocks of one step. It is made of lines that commits do have.

/** A version of the file, as the guide had it and as it is to be. */
export interface Revision {
  readonly old: readonly string[];
  readonly now: readonly string[];
}

/** What is known of the new text: the lines for each old line, and for each gap before one. */
interface Draft {
  readonly lines: (readonly string[] | undefined)[];
  readonly gaps: (readonly string[] | undefined)[];
}

/** Fills in what the draft leaves open, from a version that has the same lines. `waits` holds a change back. */
function fillIn(
  draft: Draft,
  own: readonly string[],
  change: Successors,
  waits: (lines: readonly string[]) => boolean,
): void {
  const { before, after } = change;
  const placeOf = new Map([
    [-1, -1],
    [before.length, own.length],
  ]);
  keptLines(before, own).forEach((at, i) => at !== undefined && placeOf.set(at, i));
  const isRun = (start: number, end: number): boolean =>
    placeOf.has(start) &&
    before.slice(start, end - 1).every((_, i) => placeOf.get(start + i + 1) === placeOf.get(start)! + i + 1);
  const added = new Map<number, string[]>();
  for (const { start, end, newStart, newEnd } of change.groups) {
    const [old, now] = [before.slice(start, end), after.slice(newStart, newEnd)];
    if (start === end) added.set(start, [...(added.get(start) ?? []), ...now]);
    if (start === end || !isRun(start, end) || waits(old)) continue;
    const at = placeOf.get(start)!;
    if (old.every((_, i) => !draft.lines[at + i])) old.forEach((_, i) => (draft.lines[at + i] = i === 0 ? now : []));
  }
  for (let at = 0; at <= before.length; at++) {
    const [above, below] = [placeOf.get(at - 1), placeOf.get(at)];
    const isSameGap = above !== undefined && below === above + 1;
    if (isSameGap && !waits(before.slice(Math.max(at - 1, 0), at + 1))) draft.gaps[below] ??= added.get(at) ?? [];
  }
}

/** Lines that an earlier step now puts in where the block makes its own change. It must not take them out. */
function keepAdded(draft: Draft, own: readonly string[], change: Successors): void {
  const kept = keptLines(own, change.before);
  for (const { start, end, newStart, newEnd } of change.groups) {
    const above = start === 0 ? -1 : kept[start - 1];
    const gap = above === undefined ? kept[start] : above + 1;
    if (start < end || gap === undefined || draft.gaps[gap]) continue;
    const lines = change.after.slice(newStart, newEnd);
    const next = kept.slice(start).find((at) => at !== undefined) ?? own.length;
    const first = (kept.slice(0, start).findLast((at) => at !== undefined) ?? -1) + 1;
    const near = [...draft.gaps.slice(first, next + 1), ...draft.lines.slice(first, next)].flat();
    if (!lines.every((line) => near.includes(line))) draft.gaps[gap] = lines;
  }
}

/** Words that gave way to another word, and that the new text has nowhere. */
function renamedWords({ before, after, groups }: Successors): [string, string][] {
  const remaining = new Set(after.flatMap(splitWords));
  return groups.filter(isLineForLine).flatMap(({ start, newStart, isAlike }) => {
    const [old, now] = [before[start], after[newStart]].map((line) => line.match(/[\p{L}\p{M}\p{N}_]+/gu) ?? []);
    return old.flatMap((word, i): [string, string][] =>
      isAlike && old.length === now.length && !remaining.has(word) && /^\D/.test(word) ? [[word, now[i]]] : [],
    );
  });
}

/** A line that neither version has takes the edit of the line that it comes from or becomes, or else just renames. */
function editOwnLines(
  draft: Draft,
  own: readonly string[],
  changes: readonly Successors[],
  waits: (lines: readonly string[]) => boolean,
): void {
  const renames = new Map(changes.flatMap(renamedWords));
  const kin = changes.map((change) => ({ change, groups: new Successors(own, change.before).groups }));
  own.forEach((line, at) => {
    if (draft.lines[at]) return;
    const merged = kin.flatMap(({ change, groups }, side) => {
      const group = groups.find((one) => one.start === at && one.isAlike && isLineForLine(one));
      const now = group && change.line(group.newStart);
      if (now === undefined || (side === 0 && waits([line]))) return [];
      return mergeWords(change.before[group!.newStart], line, now) ?? [];
    });
    const edited = merged.find((other) => other !== line) ?? line;
    draft.lines[at] = [
      splitWords(edited)
        .map((word) => renames.get(word) ?? word)
        .join(''),
    ];
  });
}

/**
 * The new text after a block that later blocks build on. A line follows the step's last version where that has it, and
 * otherwise the version that the block finds. `isShownLater` tells the lines whose edit is a later block's to make.
 */
export function midway(
  own: readonly string[],
  found: Revision,
  last: Revision,
  isShownLater: (line: string) => boolean,
): string[] {
  const [earlier, later] = [found, last].map(({ old, now }) => new Successors(old, now));
  const draft: Draft = { lines: [], gaps: [] };
  const waits = (lines: readonly string[]): boolean => lines.length > 0 && lines.every(isShownLater);
  fillIn(draft, own, later, waits);
  fillIn(draft, own, earlier, () => false);
  keepAdded(draft, own, earlier);
  if (own.some((_, at) => !draft.lines[at])) editOwnLines(draft, own, [later, earlier], waits);
  return [
    ...own.flatMap((_, at) => [...(draft.gaps[at] ?? []), ...draft.lines[at]!]),
    ...(draft.gaps[own.length] ?? []),
  ];
}
