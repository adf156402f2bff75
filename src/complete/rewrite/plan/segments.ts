import { rulesOf } from '../../../forms/index.js';
import { nameOfUnit } from '../../../guide/shell/units.js';
import type { Block } from '../../../model/guide.js';
import type { Target } from '../../../model/target.js';
import type { History } from '../../replay/history.js';
import type { Trace } from '../../replay/machine.js';
import { type Action, blockOf, namesStep } from '../../replay/program.js';
import type { InsertionPoints } from './insertion-points.js';

/** An action of the guide that is being edited, with what it did before. */
export interface Item {
  readonly action: Action;
  readonly old: Trace;
  /** The place of `old` among the traces. */
  readonly index: number;
  /** Its place among the actions, once text has been moved. */
  readonly order?: number;
  /** In a step that is put together from several: what its own part is to give. */
  readonly aim?: Target;
}

/** A run of actions: those of one target, of a dropped step, or those after the last step. */
export interface Segment {
  readonly items: readonly Item[];
  readonly target?: Target;
  readonly isDropped: boolean;
  /** Whether it only quotes files, above the heading of the next step. It stays when that step moves or goes. */
  readonly isIntroduction?: boolean;
}

export function blocksIn({ items }: Segment): Block[] {
  return items.flatMap(({ action }) => blockOf(action) ?? []);
}

function introductionLength(items: readonly Item[], points: InsertionPoints): number {
  const own = items.findIndex(({ action }) => action.kind !== 'file' || !rulesOf(action).onlyQuotes);
  const blocks = items.slice(0, own + 1).map(({ action }) => blockOf(action));
  const opening = own > 0 ? blocks.findLastIndex((block) => block && points.opensSection(block)) : 0;
  return Math.max(opening, 0);
}

/** Cuts the guide's actions into segments, in the guide's order. Tags and branches after a commit go with it, as does a `cd` that ends its shell block. */
export function segmentsOf(history: History, targets: readonly Target[], points: InsertionPoints): Segment[] {
  const { traces, steps } = history;
  const starting = new Map(targets.flatMap((target) => (target.range ? [[target.range.start, target] as const] : [])));
  const ends = new Set(steps.map(({ end }) => end));
  const segments: Segment[] = [];
  const isIdle = ({ action, before, after }: Trace): boolean =>
    action.kind === 'unit' && before === after && !/^git (add|commit)$/.test(nameOfUnit(action));
  const trails = (at: number): boolean => {
    const [previous, { action }] = [blockOf(traces[at - 1].action), traces[at]];
    if (!previous || action.kind !== 'unit' || !isIdle(traces[at])) return false;
    if (action.block === previous || (namesStep(action) && points.isNextTo(previous, action.block))) return true;
    let end = at;
    while (end < traces.length && blockOf(traces[end].action)?.frame === previous.frame) end++;
    return end > at && traces.slice(at, end).every(isIdle);
  };
  for (let [start, taken] = [0, 0]; start < traces.length;) {
    const target = starting.get(start);
    let end = target?.range!.end ?? start + 1;
    while (!target && end < traces.length && !starting.has(end) && !ends.has(end)) end++;
    let last = Math.max(end, taken);
    while (ends.has(end) && last < traces.length && trails(last)) last++;
    const items = traces.slice(taken, last).map((old, i) => ({ action: old.action, old, index: taken + i }));
    const introduction = items.splice(0, introductionLength(items, points));
    if (introduction.length > 0) segments.push({ items: introduction, isDropped: false, isIntroduction: true });
    if (items.length > 0 || target) segments.push({ items, target, isDropped: !target && ends.has(end) });
    [start, taken] = [end, last];
  }
  return segments;
}
