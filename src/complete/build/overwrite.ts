import { namesIn, statOf } from '../../io/files.js';
import { storedSteps } from '../../model/attributes/stored-steps.js';
import { counted, Problem, Refusal } from '../../model/problem.js';
import { commonStart, sameCommit, type Step } from '../../model/step.js';
import type { Project } from '../../project/project.js';
import { requireRepoPath } from '../../project/settings.js';
import { quoteWord } from '../../text/shell/quote.js';
import { readBranch } from '../branch/branch.js';
import { afterMovedStart, requireOwnBranch } from '../branch/stale-branch.js';
import type { Branch } from '../branch/true-base.js';

// What a build may overwrite: only what the guide made.

function requireRoom({ repository, settings, ownPaths }: Project): void {
  const repoPath = requireRepoPath(settings);
  const own = new Set(ownPaths.map((path) => path.split('/')[0]));
  const strangers = repository
    ? []
    : namesIn(repoPath).filter((name) => !own.has(name) && !name.endsWith('.repo-builder-new') && name !== '.DS_Store');
  if (strangers.length === 0 && !statOf(repoPath)?.isFile()) return;
  throw new Refusal('this is no git repo, and holds files that the guide did not make', {
    place: { file: settings.nameOf(repoPath) },
    hint: 'Name an empty or new folder with --repo, or run git init in this one.',
  });
}

export function branchToBuild(project: Project): Branch & { name: string } {
  requireRoom(project);
  const branch = readBranch(project);
  if (branch.name !== undefined) return { ...branch, name: branch.name };
  throw new Problem('no branch is checked out in the repo', { hint: 'Name one with --branch.' });
}

function tagPlaces(steps: readonly Step[]): Map<string, string> {
  return new Map(steps.flatMap(({ tags }, i) => tags.map(({ name, message }) => [name, `${i} ${message}`] as const)));
}

/** What the branch has that neither the base nor the guide has, in words. */
function unsyncedWork({ lock }: Project, branch: Branch, guide: readonly Step[]): string | undefined {
  if (!branch.tip || branch.isBehind) return undefined;
  if (!branch.hasFrom)
    return branch.steps.at(-1)?.commit === lock?.steps.at(-1)?.commit && lock?.from !== undefined
      ? undefined
      : 'a history that does not start at "from"';
  const [base, repo] = [lock?.steps ?? [], branch.steps];
  let [withBase, withGuide] = [base, guide].map((steps) => commonStart(repo, steps, sameCommit));
  if (withBase < repo.length && withGuide < repo.length) {
    // A file that is only stored against its .gitattributes is nobody's work.
    const stored = storedSteps(repo, guide);
    withBase = Math.max(withBase, commonStart(stored, storedSteps(base, guide), sameCommit));
    withGuide = Math.max(withGuide, commonStart(stored, guide, sameCommit));
  }
  if (withBase < repo.length && withGuide < repo.length)
    return `${counted(repo.length - Math.max(withBase, withGuide), 'commit')} that the guide does not have`;
  if (withBase === repo.length && repo.length < base.length && repo.length < guide.length && branch.hasHadBase)
    return `dropped ${counted(base.length - repo.length, 'step')} of the guide`;
  const [inBase, inGuide] = [base, guide].map(tagPlaces);
  const edited = [...tagPlaces(repo)].find(
    ([name, place]) =>
      inBase.get(name) !== place && inGuide.get(name) !== place && (inGuide.has(name) || parseInt(place) >= withGuide),
  );
  return edited && `a tag, ${edited[0]}, that the guide does not have there`;
}

/** A new branch that left out origin's commits would drop them at the next push. */
function requireNothingAtOrigin(project: Project, { name, tip }: Branch, guide: readonly Step[]): void {
  const work = tip ? undefined : unsyncedWork(project, readBranch(project, true), guide);
  if (work === undefined) return;
  throw new Refusal(`origin/${name} has ${work}`, {
    hint: `Run git branch ${quoteWord(name!)} ${quoteWord(`origin/${name}`)} in the repo, then ${project.settings.commandLine('sync')}. Or pass --force.`,
  });
}

/** Whether the build overwrites unsynced work. Without `force`, that is refused. */
export function checkOverwrite(project: Project, branch: Branch, guide: readonly Step[], force: boolean): boolean {
  if (!force) requireNothingAtOrigin(project, branch, guide);
  const work = unsyncedWork(project, branch, guide);
  if (work === undefined || force) return work !== undefined;
  requireOwnBranch(project, branch);
  const way = branch.hasFrom
    ? `Take that into the guide first: ${project.settings.commandLine('sync')}`
    : (afterMovedStart(project, branch) ?? 'Check "from" and "branch"');
  throw new Refusal(`the branch ${branch.name} has ${work}`, {
    hint: `${way}. Or build another branch with --branch, or pass --force, which keeps the old commits under refs/repo-builder/.`,
  });
}
