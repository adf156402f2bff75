import { elisionTest } from '../model/elision.js';
import type { FileBlock } from '../model/guide.js';
import { commentFor } from '../model/languages.js';
import { hunksBetween, keptLines, numberedHunks, type Row } from '../model/line-diff.js';
import { hasNotation, withoutNotation } from '../model/notation.js';
import { indentOf, isBlank } from '../model/text.js';
import { lineByLine } from '../model/text-merge.js';
import { type Gutter, lineOf, splitHeader, STANDARD } from '../replay/forms/diff-text.js';
import { positionMap } from './line-numbers.js';
import { type Texts, type Window, windowsFor } from './windows.js';

// New bodies for a block that shows part of its file. Each is a guess, which the caller checks.

/** Rows with no sign, for the forms that have none. */
export function plainRows(lines: readonly string[]): Row[] {
  return lines.map((text) => ({ sign: ' ', text }));
}

/** The smallest edit: each line that was replaced by one other is replaced in the block too. */
export function substituted(lines: readonly string[], texts: Texts, gutter: number): string[] {
  const swaps = new Map<string, string>();
  for (const [old, now] of [
    [texts.oldBefore, texts.before],
    [texts.oldAfter, texts.after],
  ]) {
    for (const {
      start,
      end,
      lines: [line, other],
    } of hunksBetween(old, now).flatMap(lineByLine)) {
      if (end - start === 1 && line !== undefined && other === undefined && !isBlank(old[start]))
        swaps.set(old[start], line);
    }
  }
  return lines.map((line) =>
    swaps.has(line.slice(gutter)) ? line.slice(0, gutter) + swaps.get(line.slice(gutter)) : line,
  );
}

export function diffBody(block: FileBlock, texts: Texts, context: number, gutter: Gutter = STANDARD): string[] {
  const { header, body } = splitHeader(block.lines);
  const { rows, windows } = windowsFor(texts, context);
  const hunks = numberedHunks(rows, windows).filter((hunk) => hunk.rows.some(({ sign }) => sign !== ' '));
  const heads = body.filter((line) => line.startsWith('@@'));
  const isElision = elisionTest(block.path, texts.oldBefore);
  const separator = body.find((line) => !/^[-+]/.test(line) && isElision(line)) ?? '@@';
  const blank = body.includes(' ') ? ' ' : '';
  return header.concat(
    hunks.flatMap((hunk, i) => [
      ...(/\d/.test(heads[0] ?? '')
        ? [hunk.header + (heads.length === hunks.length ? heads[i].replace(/^@@.*?@@/, '') : '')]
        : i > 0 || body[0] === separator
          ? [separator]
          : []),
      ...hunk.rows.map((row) => lineOf(row, gutter) || blank),
    ]),
  );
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

/** The rows in the windows, with an elision wherever lines are left out. */
export function elidedRows(
  block: FileBlock,
  oldLines: readonly string[],
  texts: Texts,
  rows: readonly Row[],
  windows: readonly Window[],
): Row[] {
  const old = elisionsIn(oldLines, elisionTest(block.path, texts.oldBefore));
  const inner = old.filter(({ atStart, atEnd }) => !atStart && !atEnd);
  const word = old[0]?.lines.find((line) => !isBlank(line))?.trim() ?? commentFor(block.path).join('...');
  const result: Row[] = [];
  const elide = (lines: readonly string[] | undefined): void => {
    for (const row of plainRows(lines ?? [])) if (row.text !== '' || result.at(-1)?.text !== '') result.push(row);
  };
  for (const [i, [start, end]] of windows.entries()) {
    const fresh = [
      indentOf(rows.slice(windows[i - 1]?.[1] ?? 0, start).find(({ text }) => !isBlank(text))?.text ?? '') + word,
    ];
    if (i > 0) elide(inner.length === windows.length - 1 ? inner[i - 1].lines : fresh);
    else if (start > 0) elide(old.find(({ atStart }) => atStart)?.lines);
    const followsBlank = result.at(-1)?.text === '';
    for (const [n, row] of rows.slice(start, end).entries())
      if (!(n === 0 && followsBlank && row.text === '')) result.push(row);
  }
  if ((windows.at(-1)?.[1] ?? 0) < rows.length) elide(old.find(({ atEnd }) => atEnd)?.lines);
  // Without any elision it would be read as the whole file.
  const isBare =
    block.form.kind === 'listing' &&
    result.every(({ text }) => text.trim() !== word) &&
    result.length < texts.after.length;
  return isBare
    ? windows[0]?.[0] > 0
      ? [...plainRows([word]), ...result]
      : [...result, ...plainRows([word])]
    : result;
}

/** For marks that only point at lines: a replaced line keeps its mark. */
export function withOldSigns(old: readonly Row[], lines: readonly string[]): Row[] {
  const kept = old.filter(({ sign }) => sign !== '-');
  const map = positionMap(
    lines,
    kept.map(({ text }) => text),
  );
  return lines.map((text, i) => ({
    sign: map(i + 1, 'end') > map(i, 'start') ? kept[map(i + 1, 'end') - 1].sign : ' ',
    text,
  }));
}

/** Rows as lines with `[!code ++]` comments. A row that stays keeps its line, with any notation in or above it. */
export function notatedLines(block: FileBlock, old: readonly Row[], rows: readonly Row[]): string[] {
  const sourceOf = keptLines(
    block.lines.map((line) => withoutNotation(line) ?? '\0'),
    old.map(({ text }) => text),
  );
  const key = ({ sign, text }: Row): string => sign + text;
  const map = positionMap(rows.map(key), old.map(key));
  const [opening, closing] = commentFor(block.path);
  const lines = rows.flatMap((row, i) => {
    const [first, end] = [map(i, 'start'), map(i + 1, 'end')];
    const index = end > first ? end - 1 : -1;
    const source = sourceOf[index];
    const above =
      source !== undefined && withoutNotation(block.lines[source - 1] ?? '') === undefined
        ? [block.lines[source - 1]]
        : [];
    if (
      source !== undefined &&
      old[index].sign === row.sign &&
      (row.sign === ' ' || hasNotation(block.lines[source]))
    ) {
      return [...above, row.text + block.lines[source].slice(old[index].text.length)];
    }
    return [
      row.sign === ' ' ? row.text : `${row.text}${row.text && ' '}${opening}[!code ${row.sign.repeat(2)}]${closing}`,
    ];
  });
  return withoutNotation(block.lines.at(-1) ?? '') === undefined ? [...lines, block.lines.at(-1)!] : lines;
}
