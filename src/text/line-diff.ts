import { diffArrays } from 'diff';
import type { Range } from '../model/format.js';
import type { Row } from '../model/guide.js';

/** Lines `start` to `end` of the old text become `lines`, which begin at `newStart` of the new one. */
export interface Hunk extends Range {
  readonly newStart: number;
  readonly lines: readonly string[];
}

// Past this many edits the search grows slow, and the texts are taken as wholly different.
const MOST_EDITS = 2000;

export function hunksBetween(before: readonly string[], after: readonly string[]): Hunk[] {
  const shortest = Math.min(before.length, after.length);
  let [head, tail] = [0, 0];
  while (head < shortest && before[head] === after[head]) head++;
  while (tail < shortest - head && before[before.length - 1 - tail] === after[after.length - 1 - tail]) tail++;
  const [old, now] = [before.slice(head, before.length - tail), after.slice(head, after.length - tail)];
  if (old.length === 0 && now.length === 0) return [];
  const known = new Set(old);
  const parts = now.some((line) => known.has(line)) && diffArrays(old, now, { maxEditLength: MOST_EDITS });
  if (!parts) return [{ start: head, end: head + old.length, newStart: head, lines: now }];

  const hunks: { start: number; end: number; newStart: number; lines: string[] }[] = [];
  let [at, newAt, open] = [head, head, false];
  for (const { added, removed, value } of parts) {
    if ((added || removed) && !open) hunks.push({ start: at, end: at, newStart: newAt, lines: [] });
    open = added || removed;
    if (!added) at += value.length;
    if (!removed) newAt += value.length;
    if (added) hunks.at(-1)!.lines = value;
    if (removed) hunks.at(-1)!.end = at;
  }
  return hunks;
}

/** Hunks are in order and do not overlap. */
export function applyHunks<T = string>(
  lines: readonly T[],
  hunks: readonly { start: number; end: number; lines: readonly T[] }[],
): T[] {
  const result: T[] = [];
  let at = 0;
  for (const hunk of hunks) {
    while (at < hunk.start) result.push(lines[at++]);
    for (const line of hunk.lines) result.push(line);
    at = hunk.end;
  }
  return result.concat(lines.slice(at));
}

export function rowsBetween(before: readonly string[], after: readonly string[]): Row[] {
  const rows: Row[] = [];
  let at = 0;
  for (const { start, end, lines } of hunksBetween(before, after)) {
    for (; at < end; at++) rows.push({ sign: at < start ? ' ' : '-', text: before[at] });
    for (const text of lines) rows.push({ sign: '+', text });
  }
  for (; at < before.length; at++) rows.push({ sign: ' ', text: before[at] });
  return rows;
}

/** For each new line, the old line that it continues, if it is unchanged. */
export function keptLines(before: readonly string[], after: readonly string[]): (number | undefined)[] {
  const hunks = hunksBetween(before, after).map((hunk) => ({ ...hunk, lines: hunk.lines.map(() => undefined) }));
  return applyHunks<number | undefined>([...before.keys()], hunks);
}

/** The ranges of rows that show every change with this much context. */
export function hunkRangesOf(rows: readonly Row[], lead: number, trail: number): [start: number, end: number][] {
  const ranges: [number, number][] = [];
  rows.forEach(({ sign }, at) => {
    if (sign === ' ') return;
    const [start, end] = [Math.max(at - lead, 0), Math.min(at + 1 + trail, rows.length)];
    const last = ranges.at(-1);
    if (last && start <= last[1]) last[1] = end;
    else ranges.push([start, end]);
  });
  return ranges;
}

/** Each range as a hunk of a unified diff. */
export function numberedHunks(
  rows: readonly Row[],
  ranges: readonly [number, number][],
): { header: string; rows: Row[] }[] {
  const count = (part: readonly Row[], except: string): number => part.filter(({ sign }) => sign !== except).length;
  const range = (skipped: number, length: number): string => `${length ? skipped + 1 : skipped},${length}`;
  let [at, old, now] = [0, 0, 0];
  return ranges.map(([start, end]) => {
    old += count(rows.slice(at, start), '+');
    now += count(rows.slice(at, start), '-');
    at = start;
    const shown = rows.slice(start, end);
    return { header: `@@ -${range(old, count(shown, '+'))} +${range(now, count(shown, '-'))} @@`, rows: shown };
  });
}

export function unifiedDiff(before: readonly string[], after: readonly string[], context = 3): string[] {
  const rows = rowsBetween(before, after);
  return numberedHunks(rows, hunkRangesOf(rows, context, context)).flatMap((hunk) => [
    hunk.header,
    ...hunk.rows.map(({ sign, text }) => sign + text),
  ]);
}
