import { LIMITS } from '../../model/limits.js';
import { cached } from '../../model/memo.js';
import { Problem } from '../../model/problem.js';
import { isTree, type Tree } from '../../model/tree.js';

/**
 * Refuses commits with too many files. A few small objects can spell billions, by naming one folder
 * many times. Counting opens every tree, so it starts only when a folder is met under a second path.
 */
export class TreeSizes {
  private readonly roots: { commit: string; tree: Tree }[] = [];
  private readonly sizes = new Map<Tree, number>();
  private hasSharedFolder = false;
  private isCounting = false;

  addRoot(commit: string, tree: Tree): void {
    this.roots.push({ commit, tree });
  }

  noteSharedFolder(): void {
    this.hasSharedFolder = true;
  }

  requireWithinLimits(): void {
    if (!this.hasSharedFolder || this.isCounting) return;
    this.isCounting = true;
    try {
      for (let root; (root = this.roots.at(-1)); this.roots.pop()) {
        if (this.sizeOf(root.tree, 0) <= LIMITS.treeEntries) continue;
        throw new Problem(`commit ${root.commit} is over the limit of ${LIMITS.treeEntries} files and folders`, {
          hint: 'Check where the history came from, or start after that commit with --from.',
        });
      }
    } finally {
      this.isCounting = false;
    }
  }

  private sizeOf(tree: Tree, depth: number): number {
    if (depth > LIMITS.pathDepth) throw tooDeep();
    return cached(this.sizes, tree, () =>
      tree.entries.reduce((size, { node }) => size + 1 + (isTree(node) ? this.sizeOf(node, depth + 1) : 0), 0),
    );
  }
}

export function tooDeep(): Problem {
  return new Problem(`the repo has a path over the limit of ${LIMITS.pathDepth} folders`, {
    hint: 'Use a flatter layout, or start after the commits that have it with --from.',
  });
}
