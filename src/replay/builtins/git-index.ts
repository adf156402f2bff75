import { Blob } from '../../model/blob.js';
import { parentOf, pathWithin } from '../../model/paths.js';
import { MissingObject, Problem } from '../../model/problem.js';
import { isFile, isTree, type Leaf, MODE, sameLeaf, type Tree } from '../../model/tree.js';
import { resolve } from '../disk.js';
import { isIgnored } from '../ignore-rules.js';
import { CommandFailure, type Machine } from '../machine.js';
import { stagePath } from '../staging.js';
import { type Call, readOptions } from './call.js';
import { move, transfersOf } from './copying.js';

function projectPath(machine: Machine, written: string): string {
  const fromTop = /^:\//.test(written) ? { folder: machine.setup.root } : {};
  const path = pathWithin(
    machine.setup.root,
    resolve(machine, written.replace(/^:\//, './'), { follow: false, ...fromTop }),
  );
  if (path === undefined)
    throw new CommandFailure(`${written} is outside the project`, { hint: 'Name a path below its root.' });
  return path;
}

function leavesAt(tree: Tree, path: string): [string, Leaf][] {
  const node = tree.get(path);
  return isTree(node) ? [...node.leaves(path && `${path}/`)] : node ? [[path, node]] : [];
}

/** The project paths that a pathspec names in any of the trees. In git's patterns, `*` crosses folders. */
export function pathsFor({ machine, name }: Call, spec: string, trees: readonly Tree[]): string[] {
  const path = projectPath(machine, spec);
  if (path === '' || trees.some((tree) => tree.get(path))) return [path];
  const source = path
    .replace(/[.+^${}()|\\]/g, '\\$&')
    .replace(/\*+/g, '.*')
    .replaceAll('?', '.')
    .replace(/\[(?!!?[\w-]+\])/g, '\\[')
    .replaceAll('[!', '[^');
  const pattern = /[*?[]/.test(path) ? new RegExp(`^${source}$`, 's') : undefined;
  const found = pattern
    ? trees.flatMap((tree) => leavesAt(tree, '').flatMap(([file]) => (pattern.test(file) ? [file] : [])))
    : [];
  if (found.length === 0)
    throw new CommandFailure(`${name}: ${spec} matches no file`, {
      hint: 'Check the path, and the folder that the guide is in at this point.',
    });
  return found;
}

function setExecutable(machine: Machine, path: string, change: string | undefined): void {
  for (const [file, leaf] of change ? leavesAt(machine.index, path) : []) {
    if (isFile(leaf))
      machine.index = machine.index.set(file, { ...leaf, mode: change === '+x' ? MODE.executable : MODE.file });
  }
}

export function add(call: Call): void {
  const { machine } = call;
  const options = readOptions(call, 'A|all u|update f|force v|verbose chmod=');
  const specs = options.operands.length === 0 && (options.has('A') || options.has('u')) ? [':/'] : options.operands;
  const how = { takesNew: !options.has('u'), force: options.has('f') };
  for (const spec of specs) {
    for (const path of pathsFor(call, spec, [machine.project, machine.index])) {
      if (!how.force && !/[*?[]/.test(spec) && !machine.index.get(path) && isIgnored(machine.project, path)) {
        throw new CommandFailure(`git add: ${spec} is ignored by a .gitignore`, {
          hint: 'Use git add -f, or leave the path out.',
        });
      }
      machine.index = stagePath(machine.index, machine.project, path, how);
      setExecutable(machine, path, options.values('chmod')[0]);
    }
  }
}

function removeWithEmptyFolders(machine: Machine, path: string): void {
  machine.project = machine.project.put(path, undefined);
  for (
    let folder = parentOf(path);
    folder !== '' && `${machine.setup.root}/${folder}` !== machine.folder;
    folder = parentOf(folder)
  ) {
    const node = machine.project.get(folder);
    if (isTree(node) && node.isEmpty) machine.project = machine.project.put(folder, undefined);
  }
}

export function gitRm(call: Call): void {
  const { machine } = call;
  const options = readOptions(call, 'r f|force cached q|quiet ignore-unmatch', 1);
  const specs = options.operands.filter(
    (spec) => !options.has('ignore-unmatch') || machine.index.get(projectPath(machine, spec)),
  );
  for (const path of specs.flatMap((spec) => pathsFor(call, spec, [machine.index]))) {
    if (isTree(machine.index.get(path)) && !options.has('r'))
      throw new CommandFailure(`git rm: ${path} is a folder`, { hint: 'Use git rm -r.' });
    for (const [file, staged] of leavesAt(machine.index, path)) {
      const onDisk = machine.project.leaf(file);
      const differences = [onDisk, machine.committed.leaf(file)].filter((other) => !sameLeaf(staged, other)).length;
      if (onDisk && !options.has('f') && differences > (options.has('cached') ? 1 : 0)) {
        throw new CommandFailure(`git rm: ${file} has changes that are not committed`, {
          hint: 'Use git rm -f, or rm.',
        });
      }
      machine.index = machine.index.set(file, undefined);
      if (!options.has('cached') && !isTree(machine.project.get(file))) removeWithEmptyFolders(machine, file);
    }
  }
}

export function gitMv(call: Call): void {
  const { machine } = call;
  const options = readOptions(call, 'f|force v|verbose', 2);
  for (const transfer of transfersOf(call, options)) {
    const [from, to] = [transfer.source, transfer.target].map((path) => projectPath(machine, path));
    const staged = machine.index.get(from);
    if (!staged)
      throw new CommandFailure(`git mv: ${transfer.source} is not under version control`, {
        hint: 'Use mv, or git add it first.',
      });
    if (machine.project.get(to) && !options.has('f'))
      throw new CommandFailure(`git mv: ${transfer.target} exists`, { hint: 'Use git mv -f.' });
    move(call, transfer);
    const moved = leavesAt(machine.index, from);
    machine.index = moved.reduce(
      (index, [file, leaf]) => index.set(to + file.slice(from.length), leaf),
      machine.index.set(from, undefined),
    );
  }
}

/** The two uses that a tree needs: a submodule's entry, and a mode. */
export function updateIndex(call: Call): void {
  const { machine } = call;
  const options = readOptions(call, 'add cacheinfo= chmod=');
  for (const info of options.values('cacheinfo')) {
    const [, id, written] = /^160000,([\da-f]{40}),(.+)$/s.exec(info) ?? [];
    if (!id)
      throw new Problem('--cacheinfo is only built in for submodules', { hint: 'Write it as 160000,COMMIT,PATH.' });
    const path = projectPath(machine, written);
    const leaf = {
      mode: MODE.submodule,
      blob: Blob.lazy(id, () => {
        throw new MissingObject(id);
      }),
    };
    [machine.index, machine.project] = [machine.index.set(path, leaf), machine.project.put(path, leaf)];
  }
  for (const path of options.operands.flatMap((spec) => pathsFor(call, spec, [machine.project]))) {
    machine.index = stagePath(machine.index, machine.project, path, { takesNew: options.has('add'), force: true });
    setExecutable(machine, path, options.values('chmod')[0]);
  }
}
