import { join } from 'node:path';
import { asStored, withLf } from '../../../model/attributes/conversion.js';
import { ATTRIBUTES_FILE } from '../../../model/attributes/rules.js';
import { Blob } from '../../../model/blob.js';
import { nameOf } from '../../../model/files/paths.js';
import { attempt, MissingObject, Problem } from '../../../model/problem.js';
import { isFile, type Leaf, type Mode, MODE, Tree } from '../../../model/tree.js';
import { namesIn, readBytes, statOf } from '../../files.js';
import { leafBelow } from '../../folder.js';
import { hasUnmergedFiles, type IndexEntry } from '../backend.js';
import type { Location } from '../location.js';
import type { GitConfig } from './config.js';
import type { IndexRow } from './library.js';
import { needsGit } from './needs-git.js';
import { readObject } from './objects.js';
import { ask } from './thread.js';

/** The library drops what it does not know of an index, so those kinds are refused. */
function rowsIn(gitDir: string): IndexRow[] {
  const bytes = readBytes(join(gitDir, 'index'));
  if (!bytes) return [];
  // A split index holds the id in the name of its other half. Halves that are no longer used stay for weeks.
  const halves = namesIn(gitDir).flatMap((name) => /^sharedindex\.(\w+)$/.exec(name)?.[1] ?? []);
  if (halves.some((id) => bytes.includes(id, 0, 'hex'))) throw needsGit('a split index');
  const rows = attempt(() => ask('readIndex', gitDir));
  if (rows instanceof Problem)
    throw needsGit(/version: 4/.test(rows.message) ? 'an index of version 4' : `this index (${rows.message})`);
  if (rows.some(({ flags }) => flags.stage !== 0)) throw hasUnmergedFiles();
  if (rows.some(({ flags }) => flags.skipWorktree)) throw needsGit('a sparse checkout or a skip-worktree file');
  if (rows.some(({ path }) => path.includes('\uFFFD') && !bytes.includes(`${path}\0`)))
    throw needsGit('an index with a name that is not UTF-8');
  return rows;
}

export function storedBlob(commonDir: string, id: string): Blob {
  return Blob.lazy(id, () => {
    const object = readObject(commonDir, id);
    if (!object) throw new MissingObject(id);
    return object.bytes;
  });
}

/** Files are compared by content, since the library's status knows no .gitattributes. */
export function readIndex(
  { gitDir, commonDir, workDir }: Required<Location>,
  config: GitConfig,
): Map<string, IndexEntry> {
  const rows = rowsIn(gitDir);
  const rules = rows
    .filter(({ path }) => nameOf(path) === ATTRIBUTES_FILE)
    .reduce((tree, { path }) => tree.set(path, leafBelow(workDir, path)), Tree.EMPTY);
  const [hasModes, hasLinks] = [config.isOn('core.filemode', true), config.isOn('core.symlinks', true)];
  const isModified = (path: string, staged: Leaf): boolean => {
    if (staged.mode === MODE.submodule) return !statOf(join(workDir, path))?.isDirectory();
    const found = leafBelow(workDir, path);
    if (!found) return true;
    if (found.mode !== staged.mode && (!isFile(found) || (isFile(staged) ? hasModes : hasLinks))) return true;
    if (found.blob.id === staged.blob.id || asStored(rules, path, found, staged).blob.id === staged.blob.id)
      return false;
    return !(withLf(found.blob).id === staged.blob.id && config.isOn('core.autocrlf'));
  };
  return new Map(
    rows.map(({ path, mode: bits, oid: id }) => {
      const mode = bits.toString(8) as Mode;
      return [path, { mode, id, isModified: isModified(path, { mode, blob: storedBlob(commonDir, id) }) }];
    }),
  );
}
