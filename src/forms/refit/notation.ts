import { commentFor } from '../../code/comments.js';
import { Successors } from '../../code/line-successors.js';
import { hasNotation, notatedRows, withoutNotation } from '../../code/notation.js';
import type { FileBlock, Row } from '../../model/guide.js';
import { indentOf, isBlank } from '../../text/lines.js';

/** A row with the highlighter's comments that belong to it: on lines of their own, and at its end. */
interface Notated {
  readonly text: string;
  readonly above: string[];
  readonly below: string[];
  suffix: string;
}

const SIGN = /\[!code (\+\+|--)/;
const COUNT = /(?<=\[!code [\w+-]+):(\d+)(?=\])/;
const [OPENS, CLOSES] = [/highlight-start/, /highlight-end/];

/** Whether the block marks added or removed lines by comments, so that its site is known to hide those. */
export function hasSignComments({ lines }: FileBlock): boolean {
  return lines.some((line) => hasNotation(line) && SIGN.test(line));
}

function notatedOf(lines: readonly string[]): Notated[] {
  const rows: Notated[] = [];
  let above: string[] = [];
  for (const line of lines) {
    const [row] = notatedRows([line]);
    if (row) {
      rows.push({ text: row.text, above, below: [], suffix: line.slice(row.text.length) });
      above = [];
    } else (CLOSES.test(line) && rows.length > 0 && above.length === 0 ? rows.at(-1)!.below : above).push(line);
  }
  rows.at(-1)?.below.push(...above);
  return rows;
}

/** Puts the comments of the old rows on the rows that took their place. */
function carry(old: readonly Notated[], fresh: readonly Notated[], successors: Successors): void {
  const recounted = (comment: string, at: number): string =>
    comment.replace(COUNT, (_, count: string) => {
      const [start, end] = successors.range(at, Math.min(at + Number(count), old.length));
      return `:${Math.max(end - start, 1)}`;
    });
  old.forEach(({ text, above, below, suffix }, at) => {
    const [start, end] = successors.range(at, at + 1);
    const covered = (comment: string): readonly Notated[] =>
      fresh.slice(start, COUNT.test(comment) ? Math.min(start + 1, end) : end);
    const beside = (comment: string, row: Notated): string =>
      indentOf(comment) === indentOf(text) && !isBlank(row.text) ? indentOf(row.text) + comment.trimStart() : comment;
    for (const comment of above) {
      for (const row of OPENS.test(comment) ? fresh.slice(start, start + 1) : covered(comment)) {
        const line = beside(recounted(comment, at), row);
        if (!row.above.includes(line)) row.above.push(line);
      }
    }
    // On a blank line a comment would stand alone, and be no row.
    for (const row of covered(suffix)) if (isBlank(row.text) === isBlank(text)) row.suffix ||= recounted(suffix, at);
    const last = fresh[end - 1];
    last?.below.push(...below.map((comment) => beside(comment, last)));
  });
}

/** Without a start or an end of a highlight that has lost its lines. */
function withoutEmptyRanges(lines: readonly string[]): string[] {
  const is = (pattern: RegExp, line: string): boolean => withoutNotation(line) === undefined && pattern.test(line);
  let isOpen = false;
  return lines.filter((line, at) => {
    if (is(OPENS, line)) return !isOpen && (isOpen = lines.slice(at).some((other) => is(CLOSES, other)));
    if (!is(CLOSES, line)) return true;
    const wasOpen = isOpen;
    isOpen = false;
    return wasOpen;
  });
}

/** Rows as the block's lines. Its highlighter's comments stay with their code, and each sign gets one. */
export function notatedLines(block: FileBlock, rows: readonly Row[]): string[] {
  const old = notatedOf(block.lines);
  const fresh = rows.map(({ text }): Notated => ({ text, above: [], below: [], suffix: '' }));
  // Two rows with the same text and another sign are not the same row.
  const keyed = (all: readonly Row[]): string[] => all.map(({ sign, text }) => (sign === '-' ? `- ${text}` : text));
  carry(old, fresh, new Successors(keyed(notatedRows(block.lines)), keyed(rows)));
  const linesOf = (): string[] =>
    withoutEmptyRanges(fresh.flatMap(({ above, text, suffix, below }) => [...above, text + suffix, ...below]));
  const signsOf = (all: readonly Row[]): string => all.map(({ sign }) => sign).join('');
  if (signsOf(notatedRows(linesOf())) === signsOf(rows)) return linesOf();

  const [opening, closing] = commentFor(block.path);
  rows.forEach(({ sign, text }, i) => {
    const row = fresh[i];
    row.above.splice(0, Infinity, ...row.above.filter((line) => !SIGN.test(line)));
    const own = SIGN.exec(row.suffix)?.[1][0];
    if (own === sign) row.suffix = row.suffix.replace(COUNT, '');
    else if (sign !== ' ') row.suffix = `${text && ' '}${opening}[!code ${sign.repeat(2)}]${closing}`;
    else if (own) row.suffix = '';
  });
  return linesOf();
}
