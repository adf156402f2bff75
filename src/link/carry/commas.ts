import type { Comparison } from '../../code/compare.js';
import { type LineGroup, lineGroups } from '../../code/line-groups.js';
import { endsWithComma, nextCodeLine, whatFollows, withComma } from '../../code/statements.js';
import { type CodeLine, readCode } from '../../code/tokens.js';
import type { Draft } from './draft.js';

/** Whether the other text ends a list, or ends itself, with a comma, where the first does the opposite. */
function habitsOf({ lines, otherLines, groups }: Comparison): Map<string, boolean> {
  const habits = new Map<string, boolean>();
  for (const { end, newEnd, isAlike } of groups) {
    if (!isAlike || lines[end - 1].codeEnd === 0) continue;
    const [follows, hasComma] = [whatFollows(lines, end - 1), endsWithComma(otherLines[newEnd - 1])];
    if (follows === whatFollows(otherLines, newEnd - 1) && hasComma !== endsWithComma(lines[end - 1]))
      habits.set(follows, hasComma);
  }
  return habits;
}

/** An item that has become the last of its list, or no longer is, gets the comma that its new place needs. */
export function fixCommas(
  draft: Draft,
  comparison: Comparison,
  to: readonly CodeLine[],
  changes: readonly LineGroup[],
): void {
  const all = [...comparison.lines, ...comparison.otherLines, ...to];
  if (!to[0]?.mode.syntax.trailingComma || !all.some(endsWithComma)) return;
  const [result, habits, fixed] = [readCode(draft.result, to[0].mode), habitsOf(comparison), new Map<number, string>()];
  for (const { start, end, newEnd, isAlike } of lineGroups(to, result)) {
    const [line, own, next] = [to[end - 1], result[newEnd - 1], nextCodeLine(to, end)];
    if (!isAlike || line.codeEnd === 0 || line.ids.at(-1) !== own.ids.at(-1) || line.next.kind !== 'code') continue;
    const reaches = changes.filter((change) => change.newStart <= next && change.newEnd >= start);
    const isNew = reaches.some((change) => !change.isAlike && change.newStart < end && change.newEnd > start);
    const hasNewNeighbour = reaches.some((change) => !change.isAlike && change.newEnd >= end);
    if (!isNew && !hasNewNeighbour) continue;
    const [follows, followsHere] = [whatFollows(to, end - 1), whatFollows(result, newEnd - 1)];
    const isItem = endsWithComma(line) || (start > 0 && /[,([]$/.test(to[start - 1].tokens.at(-1)?.key ?? ''));
    const wanted =
      follows === 'more'
        ? endsWithComma(line) || undefined
        : followsHere === 'more'
          ? (isNew && isItem) || undefined
          : isItem || endsWithComma(own)
            ? (habits.get(follows) ?? endsWithComma(line))
            : undefined;
    if (wanted !== undefined && wanted !== endsWithComma(own)) fixed.set(newEnd - 1, withComma(own, wanted));
  }
  if (fixed.size > 0) draft.revise(fixed);
}
