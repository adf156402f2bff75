import { posix } from 'node:path';
import { parentOf, pathWithin } from '../../../model/files/paths.js';
import { Problem } from '../../../model/problem.js';
import { isTree, type Leaf, MODE, type Tree } from '../../../model/tree.js';
import { isPattern, matcherFor } from '../../../model/wildcards.js';
import { requireSafeNames } from '../disk.js';
import { CommandFailure, type Machine } from '../machine.js';
import { inScratch } from '../scratch-paths.js';
import type { Call } from './call.js';

/** Git reads a path by its spelling, and follows no symlink. */
export function projectPath(machine: Machine, spec: string): string {
  const { root, absoluteRoot } = machine.setup;
  if (/^:(?!\/)/.test(spec))
    throw new Problem(`the pathspec ${spec} is not built in`, { hint: 'Name the paths, or use a .gitignore.' });
  const written = spec.startsWith('/')
    ? inScratch(spec, absoluteRoot)
    : spec.startsWith(':/')
      ? `${root}/${spec.slice(2)}`
      : `${machine.folder}/${spec}`;
  const path = spec === '' ? undefined : pathWithin(root, posix.normalize(written ?? '.').replace(/\/$/, ''));
  if (path === undefined)
    throw new CommandFailure(`"${spec}" is outside the project`, { hint: 'Name a path below its root.' });
  requireSafeNames(spec, path.split('/'));
  return path;
}

export function requireNoLinkAbove(machine: Machine, spec: string): void {
  const path = projectPath(machine, spec);
  for (let above = namesFolder(spec) ? path : parentOf(path); above !== ''; above = parentOf(above)) {
    if (machine.project.leaf(above)?.mode === MODE.link)
      throw new CommandFailure(`${spec} is beyond a symlink`, { hint: 'Name the path where it really is.' });
  }
}

function namesFolder(spec: string): boolean {
  return /(^|\/)\.{0,2}$/.test(spec);
}

export function leavesAt(tree: Tree, path: string): [string, Leaf][] {
  const node = tree.get(path);
  return isTree(node) ? [...node.leaves(path && `${path}/`)] : node ? [[path, node]] : [];
}

/** The project paths that a pathspec names in any of the trees. In git's patterns, `*` crosses folders. */
export function matchesOf(machine: Machine, spec: string, trees: readonly Tree[]): string[] {
  const path = projectPath(machine, spec);
  const holds = (tree: Tree): boolean => (namesFolder(spec) ? isTree(tree.get(path)) : tree.get(path) !== undefined);
  if (trees.some((tree) => holds(tree) && !tree.isEmpty)) return [path];
  if (!isPattern(spec) || namesFolder(spec)) return [];
  const matches = matcherFor(path);
  return [...new Set(trees.flatMap((tree) => leavesAt(tree, '').flatMap(([file]) => (matches(file) ? [file] : []))))];
}

export function noMatch({ name }: Call, spec: string): CommandFailure {
  return new CommandFailure(`${name}: ${spec} matches no file that git can take`, {
    hint: 'Check the path, and the folder that the guide is in at this point. A new file needs git add first.',
  });
}

/** Each pathspec must match something. */
export function pathsFor(call: Call, specs: readonly string[], trees: readonly Tree[]): string[] {
  return specs.flatMap((spec) => {
    const found = matchesOf(call.machine, spec, trees);
    if (found.length === 0) throw noMatch(call, spec);
    return found;
  });
}

export function filesAt(paths: readonly string[], trees: readonly Tree[]): string[] {
  return [...new Set(paths.flatMap((path) => trees.flatMap((tree) => leavesAt(tree, path).map(([file]) => file))))];
}
