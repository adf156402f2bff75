import { spawnSync } from 'node:child_process';
import { noting } from '../inputs.js';
import { environmentWithoutRepository } from '../process/environment.js';

/** What git prints, or undefined where it fails or is not installed. With `inHook`, git keeps a hook's variables. */
export function callGit(args: readonly string[], cwd: string, inHook = false, input?: string): Buffer | undefined {
  const { status, stdout } = spawnSync('git', args, {
    cwd,
    env: inHook ? process.env : environmentWithoutRepository(),
    input,
    stdio: [input === undefined ? 'ignore' : 'pipe', 'pipe', 'ignore'],
    maxBuffer: 1 << 30,
  });
  return status === 0 ? stdout : undefined;
}

/** For questions outside the repo of the steps, such as where the guide's working tree is. */
export const askGit = noting('git', callGit);
