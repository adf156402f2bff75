import type { Blob } from '../model/blob.js';
import type { Frame, Range } from '../model/format.js';
import { placeIn } from '../model/guide.js';
import { cached } from '../model/memo.js';
import type { Place } from '../model/problem.js';
import { keptLines } from '../text/line-diff.js';
import { findLikeLine } from '../text/line-likeness.js';
import { bareLines } from '../text/lines.js';

/** Gives the index that a line of `from` has in another version of the file, if that has it unchanged. */
export type FollowLine = (from: Blob, line: number, to: Blob) => number | undefined;

export function lineFollower(): FollowLine {
  const known = new Map<string, (number | undefined)[]>();
  return (from, line, to) => {
    if (from.id === to.id) return line;
    return cached(known, from.id + to.id, () => keptLines(bareLines(to.text), bareLines(from.text)))[line];
  };
}

/** The guide's line, within a block's range, that shows a line of a file. `likely` is its index there, to settle a tie. */
export function placeInBlock(
  { file, prefix }: Frame,
  { start, end }: Range,
  blob: Blob,
  line: number,
  likely = line,
): { place: Place; likeness: number } | undefined {
  const shown = file.lines
    .slice(start, end)
    .map((text) => (text.startsWith(prefix) ? text.slice(prefix.length) : text));
  const found = findLikeLine(shown, bareLines(blob.text), line, likely);
  return found && { place: placeIn(file, start + found.index), likeness: found.likeness };
}
