import diff3Merge from 'diff3';
import type { Range } from '../model/format.js';
import { applyHunks, type Hunk, hunksBetween } from '../text/line-diff.js';
import type { LineConflict } from '../text/line-merge.js';
import { sameLines } from '../text/lines.js';
import { changedGroups } from './line-groups.js';
import { GUESS, readCode } from './tokens.js';

/** diff3 takes time that grows with the square of its input. */
const MOST_WORDS = 3000;

export function splitWords(text: string): string[] {
  return text.match(/[\p{L}\p{M}\p{N}_]+|[^\S\n]+|[^]/gu) ?? [];
}

/** Undefined where both sides changed the same words. */
export function mergeWords(base: string, ours: string, theirs: string): string | undefined {
  const [o, a, b] = [base, ours, theirs].map(splitWords);
  if (o.length === 0 || a.length + b.length > MOST_WORDS) return undefined;
  const parts = diff3Merge(a, o, b).map((region) => ('ok' in region ? region.ok.join('') : undefined));
  return parts.includes(undefined) ? undefined : parts.join('');
}

/** The same for lines. Undefined too where a side has none left. */
export function mergeWordsOfLines(
  base: readonly string[],
  ours: readonly string[],
  theirs: readonly string[],
): string[] | undefined {
  if (ours.length === 0 || theirs.length === 0) return undefined;
  return mergeWords(base.join('\n'), ours.join('\n'), theirs.join('\n'))?.split('\n');
}

/** The hunks, moved down by some lines. */
export function shifted<T extends Range>(hunks: readonly T[], by: number): T[] {
  return hunks.map((hunk) => ({ ...hunk, start: hunk.start + by, end: hunk.end + by }));
}

/** The changes between two texts, with each changed line as a hunk of its own where that can be told. */
export function fineHunks(before: readonly string[], after: readonly string[]): Hunk[] {
  return hunksBetween(before, after).flatMap((hunk) => refinedHunk(before, hunk));
}

export function refinedHunk(before: readonly string[], hunk: Hunk): Hunk[] {
  if (hunk.start === hunk.end || hunk.lines.length === 0) return [hunk];
  return changedGroups(readCode(before.slice(hunk.start, hunk.end), GUESS), readCode(hunk.lines, GUESS)).map(
    ({ start, end, newStart, newEnd }) => ({
      start: hunk.start + start,
      end: hunk.start + end,
      newStart: hunk.newStart + newStart,
      lines: hunk.lines.slice(newStart, newEnd),
    }),
  );
}

/**
 * Merges two edits of a text. Changes to neighbouring lines merge, and so do changes to different words of one line.
 * `settle` gives the lines for each place where both changed the same words.
 */
export function mergeLines(
  base: readonly string[],
  ours: readonly string[],
  theirs: readonly string[],
  settle: (conflict: LineConflict) => readonly string[],
): readonly string[] {
  if (sameLines(base, ours) || sameLines(ours, theirs)) return theirs;
  if (sameLines(base, theirs)) return ours;
  const all = [ours, theirs]
    .flatMap((lines, side) => fineHunks(base, lines).map((hunk) => ({ ...hunk, side })))
    .sort((a, b) => a.start - b.start || a.end - b.end);
  const overlaps: { start: number; end: number; hunks: typeof all }[] = [];
  for (const hunk of all) {
    const last = overlaps.at(-1);
    if (last && (hunk.start < last.end || (hunk.end === last.end && hunk.end === last.start))) {
      last.end = Math.max(last.end, hunk.end);
      last.hunks.push(hunk);
    } else overlaps.push({ start: hunk.start, end: hunk.end, hunks: [hunk] });
  }
  const merged = overlaps.map(({ start, end, hunks }) => {
    const old = base.slice(start, end);
    const own = shifted(hunks, -start);
    const [a, b] = [0, 1].map((side) => own.filter((hunk) => hunk.side === side)).map((some) => applyHunks(old, some));
    if (sameLines(a, old) || sameLines(a, b)) return { start, end, lines: b };
    if (sameLines(b, old)) return { start, end, lines: a };
    return { start, end, lines: mergeWordsOfLines(old, a, b) ?? settle({ base: old, ours: a, theirs: b }) };
  });
  return applyHunks(base, merged);
}
