import { below, errorCodeOf, realPath } from '../../io/files.js';
import { refHasMoved } from '../../io/git/backend.js';
import { requireUnlocked } from '../../io/git/held-locks.js';
import { nextRefFor, RefWriter, type WantedRefs } from '../../io/git/refs.js';
import type { Write } from '../../io/transaction.js';
import { type Notice, Problem } from '../../model/problem.js';
import type { Project } from '../../project/project.js';
import { baseRefFor } from '../../project/refs/own-refs.js';
import { writeUndoably } from '../../project/undo.js';
import type { Branch } from '../branch/true-base.js';

function requireAssetsInside({ settings: { assetsFolder, nameOf } }: Project, writes: readonly Write[]): void {
  const stray = writes.find(({ path }) => below(assetsFolder, path) && !below(realPath(assetsFolder), realPath(path)));
  if (stray)
    throw new Problem('this symlink leads outside the assets folder, so nothing was written', {
      place: { file: nameOf(stray.path) },
      hint: 'Remove it, and run the command again.',
    });
}

/**
 * Writes the files of a sync, and marks its base in the repo. With no files, it only finishes the
 * marking that an interrupted run began. A repo that cannot be written costs a warning.
 */
export async function writeSynced(
  project: Project,
  branch: Branch,
  writes: readonly Write[],
  base: string | undefined,
): Promise<Notice[]> {
  const repository = project.repository!;
  const nextRef = nextRefFor(branch.name);
  if (writes.length === 0 && !repository.refs.has(nextRef)) return [];
  const refs = new RefWriter(repository, 'repo-builder sync');
  const mark = async (...wanted: WantedRefs): Promise<Notice[]> => {
    try {
      await refs.write(wanted);
      return [];
    } catch (error) {
      if (!errorCodeOf(error) && !(error instanceof Problem)) throw error;
      const message = `the base could not be marked in the repo: ${(error as Error).message}`;
      return [{ message, hint: 'The guide is written. git gc may remove texts that a later merge would use.' }];
    }
  };
  requireAssetsInside(project, writes);
  requireUnlocked(repository.location, []);
  const ref = `refs/heads/${branch.name}`;
  if (branch.name !== undefined && repository.backend.resolve(ref) !== branch.tip!.id) throw refHasMoved(ref);
  await mark([nextRef, base]);
  const baseRef = baseRefFor(branch.name);
  const warnings = writeUndoably(project, writes, [
    { ref: baseRef, before: repository.refs.get(baseRef), after: base },
  ]);
  return warnings.concat(await mark([baseRef, base], [nextRef, undefined]));
}
