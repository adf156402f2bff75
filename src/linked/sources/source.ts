import type { Config } from '../../io/config/schema.js';
import type { RefMove } from '../../io/git/move-refs.js';
import type { NewObjects } from '../../io/git/new-objects.js';
import type { Repository } from '../../io/git/repository.js';
import type { Source } from '../../io/source.js';
import type { Write } from '../../io/transaction.js';
import type { TreeFilter } from '../../model/files/exclusion.js';
import type { Layout, SourceStep } from '../../model/link.js';
import type { Notice } from '../../model/problem.js';
import type { Tree } from '../../model/tree.js';

/** All that a layout needs to find its steps. */
export interface SourceSettings {
  readonly repoPath: string;
  /** The repo's folder as messages show it. */
  readonly repoName: string;
  readonly repository?: Repository;
  /** The globs or names of `steps` in the config. */
  readonly patterns: readonly string[];
  /** Undefined for the checked-out one. */
  readonly branch?: string;
  readonly from?: string;
  /** The guide's own files, where they lie in the repo. */
  readonly ownPaths: readonly string[];
  readonly withoutExcluded: TreeFilter;
  /** The disk, or git's index for `check --staged`. */
  readonly files: Source;
}

export interface Committing {
  readonly author: Config['author'];
  /** For a commit that is new. */
  readonly message: string;
  /** Adds one commit, where a layout would otherwise rewrite history. */
  readonly append: boolean;
}

/** New commits, and the refs that move to them. */
export interface GitChange {
  readonly objects: NewObjects;
  readonly moves: readonly RefMove[];
  /** Each step's commit afterwards. */
  readonly commits: readonly string[];
  /** Where the last of those is a new step: its message. */
  readonly addedMessage?: string;
}

/** A change to the repo that has not been made yet. */
export interface SourceChange {
  /** Files to write, all or none, each with the content that it must still have. */
  readonly writes?: readonly (Write & { readonly was?: Buffer })[];
  readonly git?: GitChange;
  readonly warnings?: readonly Notice[];
}

/** Where a linked guide's steps live. A new layout is one file and one row of the table in index.ts. */
export interface StepSource {
  readonly layout: Layout;
  /** The branch that was read, for a layout that has one. */
  readonly branch?: string;
  readonly steps: readonly SourceStep[];
  /** Whether each step is a copy of its own, which a fix in an earlier step does not reach. */
  readonly hasCopies: boolean;
  /** Each step's tree with its symlinks, where `steps` leave those out. */
  treesWithSymlinks?(): Tree[];
  /** Where the branch goes on after the last step: its tip, which has the edits that were appended. */
  tip?(): SourceStep | undefined;
  /** Plans to give each step the tree at its index, and the tip any tree after those. Throws where that would lose work. */
  plan(trees: readonly Tree[], how: Committing): SourceChange;
}
