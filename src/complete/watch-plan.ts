import { join } from 'node:path';
import { readBytes } from '../io/files.js';
import { uncommittedIn } from '../io/git/checkout.js';
import { worktreeOf } from '../io/git/location.js';
import { objectId } from '../model/blob.js';
import { changesBetween } from '../model/changes.js';
import { commonStart, sameTags, type Step } from '../model/step.js';
import type { Project } from '../project/project.js';
import { ownRefCheckedOut } from '../project/refs/own-refs.js';
import { type Plan, waiting } from '../project/results/watch.js';
import { readBranch } from './branch/branch.js';
import type { Branch } from './branch/true-base.js';

function hasMoved({ lock }: Project, { tip, steps, isBehind, strayTags }: Branch): boolean {
  if (!tip || isBehind) return false;
  if (!lock) return steps.length > 0;
  const same = (base: Step, step: Step): boolean =>
    base.commit === step.commit &&
    sameTags(
      base.tags.filter(({ name }) => !strayTags.has(name)),
      step.tags,
    );
  return commonStart(lock.steps, steps, same) < Math.max(lock.steps.length, steps.length);
}

/** After `git reset HEAD~`, a commit is being made again. A sync now would take its blocks out of the guide. */
function isRedoingCommits({ lock, repository }: Project, { name, tip, steps }: Branch): boolean {
  const worktree = worktreeOf(repository!.location, name!);
  if (!lock || !worktree || steps.length === 0) return false;
  const shared = commonStart(lock.steps, steps, (a, b) => a.commit === b.commit);
  if (shared === lock.steps.length) return false;
  // Once a new commit is made, a file that it left untracked may be meant so.
  const uncommitted = shared < steps.length ? new Set(uncommittedIn(repository!, worktree, tip!.tree)) : undefined;
  return changesBetween(steps.at(-1)!.tree, lock.steps.at(-1)!.tree).some(({ path, after }) => {
    if (uncommitted?.has(path) === false) return false;
    const bytes = readBytes(join(worktree.workDir, path));
    return (bytes && objectId('blob', bytes)) === after?.blob.id;
  });
}

export function planCompleteTurn(project: Project, followed: string | undefined): Plan {
  const { repository, settings, lock } = project;
  const branch = readBranch(project, false, followed);
  const isChosen = followed === undefined || !repository || branch.isNamed || ownRefCheckedOut(project) !== undefined;
  const name = isChosen ? branch.name : repository.branchFor();
  if (name === undefined || (name !== (followed ?? name) && !branch.isNamed))
    return waiting(
      `the repo has ${name ?? 'no branch'} checked out`,
      `Check out ${followed ?? 'a branch'}, or name the branch to follow with --branch.`,
    );
  const moved = hasMoved(project, branch);
  if (moved && isRedoingCommits(project, branch))
    return waiting(
      'commits were undone, and their changes are still in the working tree',
      `Commit them. To drop them from the guide, run ${settings.commandLine('sync')}`,
    );
  const hasResolution = branch.tip !== undefined && (lock?.pending.some(({ conflict }) => conflict) ?? false);
  return { kind: 'go', branch: branch.name, hasCommits: branch.tip !== undefined, needsSync: moved || hasResolution };
}
