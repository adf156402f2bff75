import fs from 'node:fs';
import { parentOf } from '../../model/files/paths.js';
import { Refusal, someOf } from '../../model/problem.js';
import { isTree, type Leaf, MODE, type Tree } from '../../model/tree.js';
import { tidy } from '../cleanup.js';
import { errorCodeOf, removeFile, statOf } from '../files.js';
import { createLeaf, fileAbove, leafBelow, native, openFolder, removeLeaf, requireSafeName } from '../folder.js';
import { type ExportRecord, readRecord, writeRecord } from './record.js';

export interface Written {
  /** How many files were new or had changed. */
  readonly written: number;
  /** How many files of an earlier export were removed. */
  readonly removed: number;
}

function versionOf({ mode, blob }: Leaf): string {
  return `${mode} ${blob.id}`;
}

/** Some file systems have no executable bit, and others set it on every file. */
function withoutExecutable(version: string): string {
  return version.replace(`${MODE.executable} `, `${MODE.file} `);
}

/** An export that failed at a name may have recorded it, though the file system cannot even look it up. */
function canExist(folder: string, path: string): boolean {
  try {
    if (fileAbove(folder, path) === undefined) statOf(native(`${folder}/${path}`));
    return true;
  } catch (error) {
    if (errorCodeOf(error) === 'ENAMETOOLONG') return false;
    throw error;
  }
}

/** The recorded files that are still there: those as they were written, with their versions, and the edited ones. */
function checkRecorded(folder: string, record: ExportRecord): { intact: Map<string, string[]>; edited: string[] } {
  const [intact, edited]: [Map<string, string[]>, string[]] = [new Map(), []];
  for (const [path, versions] of record) {
    const leaf = leafBelow(folder, path);
    if (!leaf) continue;
    const fitting = versions.filter((version) => withoutExecutable(version) === withoutExecutable(versionOf(leaf)));
    if (fitting.length > 0) intact.set(path, fitting);
    else edited.push(path);
  }
  return { intact, edited };
}

/** What would have to go for this file to be written. */
function inTheWay(folder: string, path: string, { mode }: Leaf): string[] {
  const above = fileAbove(folder, path);
  if (above !== undefined) return [above];
  const stats = statOf(native(`${folder}/${path}`));
  if (!stats?.isDirectory()) return stats ? [path] : [];
  if (mode === MODE.submodule) return [];
  const inner = openFolder(`${folder}/${path}`, { showsAll: true });
  return [...inner.leaves(`${path}/`)].map(([found]) => found);
}

function requireRoom(name: string, edited: readonly string[], strangers: readonly string[]): void {
  const place = { file: name };
  if (edited.length > 0)
    throw new Refusal(`files were edited after they were exported, so nothing was written: ${someOf(edited)}`, {
      place,
      hint: 'Move or delete them, or name another folder with --out. To keep an edit in the steps, make it in the guide or the repo.',
    });
  if (strangers.length > 0)
    throw new Refusal(`files that export did not write are in the way, so nothing was written: ${someOf(strangers)}`, {
      place,
      hint: 'Move or delete them, or name another folder with --out.',
    });
}

function removeEmptyFolders(folder: string, path: string): void {
  if (fileAbove(folder, path) !== undefined) return;
  // rmdir fails on all but an empty folder.
  tidy(() => {
    for (let inner = path; inner !== ''; inner = parentOf(inner))
      if (statOf(native(`${folder}/${inner}`))) fs.rmdirSync(native(`${folder}/${inner}`));
  });
}

/** Each folder is checked where it is made: where letter case does not count, a new symlink could stand there. */
function createAll(folder: string, tree: Tree, isNew: (path: string) => boolean, prefix = ''): void {
  for (const { name, node } of tree.entries) {
    const [path, target] = [prefix + name, `${folder}/${prefix}${name}`];
    if (isTree(node) || node.mode === MODE.submodule) {
      if (!statOf(native(target))?.isDirectory()) fs.mkdirSync(native(target));
      if (isTree(node)) createAll(folder, node, isNew, `${path}/`);
    } else if (isNew(path)) {
      try {
        createLeaf(target, node);
      } catch (error) {
        // The next export would take half a file for an edit.
        if (errorCodeOf(error) !== 'EEXIST') tidy(() => removeFile(native(target)));
        throw error;
      }
    }
  }
}

/**
 * Makes the folder hold the tree, where a submodule is an empty folder. It replaces or removes only what an earlier
 * export wrote and nobody has edited, and checks that before it writes. `name` is the folder in messages.
 */
export function writeExportFolder(folder: string, name: string, tree: Tree): Written {
  const wanted = new Map(tree.leaves());
  for (const path of wanted.keys()) path.split('/').forEach(requireSafeName);
  const record = new Map([...readRecord(folder, name)].filter(([path]) => canExist(folder, path)));
  const { intact, edited } = checkRecorded(folder, record);
  const obstacles = new Set([...wanted].flatMap(([path, leaf]) => inTheWay(folder, path, leaf)));
  const strangers = [...obstacles].filter((path) => !intact.has(path));
  requireRoom(name, edited, strangers);

  const versions = new Map([...wanted].map(([path, leaf]) => [path, [versionOf(leaf)]]));
  const isCurrent = (path: string): boolean => intact.get(path)?.join() === versions.get(path)![0];
  const fresh = new Set(
    [...wanted.keys()].filter((path) => wanted.get(path)!.mode !== MODE.submodule && !isCurrent(path)),
  );
  const stale = [...record.keys()].filter((path) => !wanted.has(path));
  // Recorded first, so that the next export knows what an interrupted one left.
  const during = new Map<string, readonly string[]>([...record, ...versions]);
  for (const [path, old] of intact) during.set(path, [...new Set([...old, ...(versions.get(path) ?? [])])]);
  writeRecord(folder, during);
  for (const path of intact.keys()) if (!wanted.has(path) || !isCurrent(path)) removeLeaf(folder, path);
  for (const path of stale) removeEmptyFolders(folder, path);
  // Empty folders may still stand where a file goes.
  for (const path of fresh)
    if (!intact.has(path) && statOf(native(`${folder}/${path}`))?.isDirectory()) removeLeaf(folder, path);
  createAll(folder, tree, (path) => fresh.has(path));
  writeRecord(folder, versions);
  return { written: fresh.size, removed: stale.filter((path) => intact.has(path)).length };
}
