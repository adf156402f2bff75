import { join, posix } from 'node:path';
import picomatch from 'picomatch';
import type { Source } from '../../io/source.js';
import { readWorkingTree } from '../../io/working-tree.js';
import { nameOf, parentOf } from '../../model/files/paths.js';
import { groupBy } from '../../model/groups.js';
import { LIKENESS } from '../../model/likeness.js';
import type { SourceStep } from '../../model/link.js';
import { type Leaf, Tree } from '../../model/tree.js';
import { linesIn, overlapOf } from '../../text/likeness.js';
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

/** Of several files with one number and extension, the one most like the last version is `main`. The others are helpers. */
function pathsOf(names: readonly string[], whole: Tree): Map<string, string> {
  const [paths, latest] = [new Map<string, string>(), new Map<string, Leaf | undefined>()];
  for (const own of groupBy(
    names,
    (name) => `${/^.*?\d+(?=[^/]*$)/.exec(name)?.[0] ?? name} ${posix.extname(name)}`,
  ).values()) {
    const path = `main${posix.extname(own[0])}`;
    const share = (name: string): number => overlapOf(linesIn(whole.leaf(name)), linesIn(latest.get(path))).ofBoth;
    const best = Math.max(...own.map(own.length > 1 ? share : () => 0));
    for (const name of own) {
      const isHelper = best > 0 && share(name) < best * LIKENESS.sideCopy;
      paths.set(name, isHelper ? nameOf(name).replace(/\d+[-_.]?/, '') : path);
    }
    latest.set(path, whole.leaf(own.findLast((name) => paths.get(name) === path)!));
  }
  return paths;
}

/**
 * Each chosen file is a step, and the next version of the one before it that has its extension. So that all versions are
 * one file, the steps call it `main` with that extension. An edit changes the numbered files, and commits nothing.
 */
export function openFiles({ repoPath, patterns, withoutExcluded, files }: SourceSettings): StepSource {
  const whole = withoutExcluded(treeOfFiles(repoPath, patterns, files));
  const all = [...whole.leaves()].map(([path]) => path);
  const names = chooseNames(belowRepo(patterns), 'file', () => all);
  const paths = pathsOf(names, whole);
  const pathOf = (name: string): string => paths.get(name)!;
  const steps: SourceStep[] = [];
  for (const name of names) {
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
