import { namesIn, statOf } from '../../io/files.js';
import { counted, Refusal } from '../../model/problem.js';
import { commonStart, sameCommit, type Step } from '../../model/step.js';
import type { Branch } from '../project/branch.js';
import type { Project } from '../project/project.js';

// What a build may overwrite: only what the guide made.

export function requireRoom({ repository, settings, ownPaths }: Project, repoPath: string): void {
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

function tagPlaces(steps: readonly Step[]): Map<string, string> {
  return new Map(steps.flatMap(({ tags }, i) => tags.map(({ name, message }) => [name, `${i} ${message}`] as const)));
}

/** What the branch has that neither the base nor the guide has, in words. */
export function unsyncedWork({ lock }: Project, branch: Branch, guide: readonly Step[]): string | undefined {
  if (!branch.tip || branch.isBehind) return undefined;
  if (!branch.hasFrom) return 'a history that does not start at "from"';
  const [base, repo] = [lock?.steps ?? [], branch.steps];
  const [withBase, withGuide] = [base, guide].map((steps) => commonStart(repo, steps, sameCommit));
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

export function refusalToOverwrite({ settings }: Project, branch: Branch, work: string): Refusal {
  return new Refusal(`the branch ${branch.name} has ${work}`, {
    hint: `Take that into the guide first: ${settings.commandLine('sync')}. Or build another branch with --branch, or pass --force, which keeps the old commits under refs/repo-builder/.`,
  });
}
