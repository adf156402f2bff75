import { Blob } from '../../model/blob.js';
import { LIMITS } from '../../model/limits.js';
import { joinPath, nameOf, pathWithin } from '../../model/paths.js';
import { Problem } from '../../model/problem.js';
import { isFile, isTree, MODE, type Node } from '../../model/tree.js';
import { missing, requireParent, resolve } from '../disk.js';
import { CommandFailure, type Machine } from '../machine.js';
import { type Call, type Options, readOptions } from './call.js';

export interface Transfer {
  readonly source: string;
  /** As the guide spells it, and resolved. */
  readonly target: string;
  readonly to: string;
}

/** Pairs each source with its destination: the last operand, or a name inside it. */
export function transfersOf({ machine, name }: Call, options: Options): Transfer[] {
  const sources = [...options.operands, ...options.values('t')];
  const target = sources.pop()!;
  if (sources.length === 0)
    throw new CommandFailure(`${name} needs a source and a destination`, { hint: 'Add what is missing.' });
  const intoFolder = !options.has('T') && isTree(machine.disk.get(resolve(machine, target)));
  if (!intoFolder && sources.length > 1)
    throw new CommandFailure(`${name}: ${target} is not a folder`, { hint: 'Make it first, with mkdir.' });
  return sources.map((source) => {
    const path = intoFolder ? `${target}/${nameOf(source.replace(/(?<=[^/])\/+$/, ''))}` : target;
    const to = resolve(machine, path, { follow: false });
    requireParent(machine, to, path);
    return { source, target: path, to };
  });
}

function clash(name: string, { source, target }: Transfer, why: string): CommandFailure {
  return new CommandFailure(`${name} ${source} ${target}: ${why}`, {
    hint: 'Choose another destination, or remove what is there first.',
  });
}

function sourceOf({ machine, name }: Call, transfer: Transfer, follow: boolean): { from: string; node: Node } {
  const from = resolve(machine, transfer.source, { follow });
  const node = machine.disk.get(from);
  if (!node) throw missing(transfer.source);
  if (pathWithin(from, transfer.to) !== undefined)
    throw clash(name, transfer, 'the destination is the source, or inside it');
  if (!isTree(node) && transfer.target.endsWith('/')) throw missing(transfer.target);
  return { from, node };
}

export function move(call: Call, transfer: Transfer): void {
  const { machine, name } = call;
  const { from, node } = sourceOf(call, transfer, false);
  const old = machine.disk.get(transfer.to);
  if (old && (isTree(old) ? !isTree(node) || !old.isEmpty : isTree(node)))
    throw clash(name, transfer, 'the destination is in the way');
  machine.disk = machine.disk.put(from, undefined).put(transfer.to, node);
  const inside = pathWithin(from, machine.folder);
  if (inside !== undefined) machine.folder = joinPath(transfer.to, inside);
}

export function mv(call: Call): void {
  const options = readOptions(call, 'f|force v|verbose n|no-clobber T|no-target-directory t|target-directory=', 1);
  for (const transfer of transfersOf(call, options))
    if (!options.has('n') || !call.machine.disk.get(transfer.to)) move(call, transfer);
}

function copy(machine: Machine, node: Node, transfer: Transfer, options: Options): void {
  const to = isFile(node) ? resolve(machine, transfer.to, { folder: '' }) : transfer.to;
  const old = machine.disk.get(to);
  if (old && isTree(old) !== isTree(node)) throw clash('cp', transfer, 'one is a folder and the other is not');
  if (isTree(node) && old) {
    for (const entry of node.entries) copy(machine, entry.node, { ...transfer, to: joinPath(to, entry.name) }, options);
  } else if (!old || !options.has('n')) {
    const keepsMode = isFile(old) && isFile(node) && !options.has('p') && !options.has('a');
    machine.disk = machine.disk.put(to, keepsMode ? { mode: old.mode, blob: node.blob } : node);
  }
}

export function cp(call: Call): void {
  const { machine } = call;
  const options = readOptions(
    call,
    'r|R|recursive a|archive p|preserve f|force v|verbose n|no-clobber T|no-target-directory t|target-directory=',
    1,
  );
  const recursive = options.has('r') || options.has('a');
  for (const transfer of transfersOf(call, options)) {
    const { node } = sourceOf(call, transfer, !recursive);
    if (isTree(node) && !recursive)
      throw new CommandFailure(`cp: ${transfer.source} is a folder`, { hint: 'Use cp -r.' });
    copy(machine, node, transfer, options);
    if (isTree(node) && machine.disk.loadedSize > LIMITS.treeEntries) {
      throw new Problem(`the project is over the limit of ${LIMITS.treeEntries} files and folders`, {
        hint: 'Copy less.',
      });
    }
  }
}

export function ln(call: Call): void {
  const { machine } = call;
  const options = readOptions(call, 's|symbolic f|force T|n|no-dereference|no-target-directory v|verbose', 1);
  if (!options.has('s')) throw new Problem('git cannot store a hard link', { hint: 'Use ln -s, or cp.' });
  if (options.operands.length === 1) options.operands.push('.');
  for (const transfer of transfersOf(call, options)) {
    const old = machine.disk.get(transfer.to);
    if (isTree(old) || (old && !options.has('f'))) throw clash('ln', transfer, 'the destination exists');
    machine.disk = machine.disk.put(transfer.to, { mode: MODE.link, blob: Blob.of(transfer.source) });
  }
}
