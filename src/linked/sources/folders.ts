import { join } from 'node:path';
import type { Config } from '../../io/config/schema.js';
import { DISK } from '../../io/source.js';
import { foldersBelow, readWorkingTree } from '../../io/working-tree.js';
import { changesBetween } from '../../model/changes.js';
import { joinPath } from '../../model/files/paths.js';
import { chained } from '../../model/target.js';
import { isTree, Tree } from '../../model/tree.js';
import { treeOfFiles } from './files.js';
import { belowRepo, chooseNames } from './names.js';
import type { SourceSettings, StepSource } from './source.js';

function chooseFolders(repoPath: string, patterns: readonly string[]): string[] {
  return chooseNames(belowRepo(patterns), 'folder', (pattern) => foldersBelow(repoPath, pattern)).map((name) =>
    name === '.' ? '' : name,
  );
}

/** The paths whose change is a change of the steps. Git's refs tell of the other layouts. */
export function filesOfSteps(repoPath: string, steps: Config['steps']): string[] {
  const tree =
    steps && 'folders' in steps
      ? readWorkingTree(repoPath, chooseFolders(repoPath, [steps.folders].flat()), DISK)
      : steps && 'files' in steps
        ? treeOfFiles(repoPath, [steps.files].flat(), DISK)
        : Tree.EMPTY;
  return [...tree.leaves()].map(([path]) => join(repoPath, path));
}

/** Each chosen folder of the working tree is a step. An edit changes its files, and commits nothing. */
export function openFolders({ repoPath, patterns, withoutExcluded, files }: SourceSettings): StepSource {
  const folders = chooseFolders(repoPath, patterns);
  const readTrees = (withSymlinks: boolean): Tree[] => {
    const whole = withoutExcluded(readWorkingTree(repoPath, folders, files, withSymlinks));
    return folders
      .map((folder) => whole.get(folder))
      .map((node) => (isTree(node) ? withoutExcluded(node) : Tree.EMPTY));
  };
  const steps = chained(
    Tree.EMPTY,
    readTrees(false).map((tree, at) => {
      const name = folders[at] || '.';
      return { name, message: name, tags: [], tree };
    }),
  );
  return {
    ...{ layout: 'folders', steps, hasCopies: true },
    treesWithSymlinks: () => readTrees(true),
    plan: (trees) => ({
      writes: steps.flatMap((step, at) =>
        changesBetween(step.tree, trees[at]).map(({ path, before, after }) => ({
          path: join(repoPath, joinPath(folders[at], path)),
          bytes: after?.blob.bytes,
          was: before?.blob.bytes,
          mode: !before && after?.mode === '100755' ? 0o755 : undefined,
        })),
      ),
    }),
  };
}
