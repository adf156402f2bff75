import { join, posix } from 'node:path';
import { DISK } from '../../io/source.js';
import { foldersBelow, readWorkingTree } from '../../io/working-tree.js';
import { changesBetween } from '../../model/changes.js';
import { isSafePath, joinPath } from '../../model/files/paths.js';
import { Problem } from '../../model/problem.js';
import { chained } from '../../model/target.js';
import { isTree, Tree } from '../../model/tree.js';
import { chooseNames } from './names.js';
import type { SourceSettings, StepSource } from './source.js';

function chooseFolders(repoPath: string, patterns: readonly string[]): string[] {
  const plain = patterns.map((pattern) => posix.normalize(pattern).replace(/(?<=.)\/$/, ''));
  const outside = plain.find((pattern) => pattern !== '.' && !isSafePath(pattern));
  if (outside)
    throw new Problem(`the folder ${outside} is not below the repo`, {
      hint: 'Give "steps" paths that start from "repo".',
    });
  return chooseNames(plain, 'folder', (pattern) => foldersBelow(repoPath, pattern)).map((name) =>
    name === '.' ? '' : name,
  );
}

/** The paths whose change is a change of the steps. */
export function filesOfFolders(repoPath: string, patterns: readonly string[]): string[] {
  return [...readWorkingTree(repoPath, chooseFolders(repoPath, patterns), DISK).leaves()].map(([path]) =>
    join(repoPath, path),
  );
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
