import fs from 'node:fs';
import { objectId } from '../../model/blob.js';
import { type Change, changesBetween } from '../../model/changes.js';
import { parentOf } from '../../model/paths.js';
import { decodeBytes } from '../../model/raw-bytes.js';
import { type Leaf, MODE, type Tree } from '../../model/tree.js';
import { tidy } from '../cleanup.js';
import { codeOf, draftPathFor, failureAt, removeFile, statOf } from '../files.js';
import { createLeaf, native, readLeaf, requireSafeName } from '../folder.js';
import { withDrafts } from './drafts.js';
import {
  entryFor,
  type IndexEntry,
  leafOf,
  markIfRacy,
  matchesLeaf,
  matchesStats,
  readIndex,
  writeIndex,
} from './index-file.js';
import type { Location } from './location.js';

/** Git may have checked the file out with CRLF. */
function holds(found: Leaf | undefined, leaf: Leaf | undefined, trustsMode: boolean): boolean {
  if (!found || !leaf) return !found && !leaf;
  if (trustsMode && found.mode !== leaf.mode) return false;
  return (
    found.blob.id === leaf.blob.id ||
    objectId('blob', Buffer.from(found.blob.bytes.toString('latin1').replaceAll('\r\n', '\n'), 'latin1')) ===
      leaf.blob.id
  );
}

/** All that is no folder, below one: also what no tree can hold, such as a nested repo or a socket. */
function filesBelow(folder: string, prefix: string): string[] {
  return fs
    .readdirSync(native(folder), 'buffer')
    .map(decodeBytes)
    .flatMap((name) =>
      name !== '.git' && statOf(native(`${folder}/${name}`))?.isDirectory()
        ? filesBelow(`${folder}/${name}`, `${prefix}/${name}`)
        : [`${prefix}/${name}`],
    );
}

function clashesWith(tree: Tree, path: string): boolean {
  for (let folder = parentOf(path); folder !== ''; folder = parentOf(folder)) if (tree.leaf(folder)) return true;
  return tree.get(path) !== undefined;
}

function putLeaf(target: string, leaf: Leaf, draft: string): void {
  try {
    createLeaf(draft, leaf);
    fs.renameSync(native(draft), native(target));
  } catch (error) {
    tidy(() => removeFile(native(draft)));
    if (codeOf(error) !== 'EXDEV') throw failureAt(error, target);
    // The working tree is on another file system than the repo.
    removeFile(native(draftPathFor(target)));
    putLeaf(target, leaf, draftPathFor(target));
  }
}

/**
 * Takes a working tree and its index from one tree to another. A file that already has its new
 * content is no obstacle, so an interrupted checkout can be done again.
 */
export class Checkout {
  /** Tracked files with uncommitted work that the checkout would overwrite. */
  readonly edited: Change[] = [];
  /** Those of them that have a version of their own in the index. */
  readonly staged: Change[] = [];
  readonly untracked: string[] = [];
  private readonly changes: Change[];
  private readonly index: Map<string, IndexEntry>;

  constructor(
    private readonly worktree: Required<Location>,
    before: Tree,
    after: Tree,
    trustsMode = process.platform !== 'win32',
  ) {
    this.changes = changesBetween(before, after);
    this.index = this.changes.length > 0 ? readIndex(worktree.gitDir) : new Map();
    for (const { path, before: old, after: now } of this.changes) {
      path.split('/').forEach(requireSafeName);
      const blocker = this.fileAbove(path);
      const stats = blocker === undefined ? statOf(native(this.at(path))) : undefined;
      const found = stats && readLeaf(this.at(path), stats);
      if (now && blocker !== undefined && !before.leaf(blocker)) this.untracked.push(blocker);
      if (now && now.mode !== MODE.submodule && stats?.isDirectory())
        for (const inner of filesBelow(this.at(path), path)) if (!before.leaf(inner)) this.untracked.push(inner);
      const entry = this.index.get(path);
      const isSafe = !found || [old, now].some((leaf) => holds(found, leaf, trustsMode));
      const isStaged = ![old, now].some((leaf) => matchesLeaf(entry, leaf));
      const isSpecial = stats && !found && !stats.isDirectory();
      if (isSpecial || (!isSafe && !old && !entry)) this.untracked.push(path);
      else if (!isSafe || isStaged) this.edited.push({ path, after: found });
      if (isStaged && entry) this.staged.push({ path, after: leafOf(entry) });
    }
    // A staged file that has left the disk may still stand where the new tree has a folder, or below a file.
    for (const [path, entry] of this.index) {
      if (before.leaf(path) || after.leaf(path) || !clashesWith(after, path)) continue;
      this.edited.push({ path, after: leafOf(entry) });
      this.changes.unshift({ path });
    }
  }

