import type { Range } from './format.js';
import type { Step } from './step.js';
import type { Tree } from './tree.js';

/** Both sides changed the same lines. The step's tree holds the guide's side. */
export interface TextConflict {
  readonly path: string;
  readonly repoText: string;
}

/** A step that the guide should evaluate to after a sync. */
export interface Target extends Step {
  /** The guide's actions that it takes over, by their traces. Absent for a new step. */
  readonly range?: Range;
  readonly conflicts: readonly TextConflict[];
}

/** The steps, each with the tree of the one before as its parent. */
export function chained<T extends { readonly tree: Tree }>(start: Tree, steps: readonly T[]): (T & { parent: Tree })[] {
  return steps.map((step, i) => ({ ...step, parent: steps[i - 1]?.tree ?? start }));
}
