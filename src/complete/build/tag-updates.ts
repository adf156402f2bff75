import type { NewObjects } from '../../io/git/new-objects.js';
import type { WantedRefs } from '../../io/git/refs.js';
import { LIMITS } from '../../model/limits.js';
import { type Notice, Refusal, someOf } from '../../model/problem.js';
import type { Project } from '../../project/project.js';
import { lockedRefs, ownRefTest } from '../../project/refs/own-refs.js';
import type { Branch } from '../branch/true-base.js';
import type { NewHistory } from './commits.js';

export interface TagUpdates {
  readonly updates: WantedRefs;
  /** What the tags held that `force` overwrites, where that was not the guide's doing. */
  readonly overwritten: readonly string[];
}

/** A repo has one set of tags for all its branches, so a tag that moves or goes may be another version's. */
export function warningOfTakenTags(project: Project, branch: Branch, updates: WantedRefs): Notice[] {
  const { repository } = project;
  const changed = new Set(updates.map(([ref]) => ref));
  const taken =
    changed.size > 0 ? (repository?.tags() ?? []).filter(({ tag }) => changed.has(`refs/tags/${tag.name}`)) : [];
  if (taken.length === 0) return [];
  const [refs, isOwn, locked] = [repository!.refs, ownRefTest(project), lockedRefs(project)];
  return [...refs].flatMap(([ref, id]) => {
    const [, remote, name] = /^refs\/(?:heads|(remotes)\/origin)\/(.+)/.exec(ref) ?? [];
    if (!name || [branch.name, 'HEAD'].includes(name) || (remote && refs.has(`refs/heads/${name}`))) return [];
    if (isOwn(`refs/heads/${name}`) || (remote && locked.has(`refs/heads/${name}`))) return [];
    const line = new Set(repository!.backend.firstParents(id, 2 * LIMITS.steps));
    const lost = taken.filter(({ target }) => line.has(target));
    if (lost.length === 0) return [];
    return {
      message: `this build takes tags from the branch ${name}: ${someOf(lost.map(({ tag, target }) => `${tag.name} (was ${target.slice(0, 7)})`))}`,
      hint: 'If that branch is another version of the guide, give each version tag names of its own, and build both again.',
    };
  });
}

/** The tag refs to set and to delete, so that the repo has the guide's tags. */
export function tagUpdates(
  project: Project,
  branch: Branch,
  history: NewHistory,
  objects: NewObjects,
  force: boolean,
): TagUpdates {
  const [{ repository, lock }, isOwn] = [project, ownRefTest(project)];
  const present = new Map(repository?.tags().map((found) => [found.tag.name, found]));
  const onKept = new Set(
    branch.steps.slice(0, history.kept).flatMap(({ tags }, i) => tags.map(({ name }) => `${i} ${name}`)),
  );
  const inBase = new Map(
    lock?.steps.flatMap(({ tags, commit }) => tags.map((tag) => [tag.name, { ...tag, commit }] as const)),
  );
  const stepOf = new Map(branch.steps.flatMap(({ tags, commit }) => tags.map(({ name }) => [name, commit] as const)));
  const isAsInBase = (name: string): boolean =>
    stepOf.has(name) &&
    stepOf.get(name) === inBase.get(name)?.commit &&
    present.get(name)?.tag.message === inBase.get(name)?.message;
  const overwritten: string[] = [];
  const updates = history.steps.flatMap(({ tags, commit }, i) =>
    tags.flatMap((tag): [string, string][] => {
      const [old, ref] = [present.get(tag.name), `refs/tags/${tag.name}`];
      if (old && old.tag.message === tag.message && (old.target === commit || onKept.has(`${i} ${tag.name}`)))
        return [];
      if (
        old &&
        !inBase.has(tag.name) &&
        !(isOwn(ref) && branch.steps.some((step) => step.commit === repository!.refs.get(ref))) &&
        !force
      ) {
        throw new Refusal(`the repo has a tag ${tag.name} that the guide did not make`, {
          hint: 'Rename one of them, or pass --force.',
        });
      }
      if (old && force && !isAsInBase(tag.name)) overwritten.push(repository!.refs.get(ref)!);
      return [[ref, objects.tag(tag, commit)]];
    }),
  );
  const wanted = new Set(history.steps.flatMap(({ tags }) => tags.map(({ name }) => name)));
  const gone = [...inBase.keys()].filter((name) => !wanted.has(name) && isAsInBase(name));
  return { updates: [...gone.map((name) => [`refs/tags/${name}`, undefined] as const), ...updates], overwritten };
}
