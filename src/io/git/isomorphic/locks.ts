import fs from 'node:fs';
import { dirname } from 'node:path';
import { owed } from '../../cleanup.js';
import { codeOf, removeFile } from '../../files.js';
import { lockIsHeld } from '../backend.js';

function take(lock: string): () => void {
  fs.mkdirSync(dirname(lock), { recursive: true });
  try {
    fs.closeSync(fs.openSync(lock, 'wx'));
  } catch (error) {
    throw codeOf(error) === 'EEXIST' ? lockIsHeld(lock) : error;
  }
  return owed(() => removeFile(lock));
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
