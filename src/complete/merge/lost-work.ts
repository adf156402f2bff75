import { changesBetween } from '../../model/changes.js';
import type { Leaf, Tree } from '../../model/tree.js';
import { countsOf } from '../../text/line-likeness.js';
import { type Sides, textOf } from './file-merge.js';

// A check of the merge that knows nothing of steps, so that it also sees steps that were paired wrongly.

/** A file's lines. What has none, or is not text, counts as one line: its id. */
function linesOf(leaf: Leaf | undefined): string[] {
  if (!leaf) return [];
  const lines = (textOf(leaf) ?? '').split('\n').map((line) => line.trim());
  return lines.some(Boolean) ? lines.filter(Boolean) : [leaf.blob.id];
}

/** A file with lines that both sides end with, and that the merge lacks. Lines may have gone to other files. */
export function findLostWork(last: Sides<Tree>, merged: Tree): string | undefined {
  if (merged.id === last.guide.id || merged.id === last.repo.id) return undefined;
  const trees = [last.base, last.guide, last.repo, merged];
  const paths = new Set(trees.flatMap((tree) => changesBetween(tree, merged).map(({ path }) => path)));
  const [base, guide, repo, result] = trees.map((tree) => {
    const counts = countsOf([...paths].flatMap((path) => linesOf(tree.leaf(path))));
    return (line: string): number => counts.get(line) ?? 0;
  });
  // Each side may have removed another copy of the same line.
  const isLost = (line: string): boolean =>
    result(line) < Math.min(guide(line), repo(line), guide(line) + repo(line) - base(line));
  return [...paths].find((path) => linesOf(last.guide.leaf(path)).some(isLost));
}
