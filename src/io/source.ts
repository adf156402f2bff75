import { hash } from 'node:crypto';
import { dirname, join, resolve } from 'node:path';
import picomatch from 'picomatch';
import { isLfsPointer } from '../model/attributes/conversion.js';
import { Blob } from '../model/blob.js';
import { LIMITS } from '../model/limits.js';
import { Problem } from '../model/problem.js';
import { below, namesIn, readBytes, realPath, statOf } from './files.js';
import { askGit, callGit } from './git/command.js';
import { idsIn, openIndex, stagedId, stagedPaths } from './staged.js';

/** Where the guide's own files are read from: the disk, git's index, or a commit. */
export interface Source {
  /** Whether it is git's index or a commit, which has none of the untracked files. */
  readonly isFromGit?: boolean;
  read(path: string): Buffer | undefined;
  /** The files below a folder, relative to it. */
  list(folder: string, depth: number): string[];
}

export const DISK: Source = {
  read(path) {
    const stats = statOf(realPath(path));
    const isEndless = stats?.isFIFO() || stats?.isCharacterDevice();
    if (!isEndless && (stats?.size ?? 0) <= LIMITS.readBytes) return readBytes(path);
    const tooLarge = `the file is over the limit of ${LIMITS.readBytes >> 20} MiB`;
    throw new Problem(isEndless ? 'this is a pipe or a device, not a file' : tooLarge, {
      place: { file: path },
      hint: 'Check that this is the file that you meant.',
    });
  },
  list: (folder, depth) =>
    namesIn(folder).flatMap((name) => {
      if (!statOf(join(folder, name))?.isDirectory()) return [name];
      return depth <= 1 || name === 'node_modules' || name === '.git'
        ? []
        : DISK.list(join(folder, name), depth - 1).map((inner) => `${name}/${inner}`);
    }),
};

/** Git LFS stages a pointer. The file on disk is its content, if it has the pointer's hash. */
function behindPointer(bytes: Buffer, path: string): Buffer {
  const onDisk = isLfsPointer(Blob.of(bytes)) ? DISK.read(path) : undefined;
  return onDisk && bytes.includes(hash('sha256', onDisk)) ? onDisk : bytes;
}

interface Listing {
  idOf(path: string): string | undefined;
  pathsFrom(prefix: string): string[];
}

function gitSource(top: string, listing: Listing, inHook: boolean): Source {
  return {
    isFromGit: true,
    read(path) {
      const inner = below(top, realPath(path));
      if (inner === undefined) return DISK.read(path);
      const id = listing.idOf(inner);
      // The id says what the content is, so the content need not be noted.
      const bytes = id === undefined ? undefined : callGit(['cat-file', 'blob', id], top, inHook);
      return bytes && behindPointer(bytes, path);
    },
    list(folder, depth) {
      const inner = below(top, realPath(folder));
      if (inner === undefined) return DISK.list(folder, depth);
      const prefix = inner && `${inner}/`;
      return listing.pathsFrom(prefix).map((path) => path.slice(prefix.length));
    },
  };
}

/** What is staged. */
export function stagedSource(cwd: string): Source {
  const found = openIndex(cwd);
  if (!found)
    throw new Problem('--staged needs git, and a git working tree around the guide', {
      hint: "Run it inside the guide's repository.",
    });
  const top = realPath(found);
  return gitSource(top, { idOf: (path) => stagedId(top, path), pathsFrom: (prefix) => stagedPaths(top, prefix) }, true);
}

/** The guide's files as they were in the latest commits that changed this one. */
export function* earlierSources(path: string, most: number): Generator<Source> {
  const top = askGit(['rev-parse', '--show-toplevel'], dirname(path))?.toString().trimEnd();
  const commits = top
    ? askGit(['log', `-${most}`, '--full-history', '--format=%H', '--', path], top)
        ?.toString()
        .match(/\w+/g)
    : [];
  for (const commit of commits ?? []) {
    const ids = idsIn(askGit(['ls-tree', '-rz', commit], top!));
    const pathsFrom = (prefix: string): string[] => [...ids.keys()].filter((one) => one.startsWith(prefix));
    yield gitSource(realPath(top!), { idOf: (one) => ids.get(one), pathsFrom }, false);
  }
}

/** `ch2` before `ch10`, the same in every locale. */
export function inNaturalOrder(paths: readonly string[]): string[] {
  const keyOf = (path: string): string =>
    path.toLowerCase().replace(/\d+/g, (digits) => digits.padStart(20, '0')) + path;
  return paths.toSorted((a, b) => (keyOf(a) < keyOf(b) ? -1 : 1));
}

/** The files that a path or glob names. A plain path need not exist. */
export function findFiles(pattern: string, home: string, source: Source): string[] {
  const { base, glob, isGlob } = picomatch.scan(pattern);
  if (!isGlob || statOf(resolve(home, pattern))) return [resolve(home, pattern)];
  const folder = resolve(home, base);
  const matches = picomatch(glob);
  const found = source
    .list(folder, glob.includes('**') ? LIMITS.pathDepth : glob.split('/').length)
    .filter((path) => matches(path) && !/\.lock$|\.assets\//.test(path));
  if (found.length === 0) throw new Problem(`no file matches ${pattern}`, { hint: `Globs start from ${home}.` });
  return inNaturalOrder(found).map((path) => join(folder, path));
}
