import { lineGroups } from '../../code/line-groups.js';
import { headAbove, levelOf } from '../../code/nesting.js';
import type { CodeLine } from '../../code/tokens.js';
import { countsOf } from '../../text/line-likeness.js';
import { balanceFault, errorsInFragment } from './syntax.js';

// Two edits that touch no line together can still be wrong together.

type Text = readonly CodeLine[];

/** For each line of `to`, the line of `from` that it continues. */
function sourcesOf(from: Text, to: Text): (number | undefined)[] {
  const sources: (number | undefined)[] = to.map(() => undefined);
  for (const { start, newStart, newEnd, isAlike } of lineGroups(from, to))
    if (isAlike) sources.fill(start, newStart, newEnd);
  return sources;
}

/** Whether a line that one side has added has lost the loop, branch or key that it stood in. */
function hasOrphan(base: Text, side: Text, merged: Text): boolean {
  const [inBase, inSide] = [sourcesOf(base, side), sourcesOf(side, merged)];
  return inSide.some((at) => {
    if (at === undefined || inBase[at] !== undefined || side[at].wordCount === 0) return false;
    const head = headAbove(side, at, levelOf(side[at]));
    return head >= 0 && !inSide.includes(head);
  });
}

/** Whether the merge of two edits is as sound as each. Where they conflict, it has the words of `winner`. */
export function isSoundMerge(base: Text, winner: Text, other: Text, merged: Text): boolean {
  const [inBase, inWinner, inOther, inMerged] = [base, winner, other, merged].map((lines) =>
    countsOf(lines.flatMap(({ key, wordCount }) => (wordCount > 1 ? key : []))),
  );
  // A line that one side moves and the other edits would stand twice, in its old form and in its new.
  const comesBack = [...inBase].some(([key, count]) => {
    const [won, others, now] = [inWinner, inOther, inMerged].map((counts) => counts.get(key) ?? 0);
    return now > Math.max(won, won + others - count);
  });
  return (
    !comesBack &&
    ![winner, other].some((side) => hasOrphan(base, side, merged)) &&
    [winner, other].some((side) => !balanceFault(side, merged)) &&
    errorsInFragment(merged) <= Math.max(errorsInFragment(winner), errorsInFragment(other))
  );
}
