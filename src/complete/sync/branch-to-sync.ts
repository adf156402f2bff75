import { attempt } from '../../model/problem.js';
import type { Project } from '../../project/project.js';
import type { Side } from '../../text/conflict-markers.js';
import { requireBranch } from '../branch/branch.js';
import { behind, requireOwnBranch } from '../branch/stale-branch.js';
import type { Branch } from '../branch/true-base.js';

/** The branch, unless taking it in would undo newer steps. Preferring the repo overrules that refusal, and no more. */
export function branchToSync(project: Project, prefer: Side | undefined): Branch {
  const branch = requireBranch(project);
  const isRefused = (): boolean => branch.isBehind || attempt(() => requireOwnBranch(project, branch)) !== undefined;
  if (prefer === 'repo' && project.lockSides.length === 0 && isRefused()) {
    project.lock = project.writtenLock;
    return { ...branch, trueBase: undefined };
  }
  requireOwnBranch(project, branch);
  if (branch.isBehind && project.lockSides.length > 0) project.takeBase(branch.steps);
  else if (branch.isBehind) throw behind(project);
  return branch;
}
