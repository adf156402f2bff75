import { Blob } from '../../../model/blob.js';
import { joinPath, nameOf, pathWithin } from '../../../model/files/paths.js';
import { LIMITS } from '../../../model/limits.js';
import { cached } from '../../../model/memo.js';
import { OverLimit, Problem } from '../../../model/problem.js';
import { isFile, isTree, MODE, type Node, type Tree } from '../../../model/tree.js';
import {
  entryAt,
  existingAt,
  missing,
  nodeAt,
  requireDepth,
  requireParent,
  resolve,
  withoutFinalSlashes,
} from '../disk.js';
import { CommandFailure, type Machine } from '../machine.js';
import { type Call, eachOf, type Options, readOptions } from './call.js';

export interface Transfer {
  readonly source: string;
  readonly target: string;
}

/** Pairs each source with its destination: the last operand, or a name inside it. */
export function transfersOf({ machine, name }: Call, options: Options): Transfer[] {
  const sources = [...options.operands, ...options.values('t')];
  const target = sources.pop()!;
  if (sources.length === 0)
    throw new CommandFailure(`${name} needs a source and a destination`, { hint: 'Add what is missing.' });
  const intoFolder = !options.has('T') && isTree(nodeAt(machine, target, { follow: !options.has('no-dereference') }));
  if (!intoFolder && (sources.length > 1 || options.has('t')))
    throw new CommandFailure(`${name}: ${target} is not a folder`, { hint: 'Make it first, with mkdir.' });
  return sources.map((source) => {
    const last = nameOf(withoutFinalSlashes(source));
    return { source, target: intoFolder ? `${target}/${last === '..' ? '.' : last}` : target };
  });
}

/** Like `eachOf`, but two sources of one name do not overwrite each other. */
function eachTransfer(call: Call, options: Options, act: (transfer: Transfer) => void): void {
  const targets = new Set<string>();
  eachOf(transfersOf(call, options), (transfer) => {
    if (targets.has(transfer.target) && !transfer.target.endsWith('/.'))
      throw new Problem(`${call.name}: two sources would both become ${transfer.target}`, {
        hint: 'Give each a command and a name of its own.',
      });
    act(transfer);
    targets.add(transfer.target);
  });
}

function destinationOf(machine: Machine, { target }: Transfer): string {
  const path = withoutFinalSlashes(target);
  const to = resolve(machine, path, { follow: false });
  requireParent(machine, to, target);
  const isLinkToFolder = !isTree(machine.disk.get(to)) && isTree(nodeAt(machine, path));
  return isLinkToFolder && path !== target ? entryAt(machine, target) : to;
}

function transferFailure(name: string, { source, target }: Transfer, why: string): CommandFailure {
  return new CommandFailure(`${name} ${source} ${target}: ${why}`, {
    hint: 'Choose another destination, or remove what is there first.',
  });
}

const depths = new WeakMap<Tree, number>();

/** Without the folders that nothing has opened. */
function depthOf(node: Node): number {
  if (!isTree(node) || !node.isLoaded) return 0;
  return cached(depths, node, () => node.entries.reduce((most, entry) => Math.max(most, depthOf(entry.node) + 1), 0));
}

function sourceOf({ machine, name }: Call, transfer: Transfer, from: string, to: string): Node {
  const node = existingAt(machine, from, transfer.source);
  if (from === to) throw transferFailure(name, transfer, 'they are the same');
  if (isTree(node) && pathWithin(from, to) !== undefined)
    throw new Problem(`${name} ${transfer.source} ${transfer.target}: the destination is inside the source`, {
      hint: 'Name the sources one by one, without the folder that they go to.',
    });
  requireDepth(to.split('/').length + depthOf(node));
  if (!isTree(node) && transfer.target.endsWith('/')) throw missing(transfer.target);
  const leadsTo = (path: string): boolean => nodeAt(machine, path) !== undefined && resolve(machine, path) === to;
  if (!isTree(node) && node.mode === MODE.link && leadsTo(transfer.source))
    throw transferFailure(name, transfer, 'the source is a link to the destination');
  return node;
}

