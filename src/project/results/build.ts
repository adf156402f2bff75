import type { BlockReading, Notice, Place } from '../../model/problem.js';
import type { Options, Permissions } from '../options.js';
import type { BuiltRef } from '../refs/ref-plan.js';

/** One thing that a build does. */
export interface Deed {
  readonly verb: 'made folder' | 'wrote' | 'renamed' | 'removed' | 'ran' | 'skipped' | 'committed' | 'tagged';
  readonly subject: string;
  readonly place: Place;
}

/** An edit that a build of a linked guide took to the repo. */
export interface CarriedEdit {
  /** The block that it came from. Absent for a fix that `carry` took from another step. */
  readonly place?: Place;
  readonly path: string;
  /** The first step that it changes, counted from 1. */
  readonly step: number;
  readonly diff: string;
}

export interface BuildOptions extends Options, Permissions {
  /** The last step to build, by its number or its message. */
  readonly until?: string | number;
  readonly dryRun?: boolean;
  readonly force?: boolean;
  /** For a linked guide: puts its edits into one new commit, and rewrites none. */
  readonly append?: boolean;
  /** For a linked guide: also takes a fix in one branch or folder to the later ones. */
  readonly carry?: boolean;
}

export interface BuiltStep {
  readonly number: number;
  readonly message: string;
  readonly place: Place;
  /** Absent in a dry run, unless the commit is kept. */
  readonly commit?: string;
  /** Whether the branch had this commit already. */
  readonly kept: boolean;
  /** In a dry run: what the step does. */
  readonly plan?: readonly Deed[];
}

export interface BuildResult {
  readonly repo: string;
  readonly branch: string;
  readonly dryRun: boolean;
  /** Whether anything was written, or would be. */
  readonly changed: boolean;
  readonly steps: readonly BuiltStep[];
  /** The refs that keep what `force` overwrote. */
  readonly backups: readonly string[];
  /** The refs of `stepTags`, `chapterBranches` and the guide's `git branch`, with those that were removed. */
  readonly refs: readonly BuiltRef[];
  /** For a complete guide: what each code block was taken for. */
  readonly blocks?: readonly BlockReading[];
  /** For a linked guide: what was taken to the repo. */
  readonly edits?: readonly CarriedEdit[];
  /** For a linked guide: false where an edit was refused. */
  readonly ok?: boolean;
  /** For a linked guide: the edits that failed their proof, and were not carried. */
  readonly unresolved?: readonly Notice[];
  /** For a linked guide: the command to run next, where other blocks show the edited lines. */
  readonly next?: string;
  readonly warnings: readonly Notice[];
}
