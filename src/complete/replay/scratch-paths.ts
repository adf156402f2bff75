import { posix } from 'node:path';
import { SCRATCH } from '../../model/external-command.js';
import { pathWithin } from '../../model/files/paths.js';

/** Where things are in the scratch space. */
export interface Layout {
  readonly root: string;
  /** The folder that the reader starts in. */
  readonly start: string;
  /** A root given as an absolute path, which the guide may then use. */
  readonly absoluteRoot?: string;
}

export const HOME = 'home';

const MOUNT = 'mount';

export const LONGEST_PATH = 4096;

/** An absolute path's place in the scratch space, if it has one. */
export function inScratch(path: string, absoluteRoot?: string): string | undefined {
  const inside = pathWithin(SCRATCH, path);
  if (inside !== undefined || absoluteRoot === undefined) return inside;
  const plain = posix.resolve(path);
  const isRelated = pathWithin(absoluteRoot, plain) !== undefined || pathWithin(plain, absoluteRoot) !== undefined;
  return isRelated ? MOUNT + path : undefined;
}
