import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { Refusal } from '../../model/problem.js';
import { exists, writeAtomically } from '../files.js';
import type { Location } from './location.js';

// Making repos, and changing their refs and config, through isomorphic-git.

/** Each write is a rename, so that a killed run leaves no half-written ref. */
const ATOMIC_FS = {
  promises: {
    ...fs.promises,
    writeFile: async (path: string, bytes: Uint8Array | string): Promise<void> => writeAtomically(path, bytes),
  },
};

export async function initRepository(gitDir: string, branch: string): Promise<void> {
  const { init, setConfig } = await import('isomorphic-git');
  await init({ fs: ATOMIC_FS, dir: dirname(gitDir), gitdir: gitDir, defaultBranch: branch });
  if (process.platform === 'win32') return;
  // Its defaults are those of a browser's file system.
  for (const [key, value] of Object.entries({
    filemode: true,
    symlinks: undefined,
    ignorecase: exists(join(gitDir, 'CONFIG')) || undefined,
  })) {
    await setConfig({ fs: ATOMIC_FS, gitdir: gitDir, path: `core.${key}`, value });
  }
}

/** An undefined id deletes the ref. */
export async function setRefs(
  { commonDir }: Location,
  refs: Iterable<readonly [string, string | undefined]>,
): Promise<void> {
  const { deleteRef, writeRef } = await import('isomorphic-git');
  for (const [ref, value] of refs) {
    if (value === undefined) await deleteRef({ fs: ATOMIC_FS, gitdir: commonDir, ref });
    else await writeRef({ fs: ATOMIC_FS, gitdir: commonDir, ref, value, force: true });
  }
}

export async function readSetting({ commonDir }: Location, path: string): Promise<unknown> {
  const { getConfig } = await import('isomorphic-git');
  return getConfig({ fs: ATOMIC_FS, gitdir: commonDir, path });
}

export function requireGitIdle(paths: readonly string[]): void {
  const held = paths.map((path) => `${path}.lock`).find(exists);
  if (held)
    throw new Refusal(`git is at work in the repo: ${held} exists`, {
      hint: 'Run the command again when git has ended.',
    });
}
