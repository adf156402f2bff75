import diff3Merge from 'diff3';
import { addTo } from '../../model/groups.js';
import type { Step } from '../../model/step.js';
import { type Side, SIDES } from '../../text/conflict-markers.js';
import type { Sides } from './file-merge.js';
import { type Pair, pairSteps } from './pairing.js';

/** The steps of base, guide and repo that belong together. Mostly one of each. */
export interface StepMatch extends Sides<number[]> {
  /** Of several repo steps, the one that keeps the guide's section. */
  main?: number;
}

function isRun(indices: readonly number[]): boolean {
  return indices.every((index, i) => index === indices[0] + i);
}

function matchesThroughBase(steps: Sides<readonly Step[]>, pairs: Record<Side, Pair[]>): StepMatch[] {
  const joinsPrevious = new Set(SIDES.flatMap((side) => pairs[side].flatMap(({ old }) => old.slice(1))));
  const matchOf: StepMatch[] = [];
  for (const i of steps.base.keys()) {
    matchOf[i] = joinsPrevious.has(i) ? matchOf[i - 1] : { base: [], guide: [], repo: [] };
    matchOf[i].base.push(i);
  }
  for (const side of SIDES) for (const { old, now } of pairs[side]) matchOf[old[0]][side].push(...now);
  for (const { old, main } of pairs.repo) matchOf[old[0]].main ??= main;
  return [...new Set(matchOf)];
}

/** Steps that only one side has, or that both sides added. */
function newStepMatches(steps: Sides<readonly Step[]>, known: readonly StepMatch[]): StepMatch[] {
  const [guide, repo] = SIDES.map((side) => {
    const paired = new Set(known.flatMap((stepMatch) => stepMatch[side]));
    return [...steps[side].keys()].filter((i) => !paired.has(i));
  });
  const isSameWork = (a: Step, b: Step): boolean =>
    a.message === b.message || (a.parent.id === b.parent.id && a.tree.id === b.tree.id);
  const copies = pairSteps(
    guide.map((i) => steps.guide[i]),
    repo.map((i) => steps.repo[i]),
    false,
  )
    .map(({ old, now }): StepMatch => ({ base: [], guide: [guide[old[0]]], repo: [repo[now[0]]] }))
    .filter((copy) => isSameWork(steps.guide[copy.guide[0]], steps.repo[copy.repo[0]]));
  const lone = (side: Side, indices: number[]): StepMatch[] => {
    const taken = new Set(copies.map((copy) => copy[side][0]));
    return indices.filter((i) => !taken.has(i)).map((i) => ({ base: [], guide: [], repo: [], [side]: [i] }));
  };
  return [...copies, ...lone('guide', guide), ...lone('repo', repo)];
}

export function stepMatchesOf(steps: Sides<readonly Step[]>): StepMatch[] {
  const through = (findsGroups: boolean): StepMatch[] =>
    matchesThroughBase(steps, {
      guide: pairSteps(steps.base, steps.guide, findsGroups),
      repo: pairSteps(steps.base, steps.repo, findsGroups),
    });
  let stepMatches = through(true);
  // One side squashed what the other pulled apart: then a squash is an edit and a drop.
  if (!stepMatches.every((stepMatch) => isRun(stepMatch.guide) && isRun(stepMatch.repo))) stepMatches = through(false);
  return [...stepMatches, ...newStepMatches(steps, stepMatches)];
}

function inOrderOf(side: keyof Sides<0>, stepMatches: readonly StepMatch[]): StepMatch[] {
  return stepMatches.filter((stepMatch) => stepMatch[side].length > 0).sort((a, b) => a[side][0] - b[side][0]);
}

function mergedOrder(common: readonly StepMatch[], prefer: Side): { order: StepMatch[]; isConflict: boolean } {
  const names = new Map(common.map((stepMatch, i) => [stepMatch, String(i)]));
  const [base, guide, repo] = (['base', 'guide', 'repo'] as const).map((side) =>
    inOrderOf(side, common).map((stepMatch) => names.get(stepMatch)!),
  );
  const regions = guide.join() === base.join() ? [{ ok: repo }] : diff3Merge(guide, base, repo);
  const merged = regions.flatMap((region) => ('ok' in region ? region.ok : ['conflict']));
  const isConflict = merged.toSorted().join() !== base.toSorted().join();
  return { order: (isConflict ? { guide, repo }[prefer] : merged).map((name) => common[Number(name)]), isConflict };
}

/** Each side's own stepMatches follow the one that they follow there. Where both sides added, the repo's come first. */
export function orderStepMatches(
  stepMatches: readonly StepMatch[],
  prefer: Side = 'guide',
): { order: StepMatch[]; isConflict: boolean } {
  const merged = mergedOrder(
    stepMatches.filter(({ base, guide, repo }) => base.length && guide.length && repo.length),
    prefer,
  );
  let { order } = merged;
  for (const side of ['repo', 'guide'] as const) {
    const placed = new Set(order);
    const followers = new Map<StepMatch | undefined, StepMatch[]>();
    let leader: StepMatch | undefined;
    for (const stepMatch of inOrderOf(side, stepMatches)) {
      if (placed.has(stepMatch)) leader = stepMatch;
      else addTo(followers, leader, stepMatch);
    }
    let waiting = followers.get(undefined) ?? [];
    order = order
      .flatMap((stepMatch) => {
        if (stepMatch[side].length === 0) return [stepMatch];
        const before = waiting;
        waiting = followers.get(stepMatch) ?? [];
        return [...before, stepMatch];
      })
      .concat(waiting);
  }
  return { order, isConflict: merged.isConflict };
}
