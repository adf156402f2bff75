import type { Blob, ObjectType } from '../../model/blob.js';
import type { Change } from '../../model/changes.js';
import { LIMITS } from '../../model/limits.js';
import { shownRef } from '../../model/made-refs.js';
import { Problem, Refusal } from '../../model/problem.js';
import type { Mode, Tree } from '../../model/tree.js';
import type { Location } from './location.js';

// All that repo-builder asks of git. The git program answers wherever it is installed, and isomorphic-git elsewhere.

export interface GitObject {
  readonly type: ObjectType;
  readonly bytes: Buffer;
}

export interface Ref {
  readonly id: string;
  /** The ref that a symbolic one stands for. */
  readonly target?: string;
}

export interface RefUpdate {
  readonly ref: string;
  /** Undefined deletes the ref. Where it equals `old`, the ref is only locked and compared. */
  readonly id: string | undefined;
  /** What it must hold now; undefined where it must not exist. */
  readonly old: string | undefined;
}

/** A commit to write. A parent is a commit id, or the index of an earlier commit of the same list. */
export interface NewCommit {
  readonly parents: readonly (string | number)[];
  readonly tree: Tree;
  /** From the first parent's tree to `tree`. */
  readonly changes: readonly Change[];
  readonly author: string;
  readonly committer: string;
  readonly message: string;
}

/** A file in the index. */
export interface IndexEntry {
  readonly mode: Mode;
  readonly id: string;
  /** Whether the working tree has another content for it, or lacks it. */
  readonly isModified: boolean;
}

export interface Identities {
  /** As `Name <email>`. Absent where git knows none. */
  readonly author?: string;
  readonly committer?: string;
  /** Whether new commits are signed. */
  readonly signs: boolean;
}

export interface CheckoutPlan {
  readonly worktree: Required<Location>;
  /** The commit that is checked out, and the one to check out. Undefined stands for no files. */
  readonly from: string | undefined;
  readonly to: string | undefined;
  /** The files of those two. */
  readonly trees: readonly [from: Tree, to: Tree];
  /** Every path at which the two differ. */
  readonly paths: readonly string[];
  /** Those whose file and index entry may be thrown away first, with the entry that `from` has. */
  readonly discarded: readonly (readonly [path: string, entry?: Omit<IndexEntry, 'isModified'>])[];
}

export interface GitBackend {
  /** Every ref, by its full name. */
  refs(): Map<string, Ref>;
  /** The commit that a revision such as `HEAD~3` means. */
  resolve(revision: string): string | undefined;
  /** A commit and its first parents, up to `most`. */
  firstParents(tip: string, most: number): string[];
  /** The trees or the small blobs below some objects, so that they can be read in batches. It may leave any out. */
  objectsBelow(ids: readonly string[], type: 'tree' | 'blob'): string[];
  /** Leaves out the objects that the repo does not have. */
  read(ids: readonly string[]): Map<string, GitObject>;
  identities(): Identities;
  /** Gives each commit's id. `storedId` gives the id of a blob that the repo has already. No ref is changed. */
  writeCommits(commits: readonly NewCommit[], storedId: (blob: Blob) => string | undefined, signs: boolean): string[];
  writeTag(bytes: Buffer): string;
  readIndex(worktree: Required<Location>): Map<string, IndexEntry>;
  /** Refuses, before anything is written, to check out these paths of a tree if it would get them wrong. */
  requireCheckout?(tree: Tree, paths: readonly string[]): void;
  checkOut(plan: CheckoutPlan): void;
  /** Locks the refs, does the work, and then changes them all. If anything fails, it changes none. */
  updateRefs(updates: readonly RefUpdate[], reason: string, work?: () => void): Promise<void>;
  /** Notes follow their commits, as in a rebase. It comes before the refs move: after that, no run knows the pairs. */
  copyNotes(rewritten: ReadonlyMap<string, string>, committer: string): void;
  /** Repacks a repo of many packs, as git's own commands do. */
  tidyUp(): void;
}

export interface BackendKind {
  open(location: Location): GitBackend;
  /** Makes a repo with no commits, with this folder as its working tree. */
  init(folder: string, branch: string): void;
  /** The user as git knows them outside any repo. */
  identities(): Identities;
}

export function lockIsHeld(...paths: string[]): Refusal {
  const [verb, files] = paths.length > 1 ? ['exist', 'those files'] : ['exists', 'that file'];
  return new Refusal(`git is at work in the repo: ${paths.join(', ')} ${verb}`, {
    hint: `Run the command again when git has ended. If no git is running, one was killed: delete ${files}.`,
  });
}

export function refHasMoved(ref: string): Refusal {
  return new Refusal(`the ${shownRef(ref)} moved while the command ran, so it was left alone`, {
    hint: 'Run the command again.',
  });
}

export function tooLarge(): Problem {
  return new Problem(`a git object is over the limit of ${LIMITS.readBytes >> 20} MiB`, {
    hint: 'Leave its file out with "exclude".',
  });
}

export function hasUnmergedFiles(): Problem {
  return new Problem("the repo's index holds unmerged files", { hint: 'Resolve them with git first.' });
}
