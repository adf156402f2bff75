import { Refusal } from '../../model/problem.js';
import type { Side } from '../../text/conflict-markers.js';
import { behind, requireOwnBranch } from '../project/astray.js';
import { type Branch, hasMissedBase, requireBranch } from '../project/branch.js';
import type { Project } from '../project/project.js';

/** The branch, unless taking it in would undo newer steps. To prefer the repo is to call every difference its edit. */
export function branchToSync(project: Project, prefer: Side | undefined): Branch {
  const branch = requireBranch(project);
  if (prefer === 'repo' && project.lockSides.length === 0) {
    project.lock = project.writtenLock;
    return { ...branch, trueBase: undefined };
  }
  requireOwnBranch(project, branch);
  if (branch.isBehind && project.lockSides.length > 0) project.takeBase(branch.steps);
  else if (branch.isBehind) throw behind(project);
  else if (hasMissedBase(project, branch))
    throw new Refusal(
      'the repo stands on an earlier state than the lock, and a sync would undo newer steps of the guide',
      {
        hint: 'Fetch in the repo, and rebase your commits onto the new steps. If you mean the repo to win, add --prefer repo.',
      },
    );
  return branch;
}
