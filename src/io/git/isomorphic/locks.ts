import fs from 'node:fs';
import { dirname } from 'node:path';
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

/** Holds git's locks on some files during the work. The library neither takes nor heeds them. */
export function withLocks(paths: readonly string[], work: () => void): void {
  const releases: (() => void)[] = [];
  try {
    for (const path of new Set(paths)) releases.push(take(`${path}.lock`));
    work();
  } finally {
    for (const release of releases) release();
  }
}
