import { hasNotation, notatedRows, withoutNotation } from '../code/notation.js';
import { numberedRowsOf, rulesOf } from '../forms/index.js';
import { isDiffLanguage } from '../forms/read.js';
import type { CodeBlock } from '../guide/linked-pages.js';
import { type BlockRow, isDiff, rowsOf } from '../guide/rows.js';
import { withoutMarkup } from '../guide/shell/shell-block.js';
import type { Frame } from '../model/format.js';
import type { Block, Row } from '../model/guide.js';

/** A line of a block, for a reader who does not know the marks of the guide's site generator. */
export interface ReaderRow {
  readonly sign: Row['sign'];
  readonly isHighlighted?: boolean;
  /** With a diff's sign and the callouts that the prose refers to. Absent for a line that is only a mark. */
  readonly shown?: string;
  /** Without them. Absent for a line that is no code, such as a diff's header. */
  readonly code?: string;
}

const SPAN_MARK = /\b(highlight|diff-add|diff-remove)-(next-line|start|end)\b/;
const LINE_HIGHLIGHT = /highlight-line|\[!code (?:highlight|hl|focus)\b/;
const SIGNS: Record<string, Row['sign']> = { 'diff-add': '+', 'diff-remove': '-' };

/** Without the format's escapes and bold, but with the callouts that the prose refers to. */
export function shownLines(frame: Pick<Frame, 'file' | 'attributes'>, written: readonly string[]): readonly string[] {
  const { codeMarks } = frame.file.format;
  if (!codeMarks) return written;
  const { lines, markups } = withoutMarkup(frame, written);
  return lines.map(
    (line, at) =>
      line + (markups.get(at)?.remark ?? '') + written[at].slice(codeMarks.withoutCallouts(written[at]).length),
  );
}

export function isDiffBlock(block: CodeBlock, reading?: Block): boolean {
  if (reading) return reading.kind === 'file' && Boolean(rulesOf(reading).isDiff);
  // A patch file's signs are its content. Lines that all start with a plus may be a table.
  const isTable = /^\s*\+[-=]+\+/.test(block.lines[0] ?? '');
  return !/\.(diff|patch)$/.test(block.name?.path ?? '') && !isTable && isDiff(block, block.lines);
}

function diffRow({ sign, role, lead, text, trail }: BlockRow, shown: string, reading?: Block): ReaderRow {
  const isHeader = lead === '' && /^(@@|\+\+\+ |--- |diff |Index: )/.test(text);
  if (role === 'mark' && hasNotation(text)) return { sign };
  // A complete guide may have settled that what looks like a callout is code.
  const isCode = reading?.kind === 'file' && !hasNotation(shown) && reading.lines.includes(lead + text + trail);
  const code = role === 'mark' || isHeader ? undefined : isCode ? text + trail : text;
  return { sign, shown: withoutNotation(shown), code };
}

/** The sign of each line that has one by a comment, which may count the lines after it too. */
function notatedSigns(lines: readonly string[]): Row['sign'][] {
  const rows = notatedRows(lines);
  let next = 0;
  return lines.map((line) => (notatedRows([line]).length > 0 ? rows[next++].sign : ' '));
}

/** `reading` is what a complete guide takes the block for, where it is more than an illustration. */
export function readerRows(block: CodeBlock, reading?: Block): ReaderRow[] {
  const { frame, name, lines } = block;
  const shown = shownLines(frame, lines);
  const start = name?.kind === 'name-line' ? name.bodyLines : 0;
  const literal = (): ReaderRow[] => shown.map((line) => ({ sign: ' ', shown: line, code: line }));
  if (isDiffBlock(block, reading))
    return rowsOf(block)
      .map((row, at) => diffRow(row, shown[at], reading))
      .slice(start);
  const isWhole = reading?.kind === 'file' && reading.whole && !numberedRowsOf(reading);
  if (isWhole || isDiffLanguage(frame.language) || isDiff(block, lines)) return literal().slice(start);

  const signs = notatedSigns(lines);
  let span: { kind: string; isOneLine: boolean } | undefined;
  const rows = rowsOf(block).map(({ sign, role, lead, text }, at): ReaderRow => {
    const line = lines[at];
    const mark = role === 'mark' ? SPAN_MARK.exec(line) : null;
    if (mark) span = mark[2] === 'end' ? undefined : { kind: mark[1], isOneLine: mark[2] === 'next-line' };
    // A callout alone on its line is the only mark that readers need.
    if (role === 'mark') return { sign: ' ', shown: /<(!--)?[\d.]+(--)?>|\(\d+\)/.test(line) ? shown[at] : undefined };
    const kind = span?.kind;
    if (span?.isOneLine) span = undefined;
    const isOwnText = lead !== '' && reading?.kind === 'file' && reading.lines.includes(line);
    return {
      sign: SIGNS[kind ?? ''] ?? (sign === ' ' ? signs[at] : sign),
      isHighlighted: kind === 'highlight' || (hasNotation(line) && LINE_HIGHLIGHT.test(line)),
      shown: withoutNotation(shown[at].slice(isOwnText ? 0 : lead.length)),
      code: withoutNotation(text),
    };
  });
  return rows.slice(start);
}
