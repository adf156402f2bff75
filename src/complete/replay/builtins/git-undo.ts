// Taking back what is not committed yet.
import { asCheckedOut } from '../../../model/attributes/conversion.js';
import { isTree, type Leaf, MODE, type Tree } from '../../../model/tree.js';
import { CommandFailure, type Machine } from '../machine.js';
import { isUnchanged } from '../staging.js';
import { type Call, offTheLine, readOptions } from './call.js';
import { removeWithEmptyFolders, requireSameKind } from './git-index.js';
import { filesAt, matchesOf, pathsFor } from './pathspec.js';

const NO_WAY_BACK = 'Show the earlier text in a file block.';

interface Restoring {
  /** A commit. Without it, the files come from the index. */
  readonly source?: string;
  readonly staged?: boolean;
  readonly worktree?: boolean;
  /** Whether files that the source lacks stay, as with `git checkout`. */
  readonly overlays?: boolean;
}

function requireHead(call: Call, revision: string): Tree {
  const { machine } = call;
  if (!/^(HEAD|@)$/.test(revision) || machine.branches.behindAt !== undefined)
    throw offTheLine(call, 'a guide can only go back to its last commit', NO_WAY_BACK);
  return machine.committed;
}

export function requireCommit({ machine, name }: Call): void {
  if (machine.steps === 0 && machine.committed.isEmpty)
    throw new CommandFailure(`${name}: nothing is committed yet`, { hint: 'Use git rm, or rm.' });
}

function copyToIndex(machine: Machine, files: readonly string[], source: Tree): void {
  for (const file of files) if (!isTree(source.get(file))) machine.index = machine.index.set(file, source.leaf(file));
}

/** Git leaves a file alone that has no changes. */
function checkedOut({ project }: Machine, source: Tree, file: string, leaf: Leaf): Leaf {
  const onDisk = project.leaf(file);
  return onDisk && isUnchanged(project, file, leaf) ? onDisk : asCheckedOut(source, file, leaf);
}

function copyToDisk(machine: Machine, files: readonly string[], source: Tree): void {
  for (const file of files) requireSameKind(machine, file);
  for (const file of files) {
    const leaf = source.leaf(file);
    if (!leaf && machine.project.leaf(file)) removeWithEmptyFolders(machine, file);
    else if (leaf && leaf.mode !== MODE.submodule)
      machine.project = machine.project.put(file, checkedOut(machine, source, file, leaf));
  }
}

export function restorePaths(call: Call, specs: readonly string[], how: Restoring): void {
  const { machine } = call;
  const { source: revision, staged = false, worktree = true, overlays = false } = how;
  const head = requireHead(call, revision ?? 'HEAD');
  const source = revision === undefined ? machine.index : head;
  if (revision !== undefined) requireCommit(call);
  const trees = overlays ? [source] : [machine.index, source];
  const files = filesAt(pathsFor(call, specs, trees), trees);
  if (worktree) copyToDisk(machine, files, source);
  if (staged) copyToIndex(machine, files, source);
}

export function restore(call: Call): void {
  const options = readOptions(call, 'S|staged W|worktree s|source= q|quiet', 1);
  const staged = options.has('S');
  const source = options.values('s')[0] ?? (staged ? 'HEAD' : undefined);
  restorePaths(call, options.operands, { source, staged, worktree: options.has('W') || !staged });
}

export function resetHard(call: Call): void {
  const { machine } = call;
  const head = requireHead(call, 'HEAD');
  copyToDisk(machine, filesAt([''], [machine.index, head]), head);
  machine.index = head;
}

export function reset(call: Call): void {
  const { machine, args } = call;
  const options = readOptions(call, 'hard mixed soft q|quiet');
  const [first = 'HEAD', ...others] = options.operands;
  const trees = [machine.index, machine.committed];
  const isPath = args.includes('--')
    ? args[args.indexOf('--') + 1] === first
    : matchesOf(machine, first, trees).length > 0;
  const head = requireHead(call, isPath ? 'HEAD' : first);
  const specs = isPath ? options.operands : others;
  if (specs.length > 0 && (options.has('hard') || options.has('soft')))
    throw new CommandFailure('git reset takes no path with --hard or --soft', { hint: 'Use git restore.' });
  if (options.has('hard')) resetHard(call);
  else if (specs.length > 0) {
    const paths = specs.flatMap((spec) => matchesOf(machine, spec, trees));
    copyToIndex(machine, filesAt(paths, trees), head);
  } else if (!options.has('soft')) machine.index = head;
}
