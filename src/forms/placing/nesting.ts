import { isCloser, reopens } from '../../code/line-kinds.js';
import { indentOf, isBlank } from '../../text/lines.js';

// The block structure of code, read from its indentation alone.

/** An excerpt's lines. An elision is undefined. */
export type Shown = readonly (string | undefined)[];

export function hasText(line: string | undefined): line is string {
  return line !== undefined && !isBlank(line);
}

export function depthOf(line: string): number {
  return indentOf(line).replaceAll('\t', '    ').length;
}

/** For each line, the line that opens its block, or -1. A closing line belongs to the block that it closes. */
function parentsOf(lines: Shown): number[] {
  const open: { at: number; depth: number }[] = [];
  return lines.map((line, at) => {
    if (!hasText(line) || /^#(?:if|else|endif)/.test(line)) return -1;
    // A brace on a line of its own goes with the head above it.
    const staysInside = isCloser(line) || line.trim() === '{';
    const depth = depthOf(line);
    while (open.length > 0 && open.at(-1)!.depth >= depth + Number(staysInside)) open.pop();
    const parent = open.at(-1);
    const isLevel = parent?.depth === depth;
    if (isLevel && isCloser(line) && !reopens(line)) open.pop();
    else if (!isLevel && (!isCloser(line) || reopens(line))) open.push({ at, depth });
    return parent?.at ?? -1;
  });
}

/** For each line, the line after the last one of its block. */
function blockEnds(parents: readonly number[]): number[] {
  const ends = parents.map((_, at) => at + 1);
  for (let at = parents.length - 1; at >= 0; at--)
    if (parents[at] >= 0) ends[parents[at]] = Math.max(ends[parents[at]], ends[at]);
  return ends;
}

/** Lines with their structure. */
export interface Nested<Lines extends Shown = readonly string[]> {
  readonly lines: Lines;
  readonly parents: readonly number[];
  readonly ends: readonly number[];
}

export function nested<Lines extends Shown>(lines: Lines): Nested<Lines> {
  const parents = parentsOf(lines);
  return { lines, parents, ends: blockEnds(parents) };
}
