import { Blob } from '../../model/blob.js';
import { isGitName, parentOf } from '../../model/files/paths.js';
import { LIMITS } from '../../model/limits.js';
import { OverLimit, Problem, unless } from '../../model/problem.js';
import { isFile, isTree, MODE, type Node } from '../../model/tree.js';
import { CommandFailure, type Machine } from './machine.js';
import { inScratch } from './scratch-paths.js';

const MOST_LINKS = 40;

function escapeProblem(path: string): Problem {
  return new Problem(`${path} leads outside the build's scratch space`, {
    hint: 'Use a path inside the project. If the guide calls the project by an absolute path, set "root" to it.',
  });
}

export function missing(path: string): CommandFailure {
  return new CommandFailure(`${path}: no such file or folder`, {
    hint: 'Check the path, and the folder that the guide is in at this point.',
  });
}

export function requireDepth(depth: number): void {
  if (depth > LIMITS.pathDepth)
    throw new OverLimit(`a path is over the limit of ${LIMITS.pathDepth} folders`, { hint: 'Use a flatter layout.' });
}

export function requireSafeNames(path: string, names: readonly string[]): void {
  requireDepth(names.length);
  if (names.some(isGitName))
    throw new Problem(`${path} leads into .git`, {
      hint: "A guide cannot read or change git's own folder. Mark the block `skip`.",
    });
}

export interface Resolving {
  /** Whether a symlink at the end of the path is followed too. */
  readonly follow?: boolean;
  readonly folder?: string;
  /** Whether the folders on the way will be made, so that `new/..` leads somewhere. */
  readonly makesFolders?: boolean;
}

/** Where a path leads in the scratch space, through any symlinks. Its last parts need not exist. */
export function resolve(
  machine: Machine,
  path: string,
  { follow = true, folder = machine.folder, makesFolders = false }: Resolving = {},
): string {
  if (path === '' || path.includes('\0')) throw missing(JSON.stringify(path));
  let links = 0;
  const walk = (from: string, text: string, followLast: boolean): string => {
    const relative = text.startsWith('/') ? inScratch(text, machine.setup.absoluteRoot) : `${from}/${text}`;
    if (relative === undefined) throw escapeProblem(path);
    const names = relative.split('/').filter((name) => name !== '');
    requireSafeNames(path, names);
    let at = '';
    let node: Node | undefined = machine.disk;
    for (const [i, name] of names.entries()) {
      if (name === '..' && at === '') throw escapeProblem(path);
      if ((name === '.' || name === '..') && !isTree(node) && (node || !makesFolders)) throw missing(path);
      if (name === '.') continue;
      const here: string = at;
      at = name === '..' ? parentOf(at) : at ? `${at}/${name}` : name;
      node = name === '..' ? machine.disk.get(at) : isTree(node) ? node.child(name) : undefined;
      if (node && !isTree(node) && node.mode === MODE.link && (followLast || i < names.length - 1)) {
        if (++links > MOST_LINKS)
          throw new CommandFailure(`${path}: too many levels of symbolic links`, {
            hint: 'Check the links for a loop.',
          });
        at = walk(here, node.blob.text, true);
        node = machine.disk.get(at);
      }
    }
    if (node && !isTree(node) && text.endsWith('/')) throw missing(path);
    if (links > 0) requireDepth(at.split('/').length);
    return at;
  };
  return walk(folder, path, follow || path.endsWith('/'));
}

/** What is at a path, or undefined where the path leads nowhere. */
export function nodeAt(machine: Machine, path: string, how?: Resolving): Node | undefined {
  return unless(CommandFailure, () => machine.disk.get(resolve(machine, path, how)));
}

/** Where a file that is opened for writing will be. */
export function resolveFile(machine: Machine, path: string): string {
  if (path.endsWith('/')) throw new CommandFailure(`${path} is a folder's name`, { hint: 'Name a file.' });
  const at = resolve(machine, path);
  requireParent(machine, at, path);
  return at;
}

export function withoutFinalSlashes(path: string): string {
  return path.replace(/(?<=[^/])\/+$/, '');
}

export function endsInDots(path: string): boolean {
  return /(^|\/)\.\.?\/*$/.test(path);
}

/** The folder entry that `rm` or `mv` takes away: a symlink itself, and never `.` or `..`. */
export function entryAt(machine: Machine, path: string): string {
  if (endsInDots(path))
    throw new CommandFailure(`${path} cannot be removed or moved`, { hint: 'Name the folder from outside it.' });
  const at = resolve(machine, withoutFinalSlashes(path), { follow: false });
  if (at === resolve(machine, path, { follow: false })) return at;
  throw new Problem(`${path} is a symlink, and systems differ on what its final slash means`, {
    hint: 'Leave the slash out.',
  });
}

export function requireParent(machine: Machine, at: string, path: string): void {
  if (!isTree(machine.disk.get(parentOf(at)))) {
    throw new CommandFailure(`the folder for ${path} does not exist`, { hint: 'Make it first, with mkdir -p.' });
  }
}

/** Refuses where a file stands in the place of one of the path's folders. */
export function requireNoFileAbove(machine: Machine, at: string, path: string): void {
  for (let above = parentOf(at); above !== ''; above = parentOf(above)) {
    const node = machine.disk.get(above);
    if (isTree(node)) return;
    if (node)
      throw new CommandFailure(`${path}: one of its folders is a file`, { hint: 'Remove or rename that file first.' });
  }
}

/** What is at a resolved path. `path` is how the guide spells it. */
export function existingAt(machine: Machine, at: string, path: string): Node {
  const node = machine.disk.get(at);
  if (!node) throw missing(path);
  return node;
}

export function readFile(machine: Machine, path: string): Blob {
  const node = existingAt(machine, resolve(machine, path), path);
  if (!isFile(node)) throw new CommandFailure(`${path} is a folder`, { hint: 'Name a file.' });
  return node.blob;
}

/** Sets a file's content at a resolved path, keeping its mode. */
export function putFile(machine: Machine, at: string, path: string, content: Blob): void {
  const blob = content.fromGuide();
  const old = machine.disk.get(at);
  if (old && !isFile(old))
    throw new CommandFailure(`${path} is a folder`, { hint: 'Name a file, or remove the folder first.' });
  machine.disk = machine.disk.put(at, { mode: old?.mode ?? MODE.file, blob });
}

export function countBytes(machine: Machine, size: number): void {
  machine.writtenBytes += size;
  if (size <= LIMITS.fileBytes && machine.writtenBytes <= LIMITS.writtenBytes) return;
  const limit =
    size > LIMITS.fileBytes ? `${LIMITS.fileBytes >> 20} MiB for one file` : `${LIMITS.writtenBytes >> 20} MiB in all`;
  throw new OverLimit(`built-in commands are over their limit of ${limit}`, {
    hint: 'Put large files in the assets folder.',
  });
}

export function joinBlobs(machine: Machine, blobs: readonly Blob[]): Blob {
  if (blobs.length === 1) return blobs[0];
  const parts = blobs.map((blob) => {
    const { bytes } = blob;
    countBytes(machine, bytes.length);
    return bytes;
  });
  const size = parts.reduce((sum, part) => sum + part.length, 0);
  if (size > LIMITS.fileBytes) countBytes(machine, size);
  return Blob.of(Buffer.concat(parts));
}
