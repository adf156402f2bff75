import type { Code, GuideFile } from '../../model/format.js';
import { Problem } from '../../model/problem.js';
import { findLine } from '../../text/lines.js';
import { continuedPrefix, delimitedCode, neverClosed } from '../outline.js';

export const FENCE_OPENING = /^(`{3,}(?=[^`]*$)|~{3,})/;

function columnAfter(column: number, character: string): number {
  return character === '\t' ? column + 4 - (column % 4) : column + 1;
}

/** Takes off as much of the container's prefix as the line has. A tab beyond it stays a tab. */
function withoutPrefix(line: string, prefix: string): string {
  if (line.startsWith(prefix)) return line.slice(prefix.length);
  let [rest, wanted] = [line, prefix];
  for (let quote = wanted.indexOf('>'); quote >= 0; quote = wanted.indexOf('>')) {
    rest = rest.replace(/^[ \t]*>/, '');
    wanted = wanted.slice(quote + 1);
  }
  const width = [...wanted].reduce(columnAfter, 0);
  let [at, column] = [0, 0];
  while ((rest[at] === ' ' || rest[at] === '\t') && columnAfter(column, rest[at]) <= width)
    column = columnAfter(column, rest[at++]);
  return rest.slice(at);
}

function closesFence(text: string, fence: string): boolean {
  if (!text.includes(fence)) return false;
  const run = /^ {0,3}(`+|~+)[ \t]*$/.exec(text)?.[1];
  return run?.startsWith(fence) ?? false;
}

export function unclosedFence(file: GuideFile, opening: number, fence: string): Problem {
  return neverClosed(file, opening, `End it with a line of ${fence}, indented like its first line.`);
}

/** The line after the closing fence, for a fence that no list or quote can cut short. */
export function fenceEnd(file: GuideFile, opening: number, column: number): number {
  const { lines } = file;
  const fence = FENCE_OPENING.exec(lines[opening].slice(column))![1];
  const prefix = lines[opening].slice(0, column);
  const closing = findLine(lines, opening + 1, (line) =>
    closesFence(column ? withoutPrefix(line, prefix) : line, fence),
  );
  if (closing === lines.length) throw unclosedFence(file, opening, fence);
  return closing + 1;
}

/** The text comes from the source, since the parser's value changes tabs and NULs. */
export function codeAt(file: GuideFile, start: number, end: number, column: number): Code {
  const opening = file.lines[start];
  const fence = FENCE_OPENING.exec(opening.slice(column))![1];
  const prefix = continuedPrefix(opening.slice(0, column));
  const body = file.lines.slice(start + 1, end - 1);
  const lines = prefix ? body.map((line) => withoutPrefix(line, prefix)) : body;
  const [infoStart, infoEnd] = [column + fence.length, opening.length];
  return delimitedCode(start, end - 1, { fence, infoStart, infoEnd, prefix, lines });
}
