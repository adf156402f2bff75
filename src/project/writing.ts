import { explained } from '../io/files.js';
import { locate } from '../io/git/location.js';
import { withMutex } from '../io/mutex.js';
import { finishWrites } from '../io/transaction.js';
import { Problem } from '../model/problem.js';
import { requireRepoPath, type Settings } from './settings.js';

/** Gives a failure of the system, such as a full disk, its cause and way out. */
export async function explaining<T>(work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    throw explained(error);
  }
}

/** Does work that writes the guide or the repo: alone, and after finishing what an interrupted run began. */
export async function exclusively<T>(settings: Settings, dryRun: boolean, work: () => Promise<T>): Promise<T> {
  const repoPath = requireRepoPath(settings);
  if (dryRun) return work();
  const commonDir = locate(repoPath)?.commonDir;
  return withMutex([settings.lockPath, repoPath, commonDir ?? repoPath], () => {
    finishWrites(settings.lockPath);
    return work();
  });
}

export function unexpectedFailure({ message, stack }: Error): Problem {
  return new Problem(`unexpected failure: ${message}`, {
    detail: process.env.DEBUG ? stack : undefined,
    hint: 'This is a fault in repo-builder. DEBUG=1 shows where it happened.',
  });
}
