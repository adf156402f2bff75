import { followRange, isLineForLine, type LineGroup, lineGroups, pairOf } from './line-groups.js';
import { GUESS, readCode } from './tokens.js';

/** Tells what became of a text's lines, by their words, so that a formatter's work does not hide it. */
export class Successors {
  readonly groups: readonly LineGroup[];
  private readonly groupOf: LineGroup[] = [];

  constructor(
    readonly before: readonly string[],
    readonly after: readonly string[],
  ) {
    this.groups = lineGroups(readCode(before, GUESS), readCode(after, GUESS)).flatMap(splitIfEven);
    for (const group of this.groups) for (let at = group.start; at < group.end; at++) this.groupOf[at] = group;
  }

  /** The one line that took this line's place, if one did. */
  line(at: number): string | undefined {
    const group = this.groupOf[at];
    return group && isLineForLine(group) ? this.after[group.newStart] : undefined;
  }

  /** The first line of those that this line was wrapped or joined into, if it was the first too. */
  opening(at: number): string | undefined {
    const group = this.groupOf[at];
    return group?.start === at && group.newEnd > group.newStart ? this.after[group.newStart] : undefined;
  }

  /** The lines that took the place of these, without any that were put in at either edge. */
  range(start: number, end: number): [start: number, end: number] {
    const [first, last] = [this.groupOf[start], this.groupOf[end - 1]];
    if (start >= end || !first || !last) return [0, 0];
    const found = followRange(this.groups, start, end);
    return [first.start === start ? first.newStart : found.start, last.end === end ? last.newEnd : found.end];
  }

  /** Where a line stands that was taken from its place and put in at one other. */
  moved(at: number): number | undefined {
    const [{ key, wordCount }] = readCode([this.before[at]], GUESS);
    if (wordCount === 0 || this.groupOf[at].isAlike) return undefined;
    const found = this.groups.flatMap(({ isAlike, newStart, newEnd }) =>
      readCode(isAlike ? [] : this.after.slice(newStart, newEnd), GUESS).flatMap((line, i) =>
        line.key === key ? [newStart + i] : [],
      ),
    );
    return found.length === 1 ? found[0] : undefined;
  }
}

/** Unlike lines that as many others replace are taken to be replaced one by one. */
function splitIfEven(group: LineGroup): LineGroup[] {
  const { start, end, newStart, newEnd, isAlike } = group;
  if (isAlike || end - start !== newEnd - newStart) return [group];
  return Array.from({ length: end - start }, (_, i) => pairOf(start + i, newStart + i, false));
}
