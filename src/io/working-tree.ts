import { join } from 'node:path';
import picomatch from 'picomatch';
import { Blob } from '../model/blob.js';
import { isIgnored } from '../model/files/ignore-rules.js';
import { isGitName, isSafePath, joinPath } from '../model/files/paths.js';
import { decodeBytes } from '../model/files/raw-bytes.js';
import { fileModeOf, MODE, Tree } from '../model/tree.js';
import { namesIn, readBytes, statOf } from './files.js';
import { native, readLeaf } from './folder.js';
import { askGit } from './git/command.js';
import { DISK, type Source } from './source.js';

/** The folders that a path or glob could match. Symlinks are not followed. */
export function foldersBelow(top: string, pattern: string): string[] {
  if (pattern === '.') return statOf(join(top, '.'))?.isFile() === false ? ['.'] : [];
  const { base, glob, isGlob } = picomatch.scan(pattern);
  const walk = (folder: string, depth: number): string[] =>
    namesIn(join(top, folder)).flatMap((name) => {
      const path = joinPath(folder, name);
      if (isGitName(name) || name === 'node_modules' || !statOf(join(top, path))?.isDirectory()) return [];
      return depth > 1 ? [path, ...walk(path, depth - 1)] : [path];
    });
  if (statOf(join(top, pattern))?.isDirectory()) return [pattern];
  return isGlob
    ? walk(base, glob.includes('**') ? 8 : glob.split('/').length)
    : walk(pattern.replace(/\/?[^/]*$/, ''), 1);
}

/** Where there is no git to ask: the files that no .gitignore hides. */
function unignoredFiles(top: string, folder: string): string[] {
  let rules = Tree.EMPTY;
  const readRules = (inner: string): void => {
    const bytes = readBytes(join(top, inner, '.gitignore'));
    if (bytes) rules = rules.put(joinPath(inner, '.gitignore'), { mode: MODE.file, blob: Blob.of(bytes) });
  };
  const walk = (inner: string): string[] => {
    readRules(inner);
    return namesIn(join(top, inner)).flatMap((name) => {
      const path = joinPath(inner, name);
      const isFolder = statOf(join(top, path))?.isDirectory();
      if (isGitName(name) || name === 'node_modules' || isIgnored(isFolder ? rules.put(path, Tree.EMPTY) : rules, path))
        return [];
      return isFolder ? walk(path) : [path];
    });
  };
  folder.split('/').forEach((_, i, names) => readRules(names.slice(0, i).join('/')));
  return walk(folder);
}

/** The regular files of some folders, without those that git ignores. A file is read when something asks for it. */
export function readWorkingTree(top: string, folders: readonly string[], source: Source, withSymlinks = false): Tree {
  const question = ['--literal-pathspecs', 'ls-files', '-z', '--cached', '--others', '--exclude-standard', '--'];
  const answer = source.isFromGit ? undefined : askGit([...question, ...folders.map((folder) => folder || '.')], top);
  const listed = answer ? decodeBytes(answer).split('\0') : [];
  let tree = Tree.EMPTY;
  for (const folder of folders) {
    const own = !source.isFromGit
      ? listed.filter((path) => path !== '' && (folder === '' || path.startsWith(`${folder}/`)))
      : source.list(join(top, folder), Infinity).map((path) => joinPath(folder, path));
    for (const path of own.length > 0 ? own : unignoredFiles(top, folder)) {
      const stats =
        isSafePath(path) && !path.endsWith('.repo-builder-new') ? statOf(native(join(top, path))) : undefined;
      if (withSymlinks && stats?.isSymbolicLink()) tree = tree.set(path, readLeaf(join(top, path), stats));
      if (!stats?.isFile()) continue;
      const read = (): Buffer =>
        (source === DISK ? undefined : source.read(join(top, path))) ??
        readBytes(native(join(top, path))) ??
        Buffer.alloc(0);
      tree = tree.set(path, { mode: fileModeOf(stats.mode), blob: Blob.lazy(undefined, read) });
    }
  }
  return tree;
}
