import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { Refusal } from '../../model/problem.js';
import { exists } from '../files.js';
import type { Location } from './location.js';

// Making repos and reading their config, through isomorphic-git.

/** Not atomic: `gitDir` is a draft. */
export async function initRepository(gitDir: string, branch: string): Promise<void> {
  const { init, setConfig } = await import('isomorphic-git');
  // isomorphic-git passes over a folder that it cannot make.
  for (const name of ['objects', 'refs']) fs.mkdirSync(join(gitDir, name), { recursive: true });
  await init({ fs, dir: dirname(gitDir), gitdir: gitDir, defaultBranch: branch });
  if (process.platform === 'win32') return;
  // Its defaults are those of a browser's file system.
  for (const [key, value] of Object.entries({
    filemode: true,
    symlinks: undefined,
    ignorecase: exists(join(gitDir, 'CONFIG')) || undefined,
  })) {
    await setConfig({ fs, gitdir: gitDir, path: `core.${key}`, value });
  }
}

export async function readSetting({ commonDir }: Location, path: string): Promise<unknown> {
  const { getConfig } = await import('isomorphic-git');
  return getConfig({ fs, gitdir: commonDir, path });
}

export function requireGitIdle(paths: readonly string[]): void {
  const held = paths.map((path) => `${path}.lock`).find(exists);
  if (held)
    throw new Refusal(`git is at work in the repo: ${held} exists`, {
      hint: 'Run the command again when git has ended. If no git is running, one has crashed: delete that file.',
    });
}
