import type { GuideFile } from '../../model/format.js';
import { readingOrder } from '../../model/guide.js';
import { memoized } from '../../model/memo.js';
import type { Place } from '../../model/problem.js';
import { placeFinder } from '../../project/edited-files.js';
import type { Project } from '../../project/project.js';
import { staleCallouts } from '../../project/stale/callouts.js';
import { type Loss, lossAmong, lossBetween, versionsOf } from '../../project/stale/losses.js';
import { type Stale, staleProse } from '../../project/stale/prose.js';
import { staleReferences } from '../../project/stale/references.js';
import { staleTabs } from '../../project/stale/tabs.js';
import type { Branch } from '../branch/true-base.js';
import { placeOf } from '../replay/program.js';
import type { Rewritten } from '../rewrite/rewrite.js';
import type { Reconciled } from './reconcile.js';

/** What the step at a place has lost. Prose after the last step speaks of the finished code. */
function lossFinder(
  { history: old, targets }: Reconciled,
  { history, proven }: Rewritten,
  final: readonly GuideFile[],
): (place: Place) => Loss[] {
  const shift = placeFinder(proven, final);
  const order = readingOrder(final);
  const ends = history.steps.map(({ end }) => shift(placeOf(history.traces[end - 1].action)));
  const lossAt = memoized((at: number): Loss[] => {
    if (at < 0) return targets.length > 0 ? [lossBetween(old.steps.at(-1)!.tree, targets.at(-1)!.tree)] : [];
    const { range, tree, parent } = targets[at];
    const own = range && old.steps.find(({ end }) => end === range.end);
    return own ? [lossBetween(own.tree, tree, parent)] : [];
  });
  return (place) => lossAt(ends.findIndex((end) => order(end, place) >= 0));
}

/** What the sync of a complete guide has outdated. */
export function staleAfterSync(
  project: Project,
  branch: Branch,
  reconciled: Reconciled,
  rewritten: Rewritten | undefined,
  final: readonly GuideFile[],
): Stale[] {
  const { files, storedLock } = project;
  const { history, targets } = reconciled;
  const commits = new Set(branch.steps.map(({ commit }) => commit));
  const lostCommits = storedLock?.steps.map(({ commit }) => commit).filter((id) => !commits.has(id)) ?? [];
  if (files.length === 0) return [];
  if (!rewritten || history.steps.length === 0)
    return lostCommits.length > 0 ? staleProse(files, final, lostCommits, () => []) : [];
  const overall = lossAmong(versionsOf(history.steps), versionsOf(targets), project.start);
  const lossesAt = lossFinder(reconciled, rewritten, final);
  return [
    ...staleProse(files, final, lostCommits, (at) => [overall, ...lossesAt(at)]),
    ...staleReferences(files, final),
    ...staleTabs(files, final),
    ...staleCallouts(files, final),
  ];
}
