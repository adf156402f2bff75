import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Refusal } from '../model/problem.js';
import { atExit } from './cleanup.js';
import { realPath, removeFile } from './files.js';
import { ownPrefix, sweepTemporaries } from './leftovers.js';

/**
 * Keeps other runs from writing the same paths during the work. Each run first
 * leaves its own marker file and then looks for others, so two can both back off but never both go on.
 */
export async function withMutex<T>(paths: readonly string[], work: () => Promise<T>): Promise<T> {
  const keys = paths.map((path) => createHash('sha1').update(realPath(path)).digest('hex').slice(0, 16));
  const own = `${ownPrefix()}${Math.random().toString(36).slice(2)}.${keys.join('.')}`;
  const release = atExit(() => removeFile(join(tmpdir(), own)));
  try {
    fs.writeFileSync(join(tmpdir(), own), '', { flag: 'wx' });
    const other = sweepTemporaries().find(({ name }) => name !== own && keys.some((key) => name.includes(key)));
    if (other)
      throw new Refusal(`another repo-builder (process ${other.pid}) is writing this guide or repo`, {
        hint: 'Run the command again when it has ended.',
      });
    return await work();
  } finally {
    release();
  }
}
