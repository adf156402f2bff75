import { withLf } from '../../model/attributes/conversion.js';
import { type Change, changesBetween } from '../../model/changes.js';
import { foldersAbove } from '../../model/files/paths.js';
import { Refusal, someOf } from '../../model/problem.js';
import { type Leaf, MODE, sameLeaf, type Tree } from '../../model/tree.js';
import { statOf } from '../files.js';
import { fileAbove, native, readLeaf, readNames, requireSafeName } from '../folder.js';
import { type CheckoutPlan, type IndexEntry, refHasMoved } from './backend.js';
import { branchCheckedOutIn, type Location, requireIdle } from './location.js';
import { nextRefFor } from './refs.js';
import type { Repository } from './repository.js';

/** Git may have checked the file out with CRLF, or on a file system with no modes. */
function holds(found: Leaf | undefined, leaf: Leaf | undefined): boolean {
  if (!found || !leaf) return !found && !leaf;
  return found.blob.id === leaf.blob.id || withLf(found.blob).id === leaf.blob.id;
}

/** A kill or a full disk stops a write at a multiple of this many bytes. */
const BLOCK = 512;

/** Whether the file is what git leaves when it is stopped while it writes this one. */
function isCutOff({ mode, blob }: Leaf, whole: Leaf | undefined): boolean {
  if (!whole || whole.mode === MODE.submodule || mode === MODE.link || blob.bytes.length % BLOCK !== 0) return false;
  const [start, all] = [blob, whole.blob].map(({ bytes }) => bytes.toString('latin1').replaceAll('\r', ''));
  return all.startsWith(start);
}

/** All that is no folder, below one: also what no tree can hold, such as a nested repo or a socket. */
function filesBelow(folder: string, prefix: string): string[] {
  return readNames(folder).flatMap((name) =>
    name !== '.git' && statOf(native(`${folder}/${name}`))?.isDirectory()
      ? filesBelow(`${folder}/${name}`, `${prefix}/${name}`)
      : [`${prefix}/${name}`],
  );
}

function isInTheWayOf(tree: Tree, path: string): boolean {
  return foldersAbove(path).some((folder) => tree.leaf(folder)) || tree.get(path) !== undefined;
}

/**
 * Finds what stands in the way of taking a working tree from one tree to another. It is stricter than git in sparing
 * ignored files. An interrupted checkout can be done again: a file that has its new content already is no obstacle, and
 * nor is one that git left half written.
 */
export class Checkout {
  /** Tracked files with uncommitted work that the checkout would overwrite. */
  readonly edited: Change[] = [];
  /** Those of them that have a version of their own in the index. */
  readonly staged: Change[] = [];
  readonly untracked: string[] = [];
  private readonly paths: string[];
  private readonly discarded: string[] = [];
  private readonly wasInterrupted: boolean;
  private readonly branch: string | undefined;

  constructor(
    private readonly repository: Repository | undefined,
    private readonly worktree: Required<Location>,
    private readonly before: Tree,
    private readonly after: Tree,
  ) {
    const changes = changesBetween(before, after);
    const index =
      changes.length > 0 && repository ? repository.backend.readIndex(worktree) : new Map<string, IndexEntry>();
    const branch = (this.branch = repository?.branchFor(branchCheckedOutIn(worktree)));
    this.wasInterrupted = repository?.refs.has(nextRefFor(branch)) ?? false;
    this.paths = changes.map(({ path }) => path);
    if (changes.length > 0) repository?.backend.requireCheckout?.(after, this.paths);
    for (const change of changes) this.inspect(change, index.get(change.path));
    // A staged file that has left the disk may still stand where the new tree has a folder, or below a file.
    for (const [path, entry] of index) {
      if (before.leaf(path) || after.leaf(path) || !isInTheWayOf(after, path)) continue;
      this.edited.push({ path, after: repository!.leafOf(entry) });
      this.discarded.push(path);
    }
    // What was committed since the repo was opened looks like uncommitted work.
    const ref = `refs/heads/${branch}`;
    if (repository && this.edited.length > 0 && repository.backend.resolve(ref) !== repository.refs.get(ref))
      throw refHasMoved(ref);
  }

