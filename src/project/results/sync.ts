import type { Notice, Place } from '../../model/problem.js';
import type { Side } from '../../text/conflict-markers.js';
import type { Options, Permissions } from '../options.js';
import type { Stale } from '../stale/prose.js';

export interface Folding {
  readonly subject: string;
  /** The subjects of the steps that took its changes. */
  readonly into: readonly string[];
  /** The files with a change that has no clear home, and stays a step. */
  readonly left: readonly string[];
  /** The renames that leave a step with both the old name and the new. */
  readonly halfRenamed?: readonly { readonly from: string; readonly to: string; readonly step: string }[];
}

export interface Reconciling {
  /** The side that wins each conflict. */
  readonly prefer?: Side;
  /** Takes new commits at the tip as corrections to earlier steps. */
  readonly fold?: boolean;
  /** Merges edits to early steps forward into later ones. */
  readonly carry?: boolean;
}

/** What a sync did to one step of the guide. */
export interface StepChange {
  readonly kind: 'added' | 'updated' | 'reworded' | 'moved' | 'squashed' | 'marked' | 'dropped' | 'linked';
  readonly subject: string;
  /** In the new guide. */
  readonly place: Place;
  /** Whether the step's prose may no longer be true, or is still to be written. */
  readonly reviewProse: boolean;
}

export interface SyncOptions extends Options, Permissions, Reconciling {
  /** Also runs the guide's allowed commands, and refreshes the output that it shows for them. */
  readonly outputs?: boolean;
  readonly dryRun?: boolean;
  /** For a linked guide: drafts a section for each new commit that changes shown lines. */
  readonly add?: boolean;
  /** For a linked guide: also gives the repo's words to blocks that differed when they were linked. */
  readonly strict?: boolean;
  /** Does not sync, but restores the guide, assets and lock from before the last sync. */
  readonly undo?: boolean;
}

export interface SyncResult {
  /** False where conflicts were written into the guide, or a block is unresolved. */
  readonly ok: boolean;
  readonly dryRun: boolean;
  /** Whether the guide is new. */
  readonly created: boolean;
  /** The files that were written, or would be. */
  readonly written: readonly string[];
  readonly changes: readonly StepChange[];
  readonly conflicts: readonly Notice[];
  /** For a linked guide: the blocks that only their author can correct, such as one whose code is gone. */
  readonly unresolved?: readonly Notice[];
  /** The conflicts that `prefer` settled. */
  readonly settled: readonly string[];
  /** The commands whose shown output was refreshed. */
  readonly refreshed: readonly Place[];
  readonly folded: readonly Folding[];
  /** The prose and tabs that the sync left as they were, and that may no longer be true. */
  readonly stale: readonly Stale[];
  /** After `undo`: those of `written` that the sync had made, and that are removed. */
  readonly removed?: readonly string[];
  /** The command to run next, where the guide now has changes that the repo lacks. */
  readonly next?: string;
  /** In a dry run: the change to the guide, as a unified diff. */
  readonly diff?: string;
  readonly warnings: readonly Notice[];
}
