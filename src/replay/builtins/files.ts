import { Blob } from '../../model/blob.js';
import { parentOf, pathWithin } from '../../model/paths.js';
import { Problem } from '../../model/problem.js';
import { isFile, isTree, MODE, Tree } from '../../model/tree.js';
import { missing, putFile, requireNoFileAbove, requireParent, resolve } from '../disk.js';
import { CommandFailure } from '../machine.js';
import { type Call, readOptions } from './call.js';

export function mkdir(call: Call): void {
  const { machine } = call;
  const options = readOptions(call, 'p|parents v|verbose m|mode=', 1);
  for (const path of options.operands) {
    const at = resolve(machine, path, { follow: options.has('p') });
    const old = machine.disk.get(at);
    // A file block or `from` may have made the root before the guide does.
    if (isTree(old) && (options.has('p') || pathWithin(at, machine.setup.root) !== undefined)) continue;
    if (old)
      throw new CommandFailure(`mkdir: ${path} already exists`, { hint: 'Use mkdir -p, or leave the command out.' });
    (options.has('p') ? requireNoFileAbove : requireParent)(machine, at, path);
    machine.disk = machine.disk.put(at, Tree.EMPTY);
  }
}

export function touch(call: Call): void {
  const { machine } = call;
  const options = readOptions(call, 'c|no-create a m', 1);
  for (const path of options.operands) {
    const at = resolve(machine, path);
    if (machine.disk.get(at) || options.has('c')) continue;
    if (path.endsWith('/')) throw missing(path);
    requireParent(machine, at, path);
    putFile(machine, at, path, Blob.of(''));
  }
}

export function rm(call: Call): void {
  const { machine } = call;
  const options = readOptions(call, 'r|R|recursive f|force v|verbose d|dir');
  for (const path of options.operands) {
    if (/(^|\/)\.\.?\/*$/.test(path))
      throw new CommandFailure(`rm refuses to remove ${path}`, { hint: 'Name the folder from outside it.' });
    const at = resolve(machine, path, { follow: false });
    const node = machine.disk.get(at);
    if (!node && !options.has('f')) throw missing(path);
    if (isTree(node) && !options.has('r') && !(options.has('d') && node.isEmpty))
      throw new CommandFailure(`rm: ${path} is a folder`, { hint: 'Use rm -r.' });
    machine.disk = machine.disk.put(at, undefined);
  }
}

export function rmdir(call: Call): void {
  const { machine } = call;
  const options = readOptions(call, 'p|parents v|verbose', 1);
  for (const operand of options.operands) {
    for (let path = operand.replace(/(?<=.)\/$/, ''); path !== ''; path = options.has('p') ? parentOf(path) : '') {
      const at = resolve(machine, path, { follow: false });
      const node = machine.disk.get(at);
      if (!node) throw missing(path);
      if (!isTree(node) || !node.isEmpty)
        throw new CommandFailure(`rmdir: ${path} is not an empty folder`, { hint: 'Use rm -r.' });
      machine.disk = machine.disk.put(at, undefined);
    }
  }
}

/** Git keeps one permission: whether the owner may run the file. */
function isExecutableAfter(mode: string, before: boolean): boolean {
  if (/^[0-7]{1,4}$/.test(mode)) return (parseInt(mode, 8) & 0o100) !== 0;
  return mode.split(',').reduce((executable, clause) => {
    const [, who, changes] = /^([ugoa]*)((?:[-+=][rwxXst]*)+)$/.exec(clause) ?? [];
    if (!changes) throw new Problem(`chmod: ${mode} is not a mode`, { hint: 'Use a mode such as +x or 755.' });
    if (who !== '' && !/[ua]/.test(who)) return executable;
    return changes.split(/(?=[-+=])/).reduce((now, change) => {
      const named = change.includes('x') || (change.includes('X') && now);
      return change[0] === '=' ? named : named ? change[0] === '+' : now;
    }, executable);
  }, before);
}

export function chmod(call: Call): void {
  const { machine } = call;
  const modeAt = call.args.findIndex((arg) => !/^(-[Rvf]+|--.*)$/.test(arg));
  const options = readOptions(
    { ...call, args: call.args.filter((_, i) => i !== modeAt) },
    'R|recursive v|verbose f',
    1,
  );
  for (const path of options.operands) {
    const at = resolve(machine, path);
    const node = machine.disk.get(at);
    if (!node) throw missing(path);
    for (const [file, leaf] of !isTree(node) ? [[at, node] as const] : options.has('R') ? node.leaves(`${at}/`) : []) {
      const mode = isExecutableAfter(call.args[modeAt], leaf.mode === MODE.executable) ? MODE.executable : MODE.file;
      if (isFile(leaf) && mode !== leaf.mode) machine.disk = machine.disk.put(file, { mode, blob: leaf.blob });
    }
  }
}