  /** `from` and `to` are the commits of the two trees. */
  apply(from: string | undefined, to: string): void {
    this.requireAsInspected();
    // A folder can go only after its files.
    const discarded = this.discarded
      .toSorted()
      .reverse()
      .map((path) => {
        const leaf = this.before.leaf(path);
        return [path, leaf && { mode: leaf.mode, id: this.repository!.storedId(leaf.blob)! }] as const;
      });
    this.checkOut({ from, to, trees: [this.before, this.after], discarded });
  }

  /** Goes back, after `apply` with the same commits. */
  undo(from: string | undefined, to: string): void {
    this.checkOut({ from: to, to: from, trees: [this.after, this.before], discarded: [] });
  }

  private checkOut(plan: Omit<CheckoutPlan, 'worktree' | 'paths'>): void {
    const { repository, worktree, paths } = this;
    if (paths.length > 0) repository!.backend.checkOut({ ...plan, worktree, paths });
  }

  /** Storing the commits takes time, in which someone may have saved a file or switched branches. */
  private requireAsInspected(): void {
    requireIdle(this.worktree, this.branch);
    const stateOf = ({ branch, edited, staged, untracked }: Checkout): string =>
      JSON.stringify([branch, untracked, [...edited, ...staged].map(({ path, after }) => [path, after?.blob.id])]);
    const now = new Checkout(this.repository, this.worktree, this.before, this.after);
    if (stateOf(now) === stateOf(this)) return;
    const paths = [...now.edited.map(({ path }) => path), ...now.untracked];
    const work = paths.length > 0 ? `: it has work in ${someOf(paths)}` : '';
    throw new Refusal(`the repo's working tree changed while the command ran, so it was left alone${work}`, {
      hint: 'Run the command again.',
    });
  }

  private inspect({ path, before: old, after: now }: Change, entry: IndexEntry | undefined): void {
    const { before, worktree } = this;
    path.split('/').forEach(requireSafeName);
    const [target, blocker] = [`${worktree.workDir}/${path}`, fileAbove(worktree.workDir, path)];
    const stats = blocker === undefined ? statOf(native(target)) : undefined;
    if (now && blocker !== undefined && !before.leaf(blocker)) this.untracked.push(blocker);
    if (now && now.mode !== MODE.submodule && stats?.isDirectory())
      for (const inner of filesBelow(target, path)) if (!before.leaf(inner)) this.untracked.push(inner);
    const inIndex = entry && this.repository!.leafOf(entry);
    const isStaged = ![old, now].some((leaf) => sameLeaf(inIndex, leaf));
    const isOwn = stats !== undefined && !stats.isDirectory() && (!entry || entry.isModified);
    const found = isOwn || isStaged ? stats && readLeaf(target, stats) : undefined;
    const isLeftOver = (leaf: Leaf): boolean =>
      holds(leaf, now) || (this.wasInterrupted && [old, now].some((whole) => isCutOff(leaf, whole)));
    const isSafe = !isOwn || (found !== undefined && isLeftOver(found));
    if (!isSafe && (!found || (!old && !entry))) this.untracked.push(path);
    else if (!isSafe || isStaged) this.edited.push({ path, after: found });
    if (isStaged && entry) this.staged.push({ path, after: inIndex });
    // Git goes from the old tree to the new one, and stumbles over a path that has gone part of the way.
    const isFolderAlready = old !== undefined && old.mode !== MODE.submodule && stats?.isDirectory();
    if (isOwn || isFolderAlready || !sameLeaf(inIndex, old)) this.discarded.push(path);
  }
}

/** Tracked files that differ from the tip, in the index or on the disk. */
export function uncommittedIn(repository: Repository, worktree: Required<Location>, tip: Tree): string[] {
  const index = repository.backend.readIndex(worktree);
  const removed = [...tip.leaves()].flatMap(([path]) => (index.has(path) ? [] : [path]));
  const changed = [...index].filter(
    ([path, entry]) =>
      (entry.isModified && entry.mode !== MODE.submodule) || !sameLeaf(repository.leafOf(entry), tip.leaf(path)),
  );
  return [...changed.map(([path]) => path), ...removed];
}
