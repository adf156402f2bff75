import type { Range } from './format.js';
import type { LockedInclude } from './include.js';
import type { Lost } from './lock.js';
import type { MadeRefs } from './made-refs.js';
import type { Step } from './step.js';

export const LAYOUTS = ['commits', 'tags', 'branches', 'folders', 'files'] as const;
/** How a repo keeps its steps. */
export type Layout = (typeof LAYOUTS)[number];

/** A step of a linked guide's repo. */
export interface SourceStep extends Step {
  /** Its commit id, tag, branch, folder or file. */
  readonly name: string;
  /** The author's date, which outlasts a rebase. */
  readonly date?: string;
  /** Where the steps are numbered files: for each path of its tree, the file that has that content. */
  readonly realPaths?: ReadonlyMap<string, string>;
}

/** A diff shows two texts: `old` is its removed and unchanged lines. Any other block has only `new`. */
export type DiffSide = 'new' | 'old';

/** Lines `start` to `end` of a block, and the unbroken range of a file that they show. */
export interface Piece extends Range {
  readonly side: DiffSide;
  /** Counted from 0. */
  readonly step: number;
  readonly path: string;
  /** The start of the file's blob id. While it is the same, the file need not be read. Empty once its step is gone. */
  readonly blob: string;
  /** Where `lines` start in the file, counted from 0. */
  readonly line: number;
  readonly lines: readonly string[];
  /** The lines around them, by which they are found again when the old file is lost. */
  readonly above: readonly string[];
  readonly below: readonly string[];
  /** Whether the file has the same lines in another place, which then is no sign that they have moved. */
  readonly repeats?: boolean;
  /** In branches and folders: how many of the next steps have the same lines. */
  readonly copies?: number;
}

/** A block as it was when both sides last agreed. */
export interface Link {
  readonly text: readonly string[];
  /** Its `file=` and `step=` attributes. When they change, the block is linked anew. */
  readonly pin?: string;
  /** A fingerprint of the prose above it, which tells an edited block from a pasted copy of its old text. */
  readonly prose?: string;
  readonly pieces: readonly Piece[];
}

/** A block whose code stands in several places, none of which fits better than another. */
export interface Tie extends Omit<Link, 'pieces'> {
  readonly places: readonly (readonly Piece[])[];
}

/** Any other block is only its text's fingerprint, which tells it from a new block. */
export type LockedBlock = Link | Tie | string;

/** Lines of the repo that a block has too, outside its pieces. */
export type WatchedRange = Omit<Piece, 'side' | 'start' | 'end'>;

export interface LockedStep {
  readonly name: string;
  readonly subject?: string;
  readonly date?: string;
  /** For a step that corrects earlier ones, whose blocks show the corrected code: the number of the first it may correct. */
  readonly foldedFrom?: number;
  /** For branches and folders: the blob id of each file that differs from the step before, or null for none. */
  readonly files?: Readonly<Record<string, string | null>>;
}

/** The lock of a linked guide. */
export interface LinkLock {
  readonly layout: Layout;
  readonly branch?: string;
  readonly from?: string;
  readonly steps: readonly LockedStep[];
  /** In reading order. */
  readonly blocks: readonly LockedBlock[];
  readonly watched?: readonly WatchedRange[];
  /** The blocks that includes fill in, in reading order. */
  readonly includes?: readonly LockedInclude[];
  /** Fingerprints of the commits that the steps are, and were before. A repo at an earlier one is behind. */
  readonly states: readonly string[];
  readonly refs?: MadeRefs;
  readonly lost?: Lost;
}

export const BLOB_DIGITS = 12;

/** Why a block has no link. */
export interface Unlinked {
  readonly reason: 'skip' | 'shell' | 'include' | 'no match' | 'tie' | 'attribute';
  /** Present where the author may want to act. */
  readonly message?: string;
  readonly hint?: string;
  /** The place that came nearest, with the share of the block's words that it has. All count from 1. */
  readonly nearest?: {
    readonly path: string;
    readonly step: number;
    readonly stepName: string;
    readonly line: number;
    readonly share: number;
  };
}
