import fs from 'node:fs';
import { Blob } from '../model/blob.js';
import { isGitName, isSafeName } from '../model/files/paths.js';
import { decodeBytes, encodeText, hasRawBytes } from '../model/files/raw-bytes.js';
import { Problem } from '../model/problem.js';
import {
  byName,
  type Entry,
  fileModeOf,
  isTree,
  type Leaf,
  MODE,
  type Node,
  sameLeaf,
  Tree,
  zipEntries,
} from '../model/tree.js';
import { removeFile, statOf } from './files.js';
import { noting } from './inputs.js';

// Trees to real folders, and back.

/** A path as the system takes it, even with bytes that are not UTF-8. */
export function native(path: string): string | Buffer {
  return hasRawBytes(path) ? encodeText(path) : path;
}

const readLink = noting('link', (path: string) => fs.readlinkSync(native(path), 'buffer'));
const readFile = noting('file', (path: string) => fs.readFileSync(native(path)));
export const readNames = noting('folder', (path: string) => fs.readdirSync(native(path), 'buffer').map(decodeBytes));

export function readLeaf(path: string, stats = statOf(native(path))): Leaf | undefined {
  if (stats?.isSymbolicLink()) return { mode: MODE.link, blob: Blob.of(readLink(path)) };
  return stats?.isFile() ? { mode: fileModeOf(stats.mode), blob: Blob.of(readFile(path)) } : undefined;
}

/** Nothing may be at the path yet, so that a symlink there is never followed. */
export function createLeaf(path: string, { mode, blob }: Leaf): void {
  if (mode === MODE.submodule) fs.mkdirSync(native(path));
  else if (mode === MODE.link) fs.symlinkSync(blob.bytes, native(path));
  else fs.writeFileSync(native(path), blob.bytes, { flag: 'wx', mode: mode === MODE.executable ? 0o777 : 0o666 });
}

export function requireSafeName(name: string): void {
  if (isSafeName(name) && (process.platform !== 'win32' || !/[\\:]/.test(name))) return;
  throw new Problem(`a tree holds an entry named ${JSON.stringify(name)}, which could reach outside its folder`, {
    hint: 'Check where the history came from; `git fsck` reports such entries.',
  });
}

/** Makes a folder that holds `before` hold `after`. Files that neither tree has are left alone. */
export function updateFolder(folder: string, before: Tree, after: Tree): void {
  const removals: string[] = [];
  const creations: [string, Node][] = [];
  const plan = (path: string, old: Tree, now: Tree): void => {
    zipEntries(old, now, (name, oldEntry, newEntry) => {
      const [a, b, child] = [oldEntry?.node, newEntry?.node, `${path}/${name}`];
      if (a === b || (!isTree(a) && !isTree(b) && sameLeaf(a, b))) return;
      requireSafeName(name);
      const stays = isTree(a) && isTree(b) && statOf(native(child))?.isDirectory();
      if (!stays) removals.push(child);
      if (b && !stays) creations.push([child, b]);
      if (isTree(b)) plan(child, stays ? a : Tree.EMPTY, b);
    });
  };
  // Planning opens every lazy folder that is needed, before its source may be removed.
  plan(folder, before, after);
  for (const path of removals) if (statOf(native(path))) fs.rmSync(native(path), { recursive: true, force: true });
  for (const [path, node] of creations) {
    if (isTree(node)) fs.mkdirSync(native(path));
    else createLeaf(path, node);
  }
}

/** Folders that are large and seldom committed. They are read only when something looks inside. */
const BULKY = /^(node_modules|\.?venv|env|target|vendor|_build|deps|\.next|\.nuxt|\.cache|\.gradle|__pycache__|tmp)$/;

/** The folder's content, sharing with `known` whatever has not changed. */
export function scanFolder(folder: string, known: Tree, isBulky = false): Tree {
  const names = statOf(native(folder))?.isDirectory() ? readNames(folder) : [];
  const entries = names.flatMap((name): Entry[] => {
    const [path, old] = [`${folder}/${name}`, known.child(name)];
    const stats = isGitName(name) ? undefined : statOf(native(path));
    if (!stats?.isDirectory()) {
      const leaf = stats && readLeaf(path, stats);
      return leaf ? [{ name, node: !isTree(old) && old && sameLeaf(old, leaf) ? old : leaf }] : [];
    }
    if (old && !isTree(old) && old.mode === MODE.submodule) return [{ name, node: old }];
    const bulky = isBulky || BULKY.test(name);
    const isLazy = bulky && !(isTree(old) && old.isLoaded);
    if (isLazy) return [{ name, node: new Tree(() => scanFolder(path, Tree.EMPTY, true).entries) }];
    return [{ name, node: scanFolder(path, isTree(old) ? old : Tree.EMPTY, bulky) }];
  });
  entries.sort(byName);
  const isSame =
    entries.length === known.entries.length &&
    entries.every(({ name, node }, i) => name === known.entries[i].name && node === known.entries[i].node);
  return isSame ? known : new Tree(entries);
}

/**
 * A folder as a tree that reads the disk only where something looks, and follows no symlink. `showsAll` also lists
 * `.git`, and gives sockets and the like as empty files.
 */
export function openFolder(folder: string, { showsAll = false } = {}): Tree {
  const entryOf = (name: string): Entry[] => {
    const path = `${folder}/${name}`;
    const stats = showsAll || !isGitName(name) ? statOf(native(path)) : undefined;
    if (stats?.isDirectory()) return [{ name, node: openFolder(path, { showsAll }) }];
    if (!stats || !(showsAll || stats.isFile() || stats.isSymbolicLink())) return [];
    const mode = stats.isSymbolicLink() ? MODE.link : fileModeOf(stats.mode);
    const blob = Blob.lazy(undefined, () => readLeaf(path, stats)?.blob.bytes ?? Buffer.alloc(0));
    return [{ name, node: { mode, blob } }];
  };
  return new Tree(() => readNames(folder).flatMap(entryOf).sort(byName));
}

/** The file or symlink that stands where a path below the folder needs a folder. */
export function fileAbove(folder: string, path: string): string | undefined {
  for (let end = path.indexOf('/'); end >= 0; end = path.indexOf('/', end + 1)) {
    const stats = statOf(native(`${folder}/${path.slice(0, end)}`));
    if (!stats?.isDirectory()) return stats && path.slice(0, end);
  }
  return undefined;
}

/** A file or symlink below the folder, never read through a symlink. */
export function leafBelow(folder: string, path: string): Leaf | undefined {
  return fileAbove(folder, path) === undefined ? readLeaf(`${folder}/${path}`) : undefined;
}

function holdsNoFile(path: string): boolean {
  if (!statOf(native(path))?.isDirectory()) return false;
  return readNames(path).every((name) => holdsNoFile(`${path}/${name}`));
}

/** Removes a file, a symlink or a folder with no file in it, and never through a symlink. */
export function removeLeaf(folder: string, path: string): void {
  if (fileAbove(folder, path) !== undefined) return;
  const target = `${folder}/${path}`;
  if (!statOf(native(target))?.isDirectory()) removeFile(native(target));
  else if (holdsNoFile(target)) fs.rmSync(native(target), { recursive: true });
}
