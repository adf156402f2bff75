import type { Side } from '../../text/conflict-markers.js';
import { behind, requireOwnBranch } from '../project/astray.js';
import { type Branch, requireBranch } from '../project/branch.js';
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
  return branch;
}
