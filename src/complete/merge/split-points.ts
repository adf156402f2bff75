import { type Change, writesBetween } from '../../model/changes.js';
import type { Range } from '../../model/format.js';
import { changesOf, type Step } from '../../model/step.js';
import type { Target } from '../../model/target.js';
import type { Tree } from '../../model/tree.js';
import { distanceBetween } from '../../text/likeness.js';
import type { History } from '../replay/history.js';
import { projectIn } from '../replay/machine.js';
import type { MergedStep } from './three-way.js';

// A split point is a place between two of the guide's actions, where a marker could stand.

/** The search for a split point gives up after this many actions that bring it no nearer. */
const PATIENCE = 300;

export function projectAt({ traces, root }: History, split: number): Tree {
  return projectIn(split < traces.length ? traces[split].before : traces[split - 1].after, root);
}

export function writesIn(history: History, { start, end }: Range): Change[] {
  return start < end ? writesBetween(projectAt(history, start), projectAt(history, end)) : [];
}

/** The earliest split point in the range at which the guide is nearest to what the step changes, if any is nearer than the start. */
export function splitPointFor(
  history: History,
  { start, end }: Range,
  step: Step,
  next: Step | undefined,
): number | undefined {
  if (start >= end) return undefined;
  const paths = changesOf(step).map(({ path }) => path);
  const distance = (project: Tree, tree: Tree): number =>
    paths.reduce((sum, path) => sum + distanceBetween(project.leaf(path), tree.leaf(path)), 0);
  let [best, least] = [start, distance(projectAt(history, start), step.tree)];
  for (let split = start + 1; split <= end && least > 0 && split - best < PATIENCE; split++) {
    const project = projectAt(history, split);
    if (project === projectAt(history, split - 1)) continue;
    const own = distance(project, step.tree);
    // A listing that is nearer to the next step belongs to that one.
    if (own < least && !(next && distance(project, next.tree) < own)) [best, least] = [split, own];
  }
  return best > start ? best : undefined;
}

/** Gives each step its actions. A new step takes those of a neighbour that it was split from, or those after the last marker. */
export function withRanges(history: History, merged: readonly MergedStep[]): Target[] {
  const ranges = merged.map(({ sources }) =>
    sources.length > 0
      ? { start: history.steps[sources[0]].start, end: history.steps[sources.at(-1)!].end }
      : undefined,
  );
  const wrote = (range: Range, step: Step): boolean => {
    const changed = new Set(changesOf(step).map(({ path }) => path));
    return writesIn(history, range).some(({ path }) => changed.has(path));
  };
  const cut = (range: Range, at: number): Range[] => [
    { ...range, end: at },
    { ...range, start: at },
  ];
  let loose = history.steps.at(-1)?.end ?? 0;
  for (const [i, step] of merged.entries()) {
    if (ranges[i]) continue;
    const [previous, followerAt] = [ranges[i - 1], ranges.findIndex((range, at) => at > i && range)];
    const follower = ranges[followerAt];
    const early = follower && splitPointFor(history, follower, step, merged[i + 1]);
    const late = previous && splitPointFor(history, previous, merged[i - 1], step);
    const last = !follower && splitPointFor(history, { start: loose, end: history.traces.length }, step, merged[i + 1]);
    if (
      early &&
      wrote({ start: early, end: follower.end }, merged[followerAt]) &&
      !wrote({ start: follower.start, end: early }, merged[followerAt])
    ) {
      [ranges[i], ranges[followerAt]] = cut(follower, early);
    } else if (late && splitPointFor(history, { start: late, end: previous.end }, step, undefined)) {
      [ranges[i - 1], ranges[i]] = cut(previous, late);
    } else if (last) {
      ranges[i] = { start: loose, end: (loose = last) };
    }
  }
  return merged.map((step, i) => ({ ...step, range: ranges[i] }));
}
