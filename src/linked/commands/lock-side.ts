import type { LinkLock, SourceStep } from '../../model/link.js';
import type { Project } from '../../project/project.js';
import { fingerprintOf } from '../pair-up.js';

/** Of a linked guide's lock in conflict, the side that the repo comes from. It knows the states of both. */
export function sideFor({ lockSides }: Project, steps: readonly SourceStep[]): LinkLock {
  const sides = lockSides.filter((side) => 'layout' in side);
  const names = new Set(steps.map(({ name }) => name));
  const state = fingerprintOf(steps.map(({ commit }) => commit ?? ''));
  const likeness = (side: LinkLock): number =>
    side.steps.filter(({ name }) => names.has(name)).length + Number(side.states[0] === state);
  const best = sides.reduce((found, side) => (likeness(side) > likeness(found) ? side : found));
  return { ...best, states: [...new Set([best, ...sides].flatMap(({ states }) => states))] };
}
