import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { atExit } from '../../cleanup.js';
import { errorCodeOf, removeFile } from '../../files.js';
import { lockIsHeld } from '../backend.js';

function take(lock: string): () => void {
  fs.mkdirSync(dirname(lock), { recursive: true });
  try {
    fs.closeSync(fs.openSync(lock, 'wx'));
  } catch (error) {
    throw errorCodeOf(error) === 'EEXIST' ? lockIsHeld(lock) : error;
  }
  return atExit(() => removeFile(lock));
}

/** Holds git's locks on some files of a folder during the work. The library neither takes nor heeds them. */
export function withLocks(folder: string, names: readonly string[], work: () => void): void {
  const releases: (() => void)[] = [];
  try {
    for (const name of new Set(names)) releases.push(take(join(folder, `${name}.lock`)));
    work();
  } finally {
    for (const release of releases) release();
  }
}
