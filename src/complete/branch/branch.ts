import { NO_LINE } from '../../io/git/line.js';
import { requireIdle } from '../../io/git/location.js';
import { isRefName } from '../../model/files/paths.js';
import type { GuideFile } from '../../model/format.js';
import type { Lock } from '../../model/lock.js';
import { attempt, Problem } from '../../model/problem.js';
import { Tree } from '../../model/tree.js';
import type { Project } from '../../project/project.js';
import { branchBehindCheckedOut } from '../../project/refs/checked-out.js';
import { baseRefFor, lockedRefs, readSteps } from '../../project/refs/own-refs.js';
import { requireRepoPath } from '../../project/settings.js';
import { lostAfter, replacedInSteps } from '../../project/stale/lost.js';
import type { Side } from '../../text/conflict-markers.js';
import { afterMovedStart, behind, requireOwnBranch } from './stale-branch.js';
import { type Branch, findTrueBase } from './true-base.js';

/** Equals the base ref while the branch comes from a `build --until` that the lock does not record. */
export function partialRefFor(branch = 'HEAD'): string {
  return `refs/repo-builder/partial/${branch}`;
}

/**
 * Also gives the project the base that the branch comes from. With `orRemote`, a branch that only `origin` has is read
 * from there, as a CI checkout needs. `usual` takes the place of the checked-out branch.
 */
export function readBranch(project: Project, orRemote = false, usual?: string): Branch {
  const { repository, settings, storedLock } = project;
  const tipOf = (name: string): string | undefined =>
    repository?.refs.get(`refs/heads/${name}`) ??
    (orRemote ? repository?.refs.get(`refs/remotes/origin/${name}`) : undefined);
  const remembered =
    storedLock?.branch !== undefined && (!repository || tipOf(storedLock.branch)) ? storedLock.branch : undefined;
  const named = settings.branch ?? remembered;
  if (named !== undefined && !isRefName(named))
    throw new Problem(`"${named}" is not a valid branch name`, { hint: 'See git check-ref-format.' });
  const isNamed = named !== undefined;
  if (!repository) return { ...NO_LINE, name: named ?? 'main', isNamed, isBehind: false, hasHadBase: false };

  const name = repository.branchFor(named ?? (usual && tipOf(usual) ? usual : branchBehindCheckedOut(project)));
  requireIdle(repository.location, name);
  const tip = name === undefined ? repository.detachedHead : tipOf(name);
  const line = readSteps(project, tip);
  const [had, last] = [repository.refs.get(baseRefFor(name)), line.steps.at(-1)?.commit ?? ''];
  const hasHadBase = storedLock !== undefined && had === storedLock.steps.at(-1)?.commit;
  const isPartial = had !== undefined && repository.refs.get(partialRefFor(name)) === had;
  const isFormer = (id: string): boolean => (isPartial && id === had) || (storedLock?.formerTips.includes(id) ?? false);
  const isBehind =
    !hasHadBase && isFormer(last) && last !== storedLock?.steps.at(-1)?.commit && storedLock !== undefined;
  const trueBase = isBehind ? undefined : findTrueBase(project, line, { name, had, isPartial });
  if (trueBase && !trueBase.isElsewhere) project.takeBase(trueBase.steps, trueBase.stored);
  const hasOtherBase = had !== undefined && !isFormer(had) && !storedLock?.steps.some(({ commit }) => commit === had);
  return { ...line, name, isNamed, hasHadBase, hasOtherBase, isBehind, trueBase };
}

/** Whether the guide is committed on the branch that it describes, which build then never rewrites. */
export function holdsGuide({ ownPaths }: Project, { tip }: Branch): boolean {
  return ownPaths.some((path) => tip?.tree.get(path));
}

/** For the commands that read a history, and cannot start one. */
export function requireBranch(project: Project, orRemote = false, usual?: string): Branch {
  const { settings } = project;
  const place = { file: settings.nameOf(requireRepoPath(settings)) };
  if (!project.repository)
    throw new Problem('there is no git repo here', {
      place,
      hint: `Check the path, clone the repo, or make it: ${settings.commandLine('build')}`,
    });
  const branch = readBranch(project, orRemote, usual);
  if (!branch.tip)
    throw new Problem(`the branch ${branch.name} has no commits`, {
      place,
      hint: `Check --branch; if only a remote has it, run git branch ${branch.name} origin/${branch.name}. Or make it: ${settings.commandLine('build')}`,
    });
  if (!branch.hasFrom)
    throw new Problem(`${project.fromRevision} is not on the first-parent line of ${branch.name ?? 'HEAD'}`, {
      place,
      hint: afterMovedStart(project, branch) ?? 'Check "from" and "branch".',
    });
  return branch;
}

const FORMER_TIPS = 20;

/** The lock for a new base. */
export function lockFor(
  project: Project,
  branch: Branch,
  content: Pick<Lock, 'steps' | 'records' | 'pending' | 'refs'>,
  { replaced, files = project.files }: { readonly replaced?: string; readonly files?: readonly GuideFile[] },
): Lock {
  const old = project.storedLock;
  const tips = new Set(
    [replaced, old?.steps.at(-1)?.commit, ...(old?.formerTips ?? [])].filter((id) => id !== undefined),
  );
  tips.delete(content.steps.at(-1)?.commit ?? '');
  return {
    ...content,
    lost: lostAfter(
      old?.lost,
      () => replacedInSteps(project.writtenLock?.steps ?? [], content.steps),
      content.steps.at(-1)?.tree ?? Tree.EMPTY,
      { original: project.files, files },
      project.settings,
    ),
    refs: content.refs ?? lockedRefs(project),
    branch: branch.isNamed ? branch.name : undefined,
    from: project.from?.id,
    root: project.root,
    formerTips: [...tips].slice(0, FORMER_TIPS),
  };
}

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
