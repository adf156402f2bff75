import type { Notice, Place, Problem } from '../../model/problem.js';
import type { Tree } from '../../model/tree.js';

/** A step as `export` and `compare` need it, from either kind of guide. */
export interface ReaderStep {
  readonly number: number;
  readonly message: string;
  readonly tree: Tree;
  /** Where the repo has a commit with exactly this step. */
  readonly commit?: string;
  readonly tags: readonly string[];
  readonly branches: readonly string[];
  /** Where the steps are folders: its path in the repo. */
  readonly sourceFolder?: string;
  readonly place: Place;
}

export interface ReaderSteps {
  /** Without those whose files are not known. */
  readonly steps: readonly ReaderStep[];
  /** Why the later steps are not known, if there are any such. */
  readonly unknown?: Problem;
  /** That the guide and the repo disagree. */
  readonly warnings: readonly Notice[];
  /** What only the author needs to hear. */
  readonly authorWarnings: readonly Notice[];
  /** Where the guide shows a file of a step, or one of its lines, counted from 0. */
  placeOf(step: ReaderStep, path: string, line?: number): Place | undefined;
}
