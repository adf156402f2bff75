// The library's own checkout ignores .gitattributes and cannot be told which edits to spare, so it writes only the index.
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { asCheckedOut } from '../../../model/attributes/conversion.js';
import { Blob } from '../../../model/blob.js';
import { Refusal, someOf } from '../../../model/problem.js';
import { type Leaf, MODE } from '../../../model/tree.js';
import { tidy } from '../../cleanup.js';
import { statOf } from '../../files.js';
import { createLeaf, fileAbove, leafBelow, removeLeaf } from '../../folder.js';
import type { CheckoutPlan, IndexEntry } from '../backend.js';
import type { GitConfig } from './config.js';
import { removeEmptyAbove, removeEmptyAt } from './empty-folders.js';
import type { IndexChanges } from './library.js';
import { withLocks } from './locks.js';
import { readIndex, storedBlob } from './read-index.js';
import { ask } from './thread.js';

function inTheWay(paths: readonly string[]): Refusal {
  return new Refusal(`${someOf(paths)} changed while the command ran`, { hint: 'Run the command again.' });
}

/** The plan was made before the index was locked. */
function requireAsPlanned({ worktree, trees, paths, discarded }: CheckoutPlan, index: Map<string, IndexEntry>): void {
  const spent = new Set(discarded.map(([path]) => path));
  const changed = paths.filter((path) => {
    const entry = index.get(path);
    if (spent.has(path)) return false;
    if (entry && !trees.some((tree) => tree.leaf(path)?.blob.id === entry.id)) return true;
    return (entry?.isModified ?? true) && leafBelow(worktree.workDir, path) !== undefined;
  });
  if (changed.length > 0) throw inTheWay(changed);
}

function remove(workDir: string, path: string): void {
  if (fileAbove(workDir, path) !== undefined) return;
  removeLeaf(workDir, path);
  // A submodule's folder goes only if it is empty.
  tidy(() => fs.rmdirSync(join(workDir, path)));
  removeEmptyAbove(workDir, path);
}

function create(workDir: string, path: string, leaf: Leaf): fs.Stats {
  const [target, blocker] = [join(workDir, path), fileAbove(workDir, path)];
  // Where case is ignored, a symlink of this same checkout can stand for a folder above.
  if (blocker !== undefined) throw inTheWay([blocker]);
  fs.mkdirSync(dirname(target), { recursive: true });
  if (leaf.mode !== MODE.submodule) removeEmptyAt(target);
  try {
    if (leaf.mode !== MODE.submodule || !statOf(target)) createLeaf(target, leaf);
  } catch (error) {
    // Half a file would be taken for the user's own work.
    tidy(() => removeLeaf(workDir, path));
    throw error;
  }
  return fs.lstatSync(target);
}

export function checkOut(plan: CheckoutPlan, config: GitConfig): void {
  const { worktree, trees, discarded } = plan;
  const [, tree] = trees;
  const { gitDir, commonDir, workDir } = worktree;
  const paths = new Set([...plan.paths, ...discarded.map(([path]) => path)]);
  const hasLinks = config.isOn('core.symlinks', true);
  // All is read first, so that a missing object leaves the files alone.
  const files = [...paths].flatMap((path) => {
    const leaf = tree.leaf(path);
    if (!leaf) return [];
    const blob = leaf.mode === MODE.submodule ? leaf.blob : Blob.of(storedBlob(commonDir, leaf.blob.id).bytes);
    const isPlain = leaf.mode === MODE.link && !hasLinks;
    return { path, leaf, written: isPlain ? { mode: MODE.file, blob } : asCheckedOut(tree, path, { ...leaf, blob }) };
  });
  withLocks(gitDir, ['index'], () => {
    const index = readIndex(worktree, config);
    requireAsPlanned(plan, index);
    for (const path of paths)
      if (tree.leaf(path)) removeLeaf(workDir, path);
      else remove(workDir, path);
    const added: IndexChanges['added'] = files.map(({ path, leaf, written }) => ({
      filepath: path,
      oid: leaf.blob.id,
      stats: { ...create(workDir, path, written), mode: parseInt(leaf.mode, 8) },
    }));
    const modified = [...index].flatMap(([path, { isModified }]) => (isModified ? path : []));
    ask('changeIndex', gitDir, { removed: [...paths].filter((path) => index.has(path)), added, modified });
  });
}
