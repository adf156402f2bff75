import { anyHasNotation, notatedRows } from '../code/notation.js';
import type { Attribute } from '../model/format.js';
import { attributeOf, type Form, type Row } from '../model/guide.js';
import { lineNumbers } from '../text/line-numbers.js';

function rowsFromNumbers(lines: readonly string[], added: string, removed: string, offset: number): Row[] {
  const [plus, minus] = [added, removed].map((value) => lineNumbers(value, lines.length + offset));
  return lines.map((text, i) => ({
    sign: minus.has(i + 1 + offset) ? '-' : plus.has(i + 1 + offset) ? '+' : ' ',
    text,
  }));
}

/** Line ranges stand in braces; `ins="text"` only marks words. */
export function rangeAttributes(attributes: readonly Attribute[], key: string, source: readonly string[]): Attribute[] {
  return attributes.filter((one) => one.key === key && source[one.valueSpan.line][one.valueSpan.start - 1] === '{');
}

/** The block's marked lines, if it has any. `offset` counts the lines before the text that the site numbers too. */
export function readMarks(
  lines: readonly string[],
  attributes: readonly Attribute[],
  source: readonly string[],
  offset: number,
): Form | undefined {
  const dataDiff = attributeOf(attributes, 'data-diff')?.value;
  if (dataDiff) {
    const signed = (sign: string): string =>
      dataDiff
        .split(',')
        .filter((part) => part.trim().startsWith(sign))
        .map((part) => part.trim().slice(1))
        .join(',');
    return { kind: 'marked', style: 'data-diff', rows: rowsFromNumbers(lines, signed('+'), signed('-'), offset) };
  }
  const [ins, del] = ['ins', 'del'].map((key) =>
    rangeAttributes(attributes, key, source)
      .map(({ value }) => value)
      .join(','),
  );
  if (ins || del) return { kind: 'marked', style: 'ins-del', rows: rowsFromNumbers(lines, ins, del, offset) };
  return anyHasNotation(lines) ? { kind: 'marked', style: 'comment', rows: notatedRows(lines) } : undefined;
}
