import { Blob } from '../../../model/blob.js';
import { parentOf, pathWithin } from '../../../model/files/paths.js';
import { Problem } from '../../../model/problem.js';
import { isFile, isTree, MODE, Tree } from '../../../model/tree.js';
import {
  endsInDots,
  entryAt,
  existingAt,
  nodeAt,
  putFile,
  requireParent,
  resolve,
  resolveFile,
  withoutFinalSlashes,
} from '../disk.js';
import { CommandFailure, type Machine } from '../machine.js';
import { inScratch } from '../scratch-paths.js';
import { type Call, eachOf, readOptions } from './call.js';

/** `-p` makes each folder on the way, also one that `..` then leaves. */
function makeFolders(machine: Machine, path: string): void {
  for (const { index } of `${path}/`.matchAll(/(?<=[^/])\//g)) {
    const part = path.slice(0, index);
    if (path.startsWith('/') && index < path.length && !isInScratch(machine, part)) continue;
    if (isTree(machine.disk.get(resolve(machine, part)))) continue;
    const at = resolve(machine, part, { follow: false });
    if (machine.disk.get(at))
      throw new CommandFailure(`mkdir: ${part} exists, and is no folder`, { hint: 'Remove or rename it first.' });
    machine.disk = machine.disk.put(at, Tree.EMPTY);
  }
}

function isInScratch({ setup }: Machine, path: string): boolean {
  return inScratch(path, setup.absoluteRoot) !== undefined;
}

export function mkdir(call: Call): void {
  const { machine } = call;
  const options = readOptions(call, 'p|parents v|verbose m|mode=', 1);
  eachOf(options.operands, (path) => {
    if (options.has('p') && path !== '') return makeFolders(machine, path);
    const at = resolve(machine, withoutFinalSlashes(path), { follow: false });
    const old = machine.disk.get(at);
    // A file block or `from` may have made the root before the guide does.
    if (isTree(old) && pathWithin(at, machine.setup.root) !== undefined && !endsInDots(path)) return;
    if (old)
      throw new CommandFailure(`mkdir: ${path} already exists`, { hint: 'Use mkdir -p, or leave the command out.' });
    // The folders above the root are the reader's own.
    if (pathWithin(at, machine.setup.root) === undefined) requireParent(machine, at, path);
    machine.disk = machine.disk.put(at, Tree.EMPTY);
  });
}

export function touch(call: Call): void {
  const { machine } = call;
  const options = readOptions(call, 'c|no-create a m', 1);
  eachOf(options.operands, (path) => {
    if (!options.has('c') && !nodeAt(machine, path)) putFile(machine, resolveFile(machine, path), path, Blob.of(''));
  });
}

export function rm(call: Call): void {
  const { machine } = call;
  const options = readOptions(call, 'r|R|recursive f|force v|verbose d|dir');
  if (options.operands.length === 0 && !options.has('f'))
    throw new CommandFailure('rm needs a path', { hint: 'Add what is missing.' });
  eachOf(options.operands, (path) => {
    if (options.has('f') && !nodeAt(machine, path, { follow: false })) return;
    const at = entryAt(machine, path);
    const node = existingAt(machine, at, path);
    if (isTree(node) && !options.has('r') && !(options.has('d') && node.isEmpty))
      throw new CommandFailure(`rm: ${path} is a folder`, { hint: 'Use rm -r.' });
    machine.disk = machine.disk.put(at, undefined);
  });
}

export function rmdir(call: Call): void {
  const { machine } = call;
  const options = readOptions(call, 'p|parents v|verbose', 1);
  eachOf(options.operands, (operand) => {
    let path = operand;
    do {
      const at = entryAt(machine, path);
      const node = existingAt(machine, at, path);
      if (!isTree(node) || !node.isEmpty)
        throw new CommandFailure(`rmdir: ${path} is not an empty folder`, { hint: 'Use rm -r.' });
      machine.disk = machine.disk.put(at, undefined);
    } while (options.has('p') && (path = parentOf(withoutFinalSlashes(path))) !== '');
  });
}

/** Git keeps one permission: whether the owner may run the file. */
function isExecutableAfter(mode: string, before: boolean, isFolder = false): boolean {
  if (/^[0-7]{1,4}$/.test(mode)) return (parseInt(mode, 8) & 0o100) !== 0;
  return mode.split(',').reduce((executable, clause) => {
    const [, who, changes] = /^([ugoa]*)((?:[-+=][rwxXst]*)+)$/.exec(clause) ?? [];
    if (!changes) throw new Problem(`chmod: ${mode} is not a mode`, { hint: 'Use a mode such as +x or 755.' });
    if (who !== '' && !/[ua]/.test(who)) return executable;
    return changes.split(/(?=[-+=])/).reduce((now, change) => {
      const named = change.includes('x') || (change.includes('X') && (now || isFolder));
      return change[0] === '=' ? named : named ? change[0] === '+' : now;
    }, executable);
  }, before);
}

export function chmod(call: Call): void {
  const { machine } = call;
  const modeAt = call.args.findIndex((arg) => !/^(-[Rvf]+|--.*)$/.test(arg));
  const args = call.args.filter((_, i) => i !== modeAt);
  const options = readOptions({ ...call, args }, 'R|recursive v|verbose f', 1);
  eachOf(options.operands, (path) => {
    const at = resolve(machine, path);
    const node = existingAt(machine, at, path);
    if (isTree(node) && !isExecutableAfter(call.args[modeAt], true, true))
      throw new Problem(`chmod would lock the reader out of the folder ${path}`, { hint: 'Name the files in it.' });
    for (const [file, leaf] of !isTree(node) ? [[at, node] as const] : options.has('R') ? node.leaves(`${at}/`) : []) {
      const mode = isExecutableAfter(call.args[modeAt], leaf.mode === MODE.executable) ? MODE.executable : MODE.file;
      if (isFile(leaf) && mode !== leaf.mode) machine.disk = machine.disk.put(file, { mode, blob: leaf.blob });
    }
  });
}
