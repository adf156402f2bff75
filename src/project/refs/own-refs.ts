import { type Line, readLine } from '../../io/git/line.js';
import { hasHeld, type MadeRefs, mergeMadeRefs } from '../../model/made-refs.js';
import type { Project } from '../project.js';
import { isStepTag } from './reader-refs.js';

// Which tags and branches are build's own. The lock says so to every clone. A clone also marks those that it has set,
// since the lock may be lost or taken back, or not be written, as by `build --until`.

const MARKS = 'refs/repo-builder/made/';

export interface Mark {
  /** The branch that was built, or a linked guide's layout where that has none. */
  readonly owner: string;
  readonly ref: string;
  readonly id: string;
}

/** Keeps the base's objects from git's garbage collection. */
export function baseRefFor(branch = 'HEAD'): string {
  return `refs/repo-builder/base/${branch}`;
}

export function markRefFor(owner: string, ref: string): string {
  return `${MARKS}${owner.replace(/[%/]/g, encodeURIComponent)}/${ref.slice('refs/'.length)}`;
}

export function marksIn({ repository }: Project): Mark[] {
  return [...(repository?.refs ?? [])].flatMap(([name, id]) => {
    const [, owner, rest] = (name.startsWith(MARKS) && /^(.+?)\/(.+)/.exec(name.slice(MARKS.length))) || [];
    return owner ? { owner: owner.replace(/%2[5F]/g, decodeURIComponent), ref: `refs/${rest}`, id } : [];
  });
}

export function lockedRefs({ storedLock, linkLock, lockSides }: Project): MadeRefs {
  return mergeMadeRefs([storedLock ?? linkLock, ...lockSides].map((lock) => lock?.refs));
}

/** Tells the refs that build keeps, or has yet to remove from this clone. */
export function ownRefTest(project: Project): (ref: string) => boolean {
  const held = marksIn(project).filter(({ ref, id }) => project.repository!.refs.get(ref) === id);
  const [locked, marked] = [lockedRefs(project), new Set(held.map(({ ref }) => ref))];
  return (ref) =>
    marked.has(ref) ||
    locked.get(ref)?.isRemoved === false ||
    hasHeld(locked.get(ref), project.repository?.refs.get(ref) ?? '');
}

/** A branch's steps without the tags that build keeps for readers. Those count as stray, so they are no edits. */
export function readSteps(project: Project, tip: string | undefined): Line {
  const { repository, from, withoutExcluded, settings } = project;
  const inputs = [repository, tip, from?.id, withoutExcluded];
  const line = settings.cache.get('steps', inputs, () => readLine(repository!, tip, from, withoutExcluded));
  const isOwn = ownRefTest(project);
  const stated = new Set(project.storedLock?.steps.flatMap(({ tags }) => tags.map(({ name }) => name)));
  const readerTags = new Set<string>();
  const steps = line.steps.map((step) => {
    const own = step.tags.filter(
      ({ name }) => !stated.has(name) && (isOwn(`refs/tags/${name}`) || isStepTag(settings, step, name)),
    );
    for (const { name } of own) readerTags.add(name);
    return own.length === 0 ? step : { ...step, tags: step.tags.filter((tag) => !own.includes(tag)) };
  });
  return { ...line, steps, readerTags, strayTags: new Set([...line.strayTags, ...readerTags]) };
}

/** The ref of build's own that is checked out: a branch, or any ref at the earlier step where HEAD is detached. */
export function ownRefCheckedOut(project: Project): string | undefined {
  const { repository, storedLock } = project;
  const [name, isOwn] = [repository?.branchFor(), ownRefTest(project)];
  if (!repository || name !== undefined) return [`refs/heads/${name}`].find(isOwn);
  const refs = [...(storedLock?.refs?.keys() ?? [])].filter(isOwn);
  const head = refs.length > 0 ? repository.detachedHead : undefined;
  const isEarlier = storedLock?.steps.slice(0, -1).some(({ commit }) => commit === head);
  return isEarlier ? refs.find((ref) => repository.refs.get(ref) === head) : undefined;
}
