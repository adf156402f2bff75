import { looksLikeElision } from '../../code/elision.js';
import type { Row } from '../../model/guide.js';

/** How a diff sets its signs: the columns before an unchanged line, and before a changed one. */
export interface Gutter {
  readonly context: 0 | 1 | 2;
  /** 0 where the sign takes the place of the line's first space. */
  readonly change: 0 | 1 | 2;
}

export const STANDARD: Gutter = { context: 1, change: 1 };
export const GUTTERS: readonly Gutter[] = [
  STANDARD,
  { context: 2, change: 2 },
  { context: 0, change: 1 },
  { context: 0, change: 0 },
  { context: 0, change: 2 },
];

export interface DiffHunk {
  readonly rows: readonly Row[];
  /** Where its `@@` line says that it starts, counted from 0. */
  readonly claimed?: number;
}

export interface DiffText {
  readonly header: readonly string[];
  readonly body: readonly string[];
  readonly creates: boolean;
  readonly deletes: boolean;
}

export function splitHeader(lines: readonly string[]): DiffText {
  let at = 0;
  while (/^(diff |index \w+\.\.|new file|deleted file|(old|new) mode|similarity|rename )/.test(lines[at] ?? '')) at++;
  if (lines[at]?.startsWith('--- ') && lines[at + 1]?.startsWith('+++ ')) at += 2;
  const header = lines.slice(0, at);
  return {
    header,
    body: lines.slice(at),
    creates: header.includes('--- /dev/null'),
    deletes: header.includes('+++ /dev/null'),
  };
}

export function rowIn(line: string, { context, change }: Gutter): Row | undefined {
  const sign = line[0];
  if (sign === '+' || sign === '-') {
    if (change === 2 && line.length > 1 && line[1] !== ' ') return undefined;
    return { sign, text: change === 0 && line.length > 1 ? ` ${line.slice(1)}` : line.slice(change || 1) };
  }
  return line.slice(0, context).trim() === '' ? { sign: ' ', text: line.slice(context) } : undefined;
}

export function lineOf({ sign, text }: Row, { context, change }: Gutter): string {
  if (sign === ' ') return text === '' ? '' : ' '.repeat(context) + text;
  return text === '' ? sign : sign + (change === 0 ? text.replace(/^ /, '') : ' '.repeat(change - 1) + text);
}

/** The hunks, or undefined where the lines do not have this gutter. */
export function readHunks(
  body: readonly string[],
  gutter: Gutter,
  isElision: (line: string) => boolean,
): DiffHunk[] | undefined {
  const hunks: { rows: Row[]; claimed?: number }[] = [{ rows: [] }];
  for (const line of body) {
    if (line.startsWith('\\ ')) continue;
    const row = rowIn(line, gutter);
    if (line.startsWith('@@')) {
      const [, start, count] = /^@@ -(\d+)(?:,(\d+))?/.exec(line) ?? [];
      hunks.push({
        rows: [],
        claimed: start === undefined ? undefined : Math.max(Number(start) - (count === '0' ? 0 : 1), 0),
      });
    } else if (row ? row.sign === ' ' && isElision(row.text) : looksLikeElision(line)) hunks.push({ rows: [] });
    else if (row) hunks.at(-1)!.rows.push(row);
    else return undefined;
  }
  return hunks.filter(({ rows }) => rows.length > 0);
}

/**
 * A diff of a list that has no column for its signs, with that column put in. Undefined unless its dashes are surely
 * the items' own: some item has a sign before its dash, and each unchanged line is exactly a line of the file.
 */
export function withSignColumn(body: readonly string[], file: readonly string[]): string[] | undefined {
  const [exact, trimmed] = [new Set(file), new Set(file.map((line) => line.trim()))];
  const isItem = (line: string): boolean => line.startsWith('- ');
  const isUnchanged = (line: string): boolean => (isItem(line) && exact.has(line)) || !/^([-+\\]|@@)/.test(line);
  const unchanged = body.filter((line) => isUnchanged(line) && line.trim() !== '' && !looksLikeElision(line));
  const isSure =
    body.some((line) => /^[-+]- /.test(line)) &&
    unchanged.some(isItem) &&
    unchanged.every((line) => exact.has(line) && !(isItem(line) && trimmed.has(line.slice(1).trim())));
  return isSure ? body.map((line) => (isUnchanged(line) ? ` ${line}` : line)) : undefined;
}

/** What `\ No newline at end of file` says of the new text, if anything. */
export function lacksFinalNewline(body: readonly string[]): boolean | undefined {
  const notes = body.flatMap((line, i) => (line.startsWith('\\ ') ? [body[i - 1]?.[0]] : []));
  return notes.length === 0 ? undefined : notes.some((sign) => sign !== '-');
}
