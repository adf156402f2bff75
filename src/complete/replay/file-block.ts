import { posix } from 'node:path';
import type { Applied } from '../../forms/form.js';
import { applyForm, assetOf, rulesOf } from '../../forms/index.js';
import { Blob } from '../../model/blob.js';
import { SCRATCH } from '../../model/external-command.js';
import { pathWithin } from '../../model/files/paths.js';
import type { FileBlock } from '../../model/guide.js';
import { type Notice, Problem } from '../../model/problem.js';
import { isFile } from '../../model/tree.js';
import { putFile, requireNoFileAbove, resolve } from './disk.js';
import { knownFileFor, slipIn } from './known-files.js';
import type { Machine } from './machine.js';
import { HOME } from './scratch-paths.js';

/** Where the block's file is in the scratch space. It is inside the project, wherever `cd` has gone. */
export function targetOf(machine: Machine, block: Pick<FileBlock, 'path' | 'naming'>): string {
  const path = block.naming.kind === 'sentence' ? knownFileFor(machine.project, block.path) : block.path;
  const { root, absoluteRoot } = machine.setup;
  const escapes = (): Problem =>
    new Problem(`${path} is outside the project`, {
      hint: "A file's path is relative to the project's root, and stays below it.",
    });
  const written =
    path.startsWith('~/') && pathWithin(HOME, root) !== undefined ? `${SCRATCH}/${HOME}${path.slice(1)}` : path;
  if ((path.startsWith('/') && !absoluteRoot) || (path.includes('..') && /^\.\.(\/|$)/.test(posix.normalize(path))))
    throw escapes();
  const at = resolve(machine, written, { folder: root, makesFolders: true });
  if (!pathWithin(root, at)) throw escapes();
  return at;
}

/** A block that fails for want of its file is told of the file that it may have meant. */
function appliedTo(current: Blob | undefined, block: FileBlock, slip: Notice | undefined): Applied {
  try {
    return applyForm(block, current);
  } catch (error) {
    if (slip && error instanceof Problem) error.hint = `${slip.message}. ${slip.hint}`;
    throw error;
  }
}

export function writeBlock(machine: Machine, block: FileBlock): void {
  const { setup } = machine;
  const at = targetOf(machine, block);
  const old = machine.disk.get(at);
  if (!old) requireNoFileAbove(machine, at, block.path);
  const slip = old ? undefined : slipIn(machine.project, pathWithin(setup.root, at)!, block);
  if (slip) machine.warn(slip.message, slip.hint);
  const asset = assetOf(block);
  if (asset !== undefined) return putFile(machine, at, block.path, setup.readAsset(block, asset));
  const current = isFile(old) ? old.blob : undefined;
  const reread = current && setup.reread?.(block, current, machine.steps);
  const own = current && !current.isFromGuide ? { ...block, findsScaffold: true } : block;
  const { text, warning }: Applied = reread === undefined ? appliedTo(current, own, slip) : { text: reread };
  if (warning) machine.warn(warning.message, warning.hint);
  if (rulesOf(block).onlyQuotes) return;
  if (text === undefined) machine.disk = machine.disk.put(at, undefined);
  else putFile(machine, at, block.path, Blob.of(text));
}
