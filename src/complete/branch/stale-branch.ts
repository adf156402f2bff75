import { type Notice, Refusal } from '../../model/problem.js';
import type { Project } from '../../project/project.js';
import { gitIn } from '../../project/refs/checked-out.js';
import { quoteWord } from '../../text/shell/quote.js';
import type { Branch } from './true-base.js';

/** A build makes the lock's commits again, or reuses them. `git pull` cannot follow a rewritten branch. */
export function behind(project: Project): Refusal {
  return new Refusal(
    'the repo stands on an earlier state than the lock, and a sync would undo newer steps of the guide',
    {
      hint: `Run ${catchUp(project)}. If you mean the repo to win, add --prefer repo.`,
    },
  );
}

/** Fetching first lets the build reuse a co-author's very commits. */
export function catchUp(project: Project): string {
  const hasOrigin = [...project.repository!.refs.keys()].some((ref) => ref.startsWith('refs/remotes/origin/'));
  return `${hasOrigin ? `${gitIn(project, 'fetch', 'origin')}, then ` : ''}${project.settings.commandLine('build')}`;
}

/** The way on where `from` has been rewritten under the branch, as when the guide before this one is built again. */
export function afterMovedStart(project: Project, { name, steps }: Branch): string | undefined {
  const { storedLock, settings, from } = project;
  const old = storedLock?.from;
  if (!from || name === undefined || !steps.some(({ last, commit }) => [commit, last.id].includes(old ?? '')))
    return undefined;
  return steps.at(-1)!.commit === storedLock!.steps.at(-1)?.commit
    ? `Run ${settings.commandLine('build')}`
    : `Run ${gitIn(project, 'rebase', '--onto', from.id.slice(0, 12), old!.slice(0, 12), name)}, then ${settings.commandLine('sync')}`;
}

function otherVersion(project: Project, branch: Branch): Refusal | undefined {
  const { repository, storedLock, settings } = project;
  const tip = storedLock?.steps.at(-1)?.commit;
  if (!repository || tip === undefined || branch.steps.at(-1)?.commit === tip) return undefined;
  const [home] = [...repository.refs]
    .flatMap(([ref, id]) => (id === tip ? (/^refs\/(?:heads|remotes\/origin)\/(.+)/.exec(ref)?.[1] ?? []) : []))
    .filter((name) => name !== branch.name && name !== 'HEAD');
  const commit = branch.trueBase?.isElsewhere ? branch.trueBase.commit!.slice(0, 12) : undefined;
  const isForeign = home !== undefined && !branch.isNamed && !branch.trueBase && branch.hasOtherBase;
  if (commit === undefined && !isForeign) return undefined;
  const way =
    home === undefined
      ? `If this guide should have that version's edits, run git merge ${commit}`
      : branch.isNamed
        ? `This guide goes with --branch ${quoteWord(home)}`
        : `Run ${gitIn(project, 'switch', home)}, then ${settings.commandLine('check')}`;
  return new Refusal(`the branch ${branch.name ?? 'HEAD'} goes with another version of the guide`, {
    hint: `${way}. To take the branch into this guide, add --prefer repo to sync. To overwrite it, add --force to build.`,
  });
}

/** A `git pull` that merges leaves the old steps on the first-parent line, and the new ones beside it. */
function mergedWithRewrite(project: Project, { trueBase, steps, name }: Branch): Refusal | undefined {
  if (!trueBase || name === undefined) return undefined;
  const onLine = new Set(steps.map(({ commit }) => commit));
  const lock = project.writtenLock!;
  const newer = new Set(
    [...lock.steps.map(({ commit }) => commit), ...lock.formerTips].filter((id) => !onLine.has(id)),
  );
  const { repository, settings } = project;
  const bringsNewer = (id: string): boolean => repository!.backend.firstParents(id, 1000).some((one) => newer.has(one));
  const at = steps.findIndex(
    ({ commit }, i) => i >= trueBase.steps.length && repository!.commit(commit).otherParents?.some(bringsNewer),
  );
  if (at < 0) return undefined;
  const merge = steps[at].commit.slice(0, 12);
  const isAll = steps.length === at + 1 && steps[at - 1].commit === trueBase.steps.at(-1)?.commit;
  const next = (isAll ? ['build'] : ['sync', 'build']).map(settings.commandLine).join(', then ');
  return new Refusal(`the commit ${merge} merges the guide's newer steps into their older versions`, {
    hint: `Take the merge out. Run ${gitIn(project, 'rebase', '--onto', `${merge}~`, merge, name)}, then ${next}`,
  });
}

/** Refuses a branch whose differences from the guide are nobody's edits, and that no merge can put right. */
export function requireOwnBranch(project: Project, branch: Branch): void {
  const refusal = otherVersion(project, branch) ?? mergedWithRewrite(project, branch);
  if (refusal) throw refusal;
}

export function warningOfOtherBase({ settings, lockSides }: Project, { trueBase }: Branch): Notice[] {
  if (!trueBase || lockSides.length > 0) return [];
  const message = 'the repo comes from another state than the lock, so what the guide has changed since then is kept';
  return [{ message, hint: `${settings.commandLine('build')} takes that to the repo.` }];
}
