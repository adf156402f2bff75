import { spawnSync } from 'node:child_process';
import { environmentWithoutRepository } from '../process/run.js';

/** What git prints, or undefined where it fails or is not installed. It is for questions outside the repo of the steps, such as what is staged. */
export function askGit(
  args: readonly string[],
  cwd: string,
  env = environmentWithoutRepository(),
  input?: string,
): Buffer | undefined {
  const { status, stdout } = spawnSync('git', args, {
    cwd,
    env,
    input,
    stdio: [input === undefined ? 'ignore' : 'pipe', 'pipe', 'ignore'],
    maxBuffer: 1 << 30,
  });
  return status === 0 ? stdout : undefined;
}
