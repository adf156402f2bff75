import { join, posix } from 'node:path';
import picomatch from 'picomatch';
import type { Source } from '../../io/source.js';
import { readWorkingTree } from '../../io/working-tree.js';
import { parentOf } from '../../model/files/paths.js';
import type { SourceStep } from '../../model/link.js';
import { Tree } from '../../model/tree.js';
import { belowRepo, chooseNames } from './names.js';
import type { SourceSettings, StepSource } from './source.js';

/** The folders of the working tree that the patterns can match in. */
export function treeOfFiles(repoPath: string, patterns: readonly string[], source: Source): Tree {
  const folders = belowRepo(patterns).map((pattern) => {
    const { base, isGlob } = picomatch.scan(pattern);
    return isGlob ? base : parentOf(pattern);
  });
  return readWorkingTree(repoPath, [...new Set(folders)], source);
}

/**
 * Each chosen file is a step, and the next version of the one before it that has its extension. So that all versions are
 * one file, the steps call it `main` with that extension. An edit changes the numbered files, and commits nothing.
 */
export function openFiles({ repoPath, patterns, withoutExcluded, files }: SourceSettings): StepSource {
  const whole = withoutExcluded(treeOfFiles(repoPath, patterns, files));
  const all = [...whole.leaves()].map(([path]) => path);
  const pathOf = (name: string): string => `main${posix.extname(name)}`;
  const steps: SourceStep[] = [];
  for (const name of chooseNames(belowRepo(patterns), 'file', () => all)) {
    const { tree: parent = Tree.EMPTY, realPaths: before = [] } = steps.at(-1) ?? {};
    const [tree, realPaths] = [parent.set(pathOf(name), whole.leaf(name)), new Map(before).set(pathOf(name), name)];
    steps.push({ name, message: name, tags: [], parent, tree, realPaths });
  }
  return {
    ...{ layout: 'files', steps, hasCopies: true },
    plan: (trees) => ({
      writes: steps.flatMap(({ name }) => {
        // An edit may begin at any step that has this version.
        const last = steps.findLastIndex(({ realPaths }) => realPaths!.get(pathOf(name)) === name);
        const [was, bytes] = [whole.leaf(name)!.blob.bytes, trees[last].leaf(pathOf(name))?.blob.bytes];
        return !bytes || bytes.equals(was) ? [] : { path: join(repoPath, name), bytes, was };
      }),
    }),
  };
}
