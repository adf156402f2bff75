import type { Blob } from '../model/blob.js';
import type { FileBlock, FormOfKind, Row } from '../model/guide.js';
import { commentFor } from '../text/languages.js';
import { keptLines, positionMap } from '../text/line-diff.js';
import { isBlank, joinLines, openText } from '../text/lines.js';
import { hasNotation, withoutNotation } from '../text/notation.js';
import { type Applied, applyPlacement, type BlockText, type FormRules, newLines } from './form.js';
import { applyListing } from './listing.js';
import { readMarks } from './marks.js';
import { placeMarked } from './placing/marked.js';
import { refitRows } from './refit/bodies.js';

function applyMarked(block: BlockText, rows: readonly Row[], old: Blob | undefined): Applied {
  const { path } = block;
  const lines = newLines(rows);
  if (block.whole || rows.every(({ sign }) => sign === ' ')) return applyListing(block, lines, old);
  if (!old) {
    const applied = applyListing(block, lines, old);
    if (applied.warning || rows.every(({ sign, text }) => sign === '+' || isBlank(text))) return applied;
    const warning = {
      message: `this block marks a change to ${path}, which does not exist yet, so it is taken as the whole file`,
      hint: 'Check the path, and allow the command that makes the file. If the block is all of it, leave the marks out.',
    };
    return { ...applied, warning };
  }
  const file = openText(old.text);
  const placed = placeMarked(path, file.lines, rows);
  return placed ? applyPlacement(old, path, () => placed) : { text: joinLines(lines, file.ends) };
}

/** For marks that only point at lines: a replaced line keeps its mark. */
function withOldSigns(old: readonly Row[], lines: readonly string[]): Row[] {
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
function notatedLines(block: FileBlock, old: readonly Row[], rows: readonly Row[]): string[] {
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

/** A listing or an excerpt whose added and removed lines are marked, by number or by a comment. */
export const MARKED: FormRules<FormOfKind<'marked'>> = {
  apply: (block, old, { rows }) => applyMarked(block, rows, old),
  numberedRows: ({ style, rows }) => (style === 'comment' ? undefined : rows),
  *refit(refitting, form) {
    const { block, texts, ends } = refitting;
    const withRows = (rows: readonly Row[]): BlockText => {
      if (form.style !== 'comment') return { ...block, lines: rows.map(({ text }) => text), form: { ...form, rows } };
      const lines = notatedLines(block, form.rows, rows);
      return { ...block, lines, form: readMarks(lines, [], [], 0) ?? { kind: 'listing' } };
    };
    let isFirst = true;
    for (const rows of refitRows(refitting, form.rows)) {
      yield withRows(rows);
      if (isFirst && !texts.shown) yield { ...withRows(withOldSigns(form.rows, texts.after)), ends };
      isFirst = false;
    }
  },
};
