import { Successors } from '../../code/line-successors.js';
import type { Row } from '../../model/guide.js';
import { rowsBetween } from '../../text/line-diff.js';
import { runsOf } from '../../text/line-numbers.js';
import type { Texts } from '../form.js';

export type HunkRange = [start: number, end: number];

const LEAST_NEW_CONTEXT = 2;

/** The rows of the new change, and the ranges on them that show what the block showed, and every changed row. */
export function hunkRangesFor(texts: Texts, context: number): { rows: Row[]; ranges: HunkRange[] } {
  const rows = rowsBetween(texts.before, texts.after);
  if (!texts.shown) return { rows, ranges: [[0, rows.length]] };
  const rowOf = [...rows.keys()].filter((at) => rows[at].sign !== '-');
  const successors = new Successors(texts.oldAfter, texts.after);
  const isVisible = new Array<boolean>(rows.length).fill(false);
  for (const [start, end] of texts.shown) {
    const [first, next] = successors.range(start, end);
    if (first < next) isVisible.fill(true, rowOf[first], rowOf[next - 1] + 1);
  }
  const wasVisible = [...isVisible];
  for (let start = 0, end = 0; start < rows.length; start = end + 1) {
    for (end = start; end < rows.length && rows[end].sign !== ' ';) end++;
    if (end === start) continue;
    const reach = wasVisible.slice(Math.max(start - 1, 0), end + 1).includes(true)
      ? context
      : Math.max(context, LEAST_NEW_CONTEXT);
    isVisible.fill(true, Math.max(start - reach, 0), end + reach);
  }
  return { rows, ranges: runsOf([...rows.keys()].filter((at) => isVisible[at])) };
}