export function move(call: Call, transfer: Transfer): void {
  const { machine, name } = call;
  const [from, to] = [entryAt(machine, transfer.source), destinationOf(machine, transfer)];
  const [node, old] = [sourceOf(call, transfer, from, to), machine.disk.get(to)];
  if (old && (isTree(old) ? !isTree(node) || !old.isEmpty : isTree(node)))
    throw transferFailure(name, transfer, 'the destination is in the way');
  machine.disk = machine.disk.put(from, undefined).put(to, node);
  const inside = pathWithin(from, machine.folder);
  if (inside !== undefined) [machine.folder, machine.linkedFolder] = [joinPath(to, inside), undefined];
}

const MV_OPTIONS = 'f|force v|verbose n|no-clobber T|no-target-directory t|target-directory=';

export function mv(call: Call): void {
  const options = readOptions(call, MV_OPTIONS, 1);
  eachTransfer(call, options, (transfer) => {
    if (!options.has('n') || !nodeAt(call.machine, transfer.target, { follow: false })) move(call, transfer);
  });
}

function copy(machine: Machine, node: Node, at: string, transfer: Transfer, options: Options): void {
  const to = isFile(node) ? resolve(machine, at, { folder: '' }) : at;
  const old = machine.disk.get(to);
  if (old && isTree(old) !== isTree(node))
    throw transferFailure('cp', transfer, 'one is a folder and the other is not');
  if (to !== at && !old) throw transferFailure('cp', transfer, 'the destination is a link that leads nowhere');
  if (isTree(node) && old) {
    eachOf(node.entries, (entry) => copy(machine, entry.node, joinPath(to, entry.name), transfer, options));
  } else if (!old || !options.has('n')) {
    const keepsMode = isFile(old) && isFile(node) && !options.has('p') && !options.has('a');
    machine.disk = machine.disk.put(to, keepsMode ? { mode: old.mode, blob: node.blob } : node);
  }
}

export function cp(call: Call): void {
  const { machine } = call;
  const options = readOptions(call, `r|R|recursive a|archive p|preserve ${MV_OPTIONS}`, 1);
  const recursive = options.has('r') || options.has('a');
  eachTransfer(call, options, (transfer) => {
    const [from, to] = [resolve(machine, transfer.source, { follow: !recursive }), destinationOf(machine, transfer)];
    if (isTree(machine.disk.get(from)) && !recursive)
      throw new CommandFailure(`cp: ${transfer.source} is a folder`, { hint: 'Use cp -r.' });
    const node = sourceOf(call, transfer, from, to);
    if (isFile(node) && resolve(machine, to, { folder: '' }) === from)
      throw transferFailure('cp', transfer, 'they are the same');
    copy(machine, node, to, transfer, options);
    if (isTree(node) && machine.disk.loadedSize > LIMITS.treeEntries) {
      throw new OverLimit(`the project is over the limit of ${LIMITS.treeEntries} files and folders`, {
        hint: 'Copy less.',
      });
    }
  });
}

export function ln(call: Call): void {
  const { machine } = call;
  const options = readOptions(call, 's|symbolic f|force no-dereference|n T|no-target-directory v|verbose', 1);
  if (!options.has('s')) throw new Problem('git cannot store a hard link', { hint: 'Use ln -s, or cp.' });
  if (options.operands.length === 1) options.operands.push('.');
  eachTransfer(call, options, (transfer) => {
    const to = destinationOf(machine, transfer);
    const old = machine.disk.get(to);
    if (transfer.source === '' || transfer.target.endsWith('/')) throw missing(transfer.target);
    if (isTree(old) || (old && !options.has('f'))) throw transferFailure('ln', transfer, 'the destination exists');
    if (old && nodeAt(machine, transfer.source) && resolve(machine, transfer.source) === to)
      throw transferFailure('ln', transfer, 'they are the same');
    machine.disk = machine.disk.put(to, { mode: MODE.link, blob: Blob.of(transfer.source) });
  });
}
