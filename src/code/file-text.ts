import type { Blob } from '../model/blob.js';
import type { Range } from '../model/format.js';
import { BLOB_DIGITS, type Piece, type SourceStep } from '../model/link.js';
import { isFile, type Tree } from '../model/tree.js';
import { applyHunks, hunksBetween } from '../text/line-diff.js';
import { bareLines, isBlank, lineEndsOf, splitLines, startsOf } from '../text/lines.js';
import { linesAround } from './follow-range.js';
import type { Mode } from './lexer.js';
import { type CodeLine, modeOf, readCode } from './tokens.js';

/** No tutorial shows a larger file, and reading one would only cost time. */
const MOST_CHARACTERS = 1 << 20;

/** The file's content, if it is text that a block could show. */
export function textFileAt(tree: Tree, path: string): Blob | undefined {
  const leaf = tree.leaf(path);
  return isFile(leaf) && !leaf.blob.isBinary && leaf.blob.text.length <= MOST_CHARACTERS ? leaf.blob : undefined;
}

const split = new WeakMap<Blob, readonly string[]>();

/** Without line ends and without a byte-order mark. */
export function linesOf(blob: Blob): readonly string[] {
  if (!split.has(blob)) split.set(blob, bareLines(blob.text.replace(/^\uFEFF/, '')));
  return split.get(blob)!;
}

const read = new WeakMap<Blob, CodeLine[]>();

/** A file's lines, read in the language that its path says. */
export function codeOf(blob: Blob, path: string): CodeLine[] {
  const mode = modeOf(path);
  let code = read.get(blob);
  if (code?.[0]?.mode !== mode) read.set(blob, (code = readCode(linesOf(blob), mode)));
  return code;
}

/** None where the tree has no such text file. */
export function codeAt(tree: Tree | undefined, path: string): CodeLine[] {
  const blob = tree && textFileAt(tree, path);
  return blob ? codeOf(blob, path) : [];
}

/** The mode in which a piece starts. */
export function modeAt({ step, path, line, lines }: Piece, steps: readonly SourceStep[]): Mode {
  const first = codeAt(steps[step]?.tree, path)[line];
  return first?.text === lines[0] ? first.mode : modeOf(path);
}

/** Equal for the same code in any indentation, wrapping and style. A line that is only a comment counts. */
export function withoutStyle(lines: readonly CodeLine[]): string {
  return lines
    .map(({ key, text }) => key || text)
    .join('')
    .replace(/\s/g, '')
    .replace(/,(?=[)\]}]|$)/g, '');
}

/** The file's text with other lines. It keeps its line ends and its byte-order mark. */
export function textWith(blob: Blob, lines: readonly string[]): string {
  const mark = blob.text.startsWith('\uFEFF') ? '\uFEFF' : '';
  const { crlf, noFinalNewline } = lineEndsOf(blob.text);
  const end = crlf ? '\r\n' : '\n';
  if (!blob.text.includes('\r') && lines.length > 0) return mark + lines.join(end) + (noFinalNewline ? '' : end);
  const hunks = hunksBetween(linesOf(blob), lines).map((hunk) => ({
    ...hunk,
    lines: hunk.lines.map((line) => line + end),
  }));
  const text = applyHunks(splitLines(blob.text.slice(mark.length) + (noFinalNewline ? end : '')), hunks).join('');
  return mark + (noFinalNewline ? text.replace(/\r?\n$/, '') : text);
}

/** What a piece keeps of a range of a file. */
export function shownRange(blob: Blob, path: string, range: Range): Omit<Piece, 'side' | 'step' | 'start' | 'end'> {
  const around = linesAround(codeOf(blob, path), range);
  const repeats = startsOf(linesOf(blob), around.lines).length > 1 || undefined;
  return { path, blob: blob.id.slice(0, BLOB_DIGITS), line: range.start, ...around, repeats };
}

export function isWholeFile({ above, below }: Piece): boolean {
  return [...above, ...below].every(isBlank);
}

/** The path as the author knows it. */
export function realPathOf({ step, path }: Pick<Piece, 'step' | 'path'>, steps: readonly SourceStep[]): string {
  return steps[step]?.realPaths?.get(path) ?? path;
}
