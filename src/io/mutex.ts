import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Refusal } from '../model/problem.js';
import { owed } from './cleanup.js';
import { codeOf, namesIn, realPath, removeFile } from './files.js';

function isAlive(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) === 'EPERM';
  }
}

let claims = 0;

/**
 * Keeps other runs from writing the same paths, and gives the function that lets go. Each run first
 * leaves its own claim and then looks for others, so two can both back off but never both go on.
 */
export function claim(paths: readonly string[]): () => void {
  const prefixes = paths.map(
    (path) => `repo-builder-${createHash('sha1').update(realPath(path)).digest('hex').slice(0, 16)}.`,
  );
  const own = prefixes.map((prefix) => `${prefix}${process.pid}.${claims++}`);
  const release = owed(() => own.forEach((name) => removeFile(join(tmpdir(), name))));
  try {
    for (const name of own) fs.closeSync(fs.openSync(join(tmpdir(), name), 'w'));
    for (const name of namesIn(tmpdir()).filter(
      (other) => !own.includes(other) && prefixes.some((prefix) => other.startsWith(prefix)),
    )) {
      const pid = Number(name.split('.')[1]);
      if (isAlive(pid))
        throw new Refusal(`another repo-builder (process ${pid}) is writing this guide or repo`, {
          hint: 'Run the command again when it has ended.',
        });
      removeFile(join(tmpdir(), name));
    }
  } catch (error) {
    release();
    throw error;
  }
  return release;
}
