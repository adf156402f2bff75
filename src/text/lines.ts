import type { LineEnds } from '../model/guide.js';
import { memoized } from '../model/memo.js';

/** Lines with their ends kept, so that joining them gives the text again. */
export function splitLines(text: string): string[] {
  const lines: string[] = [];
  for (let start = 0; start < text.length;) {
    const end = text.indexOf('\n', start) + 1 || text.length;
    lines.push(text.slice(start, end));
    start = end;
  }
  return lines;
}

function withoutLineEnd(line: string): string {
  return line.endsWith('\n') ? line.slice(0, line.endsWith('\r\n') ? -2 : -1) : line;
}

export function bareLines(text: string): string[] {
  return splitLines(text).map(withoutLineEnd);
}

export const PLAIN_ENDS: LineEnds = { crlf: false, noFinalNewline: false };

export function lineEndsOf(text: string): LineEnds {
  return { crlf: text[text.indexOf('\n') - 1] === '\r', noFinalNewline: text !== '' && !text.endsWith('\n') };
}

export function joinLines(lines: readonly string[], ends: LineEnds = PLAIN_ENDS): string {
  const end = ends.crlf ? '\r\n' : '\n';
  return lines.length === 0 ? '' : lines.join(end) + (ends.noFinalNewline ? '' : end);
}

/** A block's lines as one text. A search of that is far quicker than one of each line, and a block gets many. */
export const textOfLines = memoized((lines: readonly string[]) => joinLines(lines), new WeakMap());

export function indentOf(line: string): string {
  return /^[ \t]*/.exec(line)![0];
}

/** The column at which a text ends, with a tab stop at every eighth. */
export function columnAfter(text: string): number {
  if (!text.includes('\t')) return text.length;
  return [...text].reduce((column, character) => column + (character === '\t' ? 8 - (column % 8) : 1), 0);
}

/** The indentation of the least indented line that has text. */
export function leastIndent(lines: readonly string[]): string | undefined {
  let least: string | undefined;
  for (const indent of lines.filter((line) => !isBlank(line)).map(indentOf))
    if (least === undefined || columnAfter(indent) < columnAfter(least)) least = indent;
  return least;
}

export function isBlank(line: string): boolean {
  return line.trim() === '';
}

export function sameLines(a: readonly string[], b: readonly string[]): boolean {
  return a.length === b.length && a.every((line, i) => line === b[i]);
}

/** The first line from `start` on that passes the test, or the number of lines. */
export function findLine(lines: readonly string[], start: number, test: (line: string, at: number) => boolean): number {
  let at = start;
  while (at < lines.length && !test(lines[at], at)) at++;
  return at;
}

export function indented(lines: readonly string[], prefix: string): readonly string[] {
  return prefix === '' ? lines : lines.map((line) => (line === '' ? prefix.trimEnd() : prefix + line));
}

/** Chunks of lines with a blank line between each two. */
export function spaced(chunks: readonly (readonly string[])[]): string[] {
  return chunks.filter((chunk) => chunk.length > 0).flatMap((chunk, i) => (i > 0 ? ['', ...chunk] : chunk));
}

/** A file's lines, such that `joinLines` gives it back. With mixed ends, the CRs stay on their lines. */
export function openText(text: string): { lines: string[]; ends: LineEnds } {
  const crlf = text.includes('\r\n') && !/(^|[^\r])\n/.test(text);
  const lines = text.split(crlf ? '\r\n' : '\n');
  const noFinalNewline = lines.at(-1) !== '';
  if (!noFinalNewline) lines.pop();
  return { lines, ends: { crlf, noFinalNewline } };
}

/** Each place where the file has these lines to the letter. */
export function startsOf(file: readonly string[], lines: readonly string[]): number[] {
  const starts: number[] = [];
  for (let at = file.indexOf(lines[0]); at >= 0; at = file.indexOf(lines[0], at + 1))
    if (lines.every((text, i) => file[at + i] === text)) starts.push(at);
  return starts;
}

export function clipped(line: string, most: number): string {
  return line.length > most ? `${line.slice(0, most)}…` : line;
}

/** From the first item that matters to the last. */
export function withoutEdges<T>(items: readonly T[], matters: (item: T) => boolean): T[] {
  return items.slice(Math.max(items.findIndex(matters), 0), items.findLastIndex(matters) + 1);
}
