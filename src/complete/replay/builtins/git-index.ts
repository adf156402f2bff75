import { Blob } from '../../../model/blob.js';
import { SCRATCH } from '../../../model/external-command.js';
import { isIgnored } from '../../../model/files/ignore-rules.js';
import { foldersAbove, parentOf } from '../../../model/files/paths.js';
import { MissingObject, Problem } from '../../../model/problem.js';
import { isFile, isTree, MODE, sameLeaf } from '../../../model/tree.js';
import { missing, nodeAt } from '../disk.js';
import { CommandFailure, type Machine } from '../machine.js';
import { isUnchanged, stagePath } from '../staging.js';
import { allOrNothing, type Call, readOptions } from './call.js';
import { move, transfersOf } from './copying.js';
import { leavesAt, matchesOf, noMatch, pathsFor, projectPath, requireNoLinkAbove } from './pathspec.js';

function setExecutable(machine: Machine, path: string, change: string | undefined): void {
  for (const [file, leaf] of change ? leavesAt(machine.index, path) : []) {
    if (isFile(leaf))
      machine.index = machine.index.set(file, { ...leaf, mode: change === '+x' ? MODE.executable : MODE.file });
  }
}

export function add(call: Call): void {
  const { machine } = call;
  const options = readOptions(call, 'A|all u|update f|force v|verbose chmod= renormalize');
  const specs = options.operands.length === 0 && (options.has('A') || options.has('u')) ? [':/'] : options.operands;
  const renormalizes = options.has('renormalize');
  const how = { takesNew: !options.has('u') && !renormalizes, force: options.has('f'), renormalizes };
  const { project, index } = machine;
  const isHidden = (path: string): boolean => !how.force && !index.get(path) && isIgnored(project, path);
  const ignored: string[] = [];
  const paths = specs.flatMap((spec) => {
    const path = projectPath(machine, spec);
    requireNoLinkAbove(machine, spec);
    if (path === '') return [path];
    const found = matchesOf(machine, spec, how.takesNew ? [project, index] : [index]);
    // Git objects to an ignored folder even where it tracks files in it, and stages those all the same.
    const isInHiddenFolder = !how.force && isIgnored(project, isTree(project.get(path)) ? path : parentOf(path));
    if (how.takesNew && found.length > 0 && (isInHiddenFolder || (found[0] === path && isHidden(path))))
      ignored.push(spec);
    else if (how.takesNew && found.every(isHidden)) throw noMatch(call, spec);
    else if (found.length === 0 && matchesOf(machine, spec, [project])[0] !== path && !isTree(project.get(path)))
      throw noMatch(call, spec);
    return found;
  });
  for (const path of paths) {
    machine.index = stagePath(machine, path, how);
    setExecutable(machine, path, options.values('chmod')[0]);
  }
  if (ignored.length > 0)
    throw new CommandFailure(`git add: ${ignored[0]} is ignored by a .gitignore`, {
      hint: 'Use git add -f, or leave the path out.',
    });
}

export function removeWithEmptyFolders(machine: Machine, path: string): void {
  machine.project = machine.project.put(path, undefined);
  for (const folder of foldersAbove(path)) {
    if (`${machine.setup.root}/${folder}` === machine.folder) break;
    const node = machine.project.get(folder);
    if (isTree(node) && node.isEmpty) machine.project = machine.project.put(folder, undefined);
  }
}

export function gitRm(call: Call): void {
  const { machine } = call;
  const options = readOptions(call, 'r f|force cached q|quiet ignore-unmatch', 1);
  const { index, project } = machine;
  const specs = options.operands.filter(
    (spec) => !options.has('ignore-unmatch') || matchesOf(machine, spec, [index]).length > 0,
  );
  const files = pathsFor(call, specs, [index]).flatMap((path) => {
    if (isTree(index.get(path)) && !options.has('r'))
      throw new CommandFailure(`git rm: ${path || '.'} is a folder`, { hint: 'Use git rm -r.' });
    return leavesAt(index, path);
  });
  for (const [file, staged] of options.has('f') ? [] : files) {
    const onDisk = project.leaf(file);
    const differences =
      Number(!isUnchanged(project, file, staged)) + Number(!sameLeaf(staged, machine.committed.leaf(file)));
    if (onDisk && differences > (options.has('cached') ? 1 : 0))
      throw new CommandFailure(`git rm: ${file} has changes that are not committed`, { hint: 'Use git rm -f, or rm.' });
  }
  for (const [file] of files) {
    if (!options.has('cached')) requireSameKind(machine, file);
    machine.index = machine.index.set(file, undefined);
    if (!options.has('cached')) removeWithEmptyFolders(machine, file);
  }
}

/** Where a tracked file has become a folder, or its folder a file, git's own result is erratic. */
export function requireSameKind({ project, index }: Machine, file: string): void {
  const isFolderNow = isTree(project.get(file)) && index.leaf(file)?.mode !== MODE.submodule;
  if (isFolderNow || foldersAbove(file).some((above) => project.leaf(above)))
    throw new Problem(`a file and a folder have changed places at ${file} since git last saw it`, {
      hint: 'Stage that first, with git add -A.',
    });
}

export function gitMv(call: Call): void {
  const { machine } = call;
  const options = readOptions(call, 'f|force v|verbose', 2);
  const { index } = machine;
  const transfers = transfersOf(call, options);
  allOrNothing(machine, () => {
    for (const transfer of transfers) {
      const [from, to] = [transfer.source, transfer.target].map((path) => projectPath(machine, path));
      const moved = leavesAt(machine.index, from);
      if (moved.length === 0 || !index.get(from))
        throw new CommandFailure(`git mv: ${transfer.source} is not under version control`, {
          hint: 'Use mv, or git add it first.',
        });
      for (const [file] of moved) requireSameKind(machine, file);
      const old = machine.project.get(to);
      if (old && (!options.has('f') || isTree(old)))
        throw new CommandFailure(`git mv: ${transfer.target} exists`, { hint: 'Use git mv -f, or remove it first.' });
      if (!isTree(machine.project.get(parentOf(to))) && nodeAt(machine, parentOf(transfer.target) || '.'))
        throw new Problem(`git mv: ${transfer.target} is beyond a symlink`, { hint: 'Name the real folder.' });
      if (moved.some(([file]) => !machine.project.get(file))) throw missing(transfer.source);
      const [source, target] = [from, to].map((path) => `${SCRATCH}/${machine.setup.root}/${path}`);
      move(call, { source, target: target + (transfer.target.endsWith('/') ? '/' : '') });
      machine.index = moved.reduce(
        (staged, [file, leaf]) => staged.set(to + file.slice(from.length), leaf),
        machine.index.set(from, undefined),
      );
    }
  });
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
  for (const path of pathsFor(call, options.operands, [machine.project])) {
    machine.index = stagePath(machine, path, { takesNew: options.has('add'), force: true });
    setExecutable(machine, path, options.values('chmod')[0]);
  }
}
