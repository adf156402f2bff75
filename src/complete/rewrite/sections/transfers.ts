import type { Change } from '../../../model/changes.js';
import type { Frame, Range } from '../../../model/format.js';
import { addTo } from '../../../model/groups.js';
import { LIKENESS } from '../../../model/likeness.js';
import { memoized } from '../../../model/memo.js';
import { changesOf } from '../../../model/step.js';
import type { Target } from '../../../model/target.js';
import { sameLeaf } from '../../../model/tree.js';
import { tokensOf } from '../../../text/likeness.js';
import { writesIn } from '../../merge/split-points.js';
import { carried } from '../../merge/step-match-merge.js';
import type { History } from '../../replay/history.js';
import { blockOf } from '../../replay/program.js';
import type { Item, Segment } from '../plan/segments.js';
import { opensContainer } from './paragraphs.js';

/** Actions of the guide whose change another commit makes now: a whole step, or one block. */
export interface Transfer {
  readonly range: Range;
  readonly to: Target;
  readonly isStep: boolean;
}

/** The added and removed lines, each with its path. The path alone stands for a change that has none. */
function linesOf(changes: readonly Change[]): string[] {
  return changes.flatMap((change) => {
    const tokens = [...tokensOf([change])];
    return tokens.slice(tokens.length > 1 ? 1 : 0).map((token) => `${change.path}\0${token}`);
  });
}

function shareIn(lines: readonly string[], others: ReadonlySet<string>): number {
  return lines.filter((line) => others.has(line)).length / (lines.length || 1);
}

/** Whether a tab, a box or a quote holds the block, which it cannot leave without its fellows. */
function isWrapped({ file, start, margin, enclosure }: Frame): boolean {
  const above = file.lines.slice(Math.max(start - 2, 0), start).findLast((line) => line.trim() !== '') ?? '';
  return enclosure !== undefined || margin.includes('>') || opensContainer(above);
}

export function transfersIn(history: History, segments: readonly Segment[], targets: readonly Target[]): Transfer[] {
  const changers = new Map<string, Target[]>();
  for (const target of targets) for (const { path } of changesOf(target)) addTo(changers, path, target);
  const lackedBy = memoized((target: Target): Set<string> => {
    const shown = new Set(target.range && linesOf(writesIn(history, target.range)));
    return new Set(linesOf(changesOf(target)).filter((line) => !shown.has(line)));
  });
  const transfer = (range: Range, isStep: boolean, own?: Target): Transfer[] => {
    const writes = writesIn(history, range);
    const kept = own ? changesOf(own).filter(({ path }) => path === writes[0]?.path) : [];
    if (kept.length > 0 && sameLeaf(kept[0].after, writes[0].after) && sameLeaf(kept[0].before, writes[0].before))
      return [];
    const lines = linesOf(writes);
    if (shareIn(lines, new Set(linesOf(kept))) > 1 - LIKENESS.blockInStep) return [];
    const takers = new Set(writes.flatMap(({ path }) => changers.get(path) ?? []));
    const to = [...takers].find((other) => other !== own && shareIn(lines, lackedBy(other)) >= LIKENESS.blockInStep);
    if (!to || (isStep && !writes.every(({ path }) => changers.get(path)?.includes(to) ?? true))) return [];
    for (const line of lines) lackedBy(to).delete(line);
    return [{ range, to, isStep }];
  };
  let at = 0;
  return segments.flatMap(({ items, target, isDropped }) => {
    if (items.length === 0 || (!target && !isDropped)) return [];
    while (history.steps[at]?.end <= items[0].index) at++;
    const step = history.steps.at(at);
    const whole = isDropped ? transfer({ start: items[0].index, end: step!.end }, true) : [];
    if (whole.length > 0) return whole;
    return items.flatMap(({ action, index, old }) => {
      const [frame, range] = [blockOf(action)?.frame, { start: index, end: index + 1 }];
      const path = action.kind === 'file' ? action.path : old.before !== old.after && writesIn(history, range)[0]?.path;
      if (!frame || !path || !step || isWrapped(frame)) return [];
      // A block that its own commit left out has been a later commit's all along.
      while (history.steps[at + 1]?.start <= index) at++;
      const own = history.steps[at];
      if (own.tree.leaf(path)?.blob.id === own.parent.leaf(path)?.blob.id) return [];
      const isAlone = !items.some((other) => other.index !== index && blockOf(other.action)?.frame === frame);
      return isAlone ? transfer(range, false, target) : [];
    });
  });
}

/** Tells each of a target's items what its own part of the step is to give: the target, less what later parts write. */
export function withAims(history: History, items: readonly Item[], target: Target, taken: readonly Range[]): Item[] {
  const rangeOf = ({ index }: Item): Range =>
    taken.find(({ start, end }) => start <= index && index < end) ?? target.range!;
  const aims = new Map<Range, Target>();
  let { tree } = target;
  for (const range of [...new Set(items.map(rangeOf))].reverse()) {
    aims.set(range, { ...target, tree, range });
    for (const { path, before, after } of writesIn(history, range)) {
      const wanted = tree.leaf(path);
      const earlier = before && after && wanted && carried(after, wanted, before, false);
      if (earlier) tree = tree.put(path, earlier);
    }
  }
  return items.map((item) => ({ ...item, aim: aims.get(rangeOf(item)) }));
}
