import type { Comparison } from '../../code/compare.js';
import { type LineGroup, lineGroups } from '../../code/line-groups.js';
import { codeAbove, endsWithComma, nextCodeLine, whatFollows, withComma } from '../../code/statements.js';
import { type CodeLine, readCode } from '../../code/tokens.js';
import type { Draft } from './draft.js';

/** Whether the first text has a comma above its counterpart of a line. Undefined where that starts no line there. */
function commaAbove(lines: readonly CodeLine[], groups: readonly LineGroup[], other: number): boolean | undefined {
  const isEnd = other === groups.at(-1)!.newEnd;
  const start = isEnd ? lines.length : groups.find((group) => group.isAlike && group.newStart === other)?.start;
  const above = lines[codeAbove(lines, start ?? 0)];
  const endsAlike = groups.some((group) => group.isAlike && lines[group.end - 1] === above);
  return above && (!isEnd || endsAlike) ? endsWithComma(above) : undefined;
}

/** An item that has become the last of its list, or no longer is, gets the comma that its new place needs. */
export function fixCommas(
  draft: Draft,
  comparison: Comparison,
  to: readonly CodeLine[],
  changes: readonly LineGroup[],
): void {
  const { lines: from, otherLines: onto } = comparison;
  if (!to[0]?.mode.syntax.trailingComma || ![from, onto, to].some((lines) => lines.some(endsWithComma))) return;
  const result = readCode(draft.result, to[0].mode);
  const [groups, wanted] = [lineGroups(to, result), new Map<number, boolean>()];
  for (const { start, end, newEnd, isAlike } of groups) {
    const [line, next] = [to[end - 1], nextCodeLine(to, end)];
    if (!isAlike || line.codeEnd === 0 || line.ids.at(-1) !== result[newEnd - 1].ids.at(-1)) continue;
    if (
      whatFollows(result, newEnd - 1) !== 'more' ||
      !changes.some((one) => one.newStart <= next && one.newEnd > start)
    )
      continue;
    // The other text may have more items after one that is the last in the edit.
    const isNewLast =
      whatFollows(to, end - 1) === 'closer' &&
      start > 0 &&
      endsWithComma(to[start - 1]) &&
      endsWithComma(result[newEnd - 2] ?? line);
    if (endsWithComma(line) || (isNewLast && changes.some((one) => !one.isAlike && one.newEnd === end)))
      wanted.set(newEnd - 1, true);
  }
  // A list ends as it did, unless both texts ended it alike and the edit changes that.
  let at = 0;
  draft.before.forEach((fresh, line) => {
    const [here, own] = [at + fresh.length, line < onto.length ? draft.linesFor(line).length : 0];
    const [was, is] = [codeAbove(onto, line), codeAbove(result, here)];
    at = here + own;
    if (was < 0 || is < 0 || onto[was].text === result[is].text || nextCodeLine(onto, was + 1) !== line) return;
    if (whatFollows(onto, was) === 'more' || whatFollows(result, is) !== whatFollows(onto, was)) return;
    if (onto[line]?.ids[0] !== result[here]?.ids[0]) return;
    const had = endsWithComma(onto[was]);
    const [fromHad, toHas] = [commaAbove(from, comparison.groups, line), commaAbove(to, groups, here)];
    if (line === onto.length && fromHad === undefined) return;
    const isEmptied = '([{'.includes(result[is].tokens.at(-1)!.key);
    if (!isEmptied && result[is].next.kind === 'code')
      wanted.set(is, had === fromHad ? (toHas ?? endsWithComma(result[is])) : had);
  });
  const changed = [...wanted].filter(([line, hasComma]) => hasComma !== endsWithComma(result[line]));
  if (changed.length > 0)
    draft.revise(new Map(changed.map(([line, hasComma]) => [line, withComma(result[line], hasComma)])));
}
