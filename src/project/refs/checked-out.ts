import { operationOn } from '../../io/git/location.js';
import { reflogOf } from '../../io/lock/lock-history.js';
import { LIMITS } from '../../model/limits.js';
import { Problem, Refusal } from '../../model/problem.js';
import { subjectOf } from '../../model/step.js';
import type { Tree } from '../../model/tree.js';
import { quoteWord } from '../../text/shell/quote.js';
import type { Project } from '../project.js';
import { baseRefFor, marksIn, ownRefCheckedOut, ownRefTest, readSteps } from './own-refs.js';

// Where nothing names the guide's branch, it is the checked-out one. But to look at a step does not drop the later ones.

function lockedSteps({ writtenLock, linkLock }: Project): readonly { commit: string; message: string; tree?: Tree }[] {
  return (
    writtenLock?.steps ?? linkLock?.steps.map(({ name, subject = '' }) => ({ commit: name, message: subject })) ?? []
  );
}

/** Whether a branch lacks steps of the lock, and has not merely amended, reordered or squashed them. */
function dropsSteps(project: Project, name: string | undefined, head: string): boolean {
  const [locked, { steps, hasFrom }] = [lockedSteps(project), readSteps(project, head)];
  const [inLock, onLine] = [locked, steps].map((list) => new Set(list.map(({ commit }) => commit)));
  const tip = locked.at(-1)!;
  if (!hasFrom || onLine.has(tip.commit)) return false;
  const added = steps.filter(({ commit }) => !inLock.has(commit));
  const [subjects, trees] = [new Set(added.map(subjectOf)), new Set(added.map(({ tree }) => tree.id))];
  const hasFilesOf = ({ tree }: typeof tip): boolean => tree !== undefined && trees.has(tree.id);
  const isKept = (step: typeof tip): boolean =>
    onLine.has(step.commit) || subjects.has(subjectOf(step)) || hasFilesOf(step);
  if (hasFilesOf(tip) || locked.every(isKept)) return false;
  // An amend may change both message and files. Then only the reflog tells it from a new commit.
  const { commonDir } = project.repository!.location;
  return steps.length < locked.length || name === undefined || !reflogOf(commonDir, name).includes(tip.commit);
}

/** The branch to read in place of what is checked out, if any. Refuses where the author could mean either. */
export function branchBehindCheckedOut(project: Project): string | undefined {
  const { repository, storedLock } = project;
  if (!repository) return undefined;
  const { refs, backend, objects, location } = repository;
  const [name, isOwn] = [repository.branchFor(), ownRefTest(project)];
  const others = [...refs.keys()]
    .flatMap((ref) => /^refs\/heads\/(.+)/.exec(ref)?.[1] ?? [])
    .filter((other) => repository.branchFor(other) !== name && !isOwn(`refs/heads/${other}`));
  const tip = others.length > 0 ? lockedSteps(project).at(-1)?.commit : undefined;
  const tips = tip === undefined ? [] : [tip, ...(storedLock?.formerTips ?? [])];
  const [built] = tips.flatMap((id) => others.filter((other) => refs.get(baseRefFor(other)) === id));

  const ref = ownRefCheckedOut(project);
  if (ref !== undefined) {
    const owner = built ?? marksIn(project).find((mark) => mark.ref === ref)?.owner;
    if (owner !== undefined && refs.has(`refs/heads/${owner}`)) return owner;
    const shown = ref.replace(/^refs\/\w+\//, '');
    throw new Problem(`the repo has ${shown} checked out, which build keeps at one step for readers`, {
      hint: 'Switch to the branch that has all the steps, or name that one with --branch.',
    });
  }

  if (tip === undefined || (name !== undefined && refs.has(baseRefFor(name)))) return undefined;
  const head = name === undefined ? repository.detachedHead : refs.get(`refs/heads/${name}`);
  if (head === undefined || head === tip || operationOn(location, name) || !dropsSteps(project, name, head))
    return undefined;
  const holds = (top: string, id: string): boolean =>
    objects.has(top) && backend.firstParents(top, 2 * LIMITS.steps).includes(id);
  if (built !== undefined && tips.some((id) => holds(id, head))) return built;
  const home = built ?? others.find((other) => holds(refs.get(`refs/heads/${other}`)!, tip));
  if (home === undefined) return undefined;
  const choice =
    name === undefined ? 'make a branch there and name it with --branch' : `pass --branch ${quoteWord(name)}`;
  throw new Refusal(`the repo has ${name ?? head.slice(0, 7)} checked out, which lacks steps that ${home} has`, {
    hint: `Run ${gitIn(project, 'switch', home)}, or pass --branch ${quoteWord(home)}. To drop those steps from the guide with sync, ${choice}.`,
  });
}

// What to tell an author whose branch does not come from the lock. Each command here runs as it is printed.

export function gitIn({ settings }: Project, ...words: string[]): string {
  return ['git', '-C', settings.nameOf(settings.repoPath!), ...words].map((word) => quoteWord(word)).join(' ');
}
