import { Successors } from '../code/line-successors.js';
import type { Blob } from '../model/blob.js';
import type { FormOfKind, Row } from '../model/guide.js';
import { unlessProblem } from '../model/problem.js';
import { isBlank, joinLines, openText } from '../text/lines.js';
import { type Applied, applyPlacement, type BlockText, type FormRules, newLines } from './form.js';
import { applyListing } from './listing.js';
import { readMarks } from './marks.js';
import { placeMarked, warningOfReplaced } from './placing/marked.js';
import { plainRows, refitRows } from './refit/bodies.js';
import { hasSignComments, notatedLines } from './refit/notation.js';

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
  // Marks that only point at what is new leave the placing to the declarations.
  const mayMerge = block.merges && rows.every(({ sign }) => sign !== '-');
  if (mayMerge && !unlessProblem(() => placeMarked(path, file.lines, rows))) return applyListing(block, lines, old);
  const placed = placeMarked(path, file.lines, rows);
  const applied = placed ? applyPlacement(old, path, () => placed) : { text: joinLines(lines, file.ends) };
  return { ...applied, warning: placed?.warning ?? warningOfReplaced(path, file.lines, rows, placed?.lines ?? lines) };
}

/** For marks that only point at lines: a replaced line keeps its mark. */
function withOldSigns(old: readonly Row[], lines: readonly string[]): Row[] {
  const rows = plainRows(lines);
  const successors = new Successors(newLines(old), lines);
  for (const [at, { sign }] of old.filter((row) => row.sign !== '-').entries()) {
    const [start, end] = successors.range(at, at + 1);
    for (let i = start; sign === '+' && i < end; i++) rows[i] = { sign, text: lines[i] };
  }
  return rows;
}

/** A listing or an excerpt whose added and removed lines are marked, by number or by a comment. */
export const MARKED: FormRules<FormOfKind<'marked'>> = {
  apply: (block, old, { rows }) => applyMarked(block, rows, old),
  numberedRows: ({ style, rows }) => (style === 'comment' ? undefined : rows),
  *refit(refitting, form) {
    const { block, texts, ends } = refitting;
    // A site that hides highlight comments may well show those for added and removed lines.
    const hasSigns = form.style !== 'comment' || hasSignComments(block);
    const withRows = (rows: readonly Row[]): BlockText => {
      if (form.style !== 'comment') return { ...block, lines: rows.map(({ text }) => text), form: { ...form, rows } };
      const lines = notatedLines(block, hasSigns ? rows : plainRows(newLines(rows)));
      return { ...block, lines, form: readMarks(lines, [], [], 0) ?? { kind: 'listing' } };
    };
    let isFirst = true;
    for (const rows of refitRows(refitting, form.rows, !hasSigns && texts.shown !== undefined)) {
      yield withRows(rows);
      if (isFirst && !texts.shown) yield { ...withRows(withOldSigns(form.rows, texts.after)), ends };
      isFirst = false;
    }
  },
};
