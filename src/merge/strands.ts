import diff3Merge from 'diff3';
import type { Side } from '../model/conflict-markers.js';
import { addTo } from '../model/groups.js';
import type { Step } from '../model/step.js';
import type { Sides } from './file-merge.js';
import { type Pair, pairSteps } from './pairing.js';

/** The steps of base, guide and repo that belong together. Mostly one of each. */
export interface Strand extends Sides<number[]> {
  /** Of several repo steps, the one that keeps the guide's section. */
  main?: number;
}

const SIDES = ['guide', 'repo'] as const;

function isRun(indices: readonly number[]): boolean {
  return indices.every((index, i) => index === indices[0] + i);
}

function strandsThroughBase(steps: Sides<readonly Step[]>, pairs: Record<Side, Pair[]>): Strand[] {
  const joinsPrevious = new Set(SIDES.flatMap((side) => pairs[side].flatMap(({ old }) => old.slice(1))));
  const strandOf: Strand[] = [];
  for (const i of steps.base.keys()) {
    strandOf[i] = joinsPrevious.has(i) ? strandOf[i - 1] : { base: [], guide: [], repo: [] };
    strandOf[i].base.push(i);
  }
  for (const side of SIDES) for (const { old, now } of pairs[side]) strandOf[old[0]][side].push(...now);
  for (const { old, main } of pairs.repo) strandOf[old[0]].main ??= main;
  return [...new Set(strandOf)];
}

/** Steps that only one side has, or that both sides added. */
function newStrands(steps: Sides<readonly Step[]>, known: readonly Strand[]): Strand[] {
  const [guide, repo] = SIDES.map((side) => {
    const paired = new Set(known.flatMap((strand) => strand[side]));
    return [...steps[side].keys()].filter((i) => !paired.has(i));
  });
  const isSameWork = (a: Step, b: Step): boolean =>
    a.message === b.message || (a.parent.id === b.parent.id && a.tree.id === b.tree.id);
  const twins = pairSteps(
    guide.map((i) => steps.guide[i]),
    repo.map((i) => steps.repo[i]),
    false,
  )
    .map(({ old, now }): Strand => ({ base: [], guide: [guide[old[0]]], repo: [repo[now[0]]] }))
    .filter((twin) => isSameWork(steps.guide[twin.guide[0]], steps.repo[twin.repo[0]]));
  const lone = (side: Side, indices: number[]): Strand[] => {
    const taken = new Set(twins.map((twin) => twin[side][0]));
    return indices.filter((i) => !taken.has(i)).map((i) => ({ base: [], guide: [], repo: [], [side]: [i] }));
  };
  return [...twins, ...lone('guide', guide), ...lone('repo', repo)];
}

export function strandsOf(steps: Sides<readonly Step[]>): Strand[] {
  const through = (findsGroups: boolean): Strand[] =>
    strandsThroughBase(steps, {
      guide: pairSteps(steps.base, steps.guide, findsGroups),
      repo: pairSteps(steps.base, steps.repo, findsGroups),
    });
  let strands = through(true);
  // One side squashed what the other pulled apart: then a squash is an edit and a drop.
  if (!strands.every((strand) => isRun(strand.guide) && isRun(strand.repo))) strands = through(false);
  return [...strands, ...newStrands(steps, strands)];
}

function inOrderOf(side: keyof Sides<0>, strands: readonly Strand[]): Strand[] {
  return strands.filter((strand) => strand[side].length > 0).sort((a, b) => a[side][0] - b[side][0]);
}

function mergedOrder(common: readonly Strand[], prefer: Side): { order: Strand[]; isConflict: boolean } {
  const names = new Map(common.map((strand, i) => [strand, String(i)]));
  const [base, guide, repo] = (['base', 'guide', 'repo'] as const).map((side) =>
    inOrderOf(side, common).map((strand) => names.get(strand)!),
  );
  const regions = guide.join() === base.join() ? [{ ok: repo }] : diff3Merge(guide, base, repo);
  const merged = regions.flatMap((region) => ('ok' in region ? region.ok : ['conflict']));
  const isConflict = merged.toSorted().join() !== base.toSorted().join();
  return { order: (isConflict ? { guide, repo }[prefer] : merged).map((name) => common[Number(name)]), isConflict };
}

/** Each side's own strands follow the one that they follow there. Where both sides added, the repo's come first. */
export function orderStrands(
  strands: readonly Strand[],
  prefer: Side = 'guide',
): { order: Strand[]; isConflict: boolean } {
  const merged = mergedOrder(
    strands.filter(({ base, guide, repo }) => base.length && guide.length && repo.length),
    prefer,
  );
  let { order } = merged;
  for (const side of ['repo', 'guide'] as const) {
    const placed = new Set(order);
    const followers = new Map<Strand | undefined, Strand[]>();
    let leader: Strand | undefined;
    for (const strand of inOrderOf(side, strands)) {
      if (placed.has(strand)) leader = strand;
      else addTo(followers, leader, strand);
    }
    let waiting = followers.get(undefined) ?? [];
    order = order
      .flatMap((strand) => {
        if (strand[side].length === 0) return [strand];
        const before = waiting;
        waiting = followers.get(strand) ?? [];
        return [...before, strand];
      })
      .concat(waiting);
  }
  return { order, isConflict: merged.isConflict };
}
