import { commentFor } from '../../code/comments.js';
import { elisionTest } from '../../code/elision.js';
import type { FileBlock, Row } from '../../model/guide.js';
import { indentOf, isBlank } from '../../text/lines.js';
import type { Refitting, Texts } from '../form.js';
import { type HunkRange, hunkRangesFor } from './hunk-ranges.js';
import { OwnStyle } from './own-style.js';

// New bodies for a block that shows part of its file. Each is a guess, which the caller checks.

/** How many unchanged lines are tried around a change. */
export const CONTEXTS = [0, 1, 2, 3, 5, 8, 15];

/** Rows with no sign, for the forms that have none. */
export function plainRows(lines: readonly string[]): Row[] {
  return lines.map((text) => ({ sign: ' ', text }));
}

/** The old block's elisions, each with the blank lines around it. */
function elisionsIn(
  lines: readonly string[],
  isElision: (line: string) => boolean,
): { lines: string[]; atStart: boolean; atEnd: boolean }[] {
  return lines.flatMap((line, at) => {
    if (!isElision(line)) return [];
    const [start, end] = [at - Number(lines[at - 1] === ''), at + 1 + Number(lines[at + 1] === '')];
    return [{ lines: lines.slice(start, end), atStart: start === 0, atEnd: end === lines.length }];
  });
}

/** The rows in the ranges, with an elision wherever lines are left out. */
export function elidedRows(
  block: FileBlock,
  oldLines: readonly string[],
  texts: Texts,
  rows: readonly Row[],
  ranges: readonly HunkRange[],
  needsElision: boolean,
): Row[] {
  const old = elisionsIn(oldLines, elisionTest(block.path, texts.oldBefore));
  const inner = old.filter(({ atStart, atEnd }) => !atStart && !atEnd);
  const word = old[0]?.lines.find((line) => !isBlank(line))?.trim() ?? commentFor(block.path).join('...');
  const result: Row[] = [];
  const elide = (lines: readonly string[] | undefined): void => {
    for (const row of plainRows(lines ?? [])) if (row.text !== '' || result.at(-1)?.text !== '') result.push(row);
  };
  for (const [i, [start, end]] of ranges.entries()) {
    const fresh = [
      indentOf(rows.slice(ranges[i - 1]?.[1] ?? 0, start).find(({ text }) => !isBlank(text))?.text ?? '') + word,
    ];
    if (i > 0) elide(inner.length === ranges.length - 1 ? inner[i - 1].lines : fresh);
    else if (start > 0) elide(old.find(({ atStart }) => atStart)?.lines);
    const followsBlank = result.at(-1)?.text === '';
    for (const [n, row] of rows.slice(start, end).entries())
      if (!(n === 0 && followsBlank && row.text === '')) result.push(row);
  }
  if ((ranges.at(-1)?.[1] ?? 0) < rows.length) elide(old.find(({ atEnd }) => atEnd)?.lines);
  // Without any elision it would be read as the whole file.
  const isBare = needsElision && result.every(({ text }) => text.trim() !== word) && result.length < texts.after.length;
  return isBare ? (ranges[0]?.[0] > 0 ? [...plainRows([word]), ...result] : [...result, ...plainRows([word])]) : result;
}

/** New rows for a block that shows parts of its file: first line for line, then with more and more context. */
export function* refitRows({ block, texts }: Refitting, old: readonly Row[], needsElision = false): Generator<Row[]> {
  const style = new OwnStyle(old, texts, elisionTest(block.path, texts.oldBefore));
  const oldLines = style.followed.map(({ text }) => text);
  yield style.restyle(style.followed);
  for (const context of CONTEXTS) {
    const { rows, ranges } = hunkRangesFor(texts, context);
    const elided = elidedRows(block, oldLines, texts, rows, ranges, needsElision);
    const styled = style.restyle(elided);
    yield styled;
    if (styled.some(({ text }, i) => text !== elided[i].text)) yield elided;
  }
}
