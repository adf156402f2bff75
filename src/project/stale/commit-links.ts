import { Repository } from '../../io/git/repository.js';
import { placeIn } from '../../model/guide.js';
import { LIMITS } from '../../model/limits.js';
import type { Notice } from '../../model/problem.js';
import type { Project } from '../project.js';

const LINKED_COMMIT = /(?<=:\/\/\S{1,300}(?:\/|\.\.))[\da-f]{7,64}\b/g;

/** The guide's links to commits that were on the branch when the project was read, and that a build has taken off it. */
export function orphanedLinks({ files, repository, settings }: Project, branch: string): Notice[] {
  const links = files.flatMap((file) =>
    file.lines.flatMap((line, at) =>
      line.includes('://') ? (line.match(LINKED_COMMIT) ?? []).map((id) => ({ id, place: placeIn(file, at) })) : [],
    ),
  );
  const oldTip = repository?.refs.get(`refs/heads/${branch}`);
  if (links.length === 0 || oldTip === undefined) return [];
  const { backend, refs } = Repository.open(settings.repoPath!)!;
  const kept = new Set(backend.firstParents(refs.get(`refs/heads/${branch}`)!, LIMITS.steps));
  const orphans = backend.firstParents(oldTip, LIMITS.steps).filter((id) => !kept.has(id));
  return links
    .filter(({ id }) => orphans.some((orphan) => orphan.startsWith(id)))
    .map(({ id, place }) => ({
      place,
      message: `this link leads to commit ${id.slice(0, 7)}, which the build has replaced`,
      hint: `${settings.commandLine('audit')} --fix gives it the new commit.`,
    }));
}