  get indexPath(): string {
    return `${this.worktree.gitDir}/index`;
  }

  apply(): void {
    if (this.changes.length === 0) return;
    for (const { path } of this.changes.filter(({ after }) => !after)) {
      if (this.fileAbove(path) === undefined && !statOf(native(this.at(path)))?.isDirectory())
        removeFile(native(this.at(path)));
      for (let folder = path; folder !== '' && this.removeIfEmpty(folder);) folder = parentOf(folder);
      this.index.delete(path);
    }
    const indexMs = statOf(this.indexPath)?.mtimeMs ?? 0;
    for (const [path, entry] of this.index) markIfRacy(entry, indexMs, () => statOf(native(this.at(path))));
    withDrafts(this.worktree.commonDir, (drafts) => {
      for (const { path, after } of this.changes) if (after) this.write(path, after, `${drafts}/file`);
      writeIndex(this.worktree.gitDir, this.index, `${drafts}/index`);
    });
  }

  private write(path: string, leaf: Leaf, draft: string): void {
    const target = this.at(path);
    // On a file system that ignores case, an earlier entry may be a symlink with this folder's name.
    if (this.fileAbove(path) !== undefined) requireSafeName(`${path}/..`);
    fs.mkdirSync(native(parentOf(target)), { recursive: true });
    const isFolder = statOf(native(target))?.isDirectory();
    if (leaf.mode !== MODE.submodule) {
      if (isFolder) fs.rmSync(native(target), { recursive: true });
      putLeaf(target, leaf, draft);
    } else if (!isFolder) {
      removeFile(native(target));
      createLeaf(target, leaf);
    }
    this.index.set(path, entryFor(leaf, statOf(native(target))));
  }

  private at(path: string): string {
    return `${this.worktree.workDir}/${path}`;
  }

  /** The file or symlink that stands where the path needs a folder. */
  private fileAbove(path: string): string | undefined {
    for (let end = path.indexOf('/'); end >= 0; end = path.indexOf('/', end + 1)) {
      const stats = statOf(native(this.at(path.slice(0, end))));
      if (!stats?.isDirectory()) return stats && path.slice(0, end);
    }
    return undefined;
  }

  private removeIfEmpty(path: string): boolean {
    try {
      if (this.fileAbove(path) === undefined) fs.rmdirSync(native(this.at(path)));
      return true;
    } catch (error) {
      return codeOf(error) === 'ENOENT';
    }
  }
}

/** Tracked files that differ from the tip. For a notice only: like git status, it trusts timestamps. */
export function uncommittedIn({ gitDir, workDir }: Required<Location>, tip: Tree): string[] {
  const index = readIndex(gitDir);
  const removed = [...tip.leaves()].flatMap(([path]) => (index.has(path) ? [] : [path]));
  const changed = [...index].filter(([path, entry]) => {
    const [leaf, stats] = [tip.leaf(path), statOf(native(`${workDir}/${path}`))];
    if (!matchesLeaf(entry, leaf) || !stats) return true;
    return (
      leaf?.mode !== MODE.submodule &&
      !matchesStats(entry, stats) &&
      !holds(readLeaf(`${workDir}/${path}`, stats), leaf, false)
    );
  });
  return [...changed.map(([path]) => path), ...removed];
}
