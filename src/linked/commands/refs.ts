import { moveRefs } from '../../io/git/move-refs.js';
import { NewObjects } from '../../io/git/new-objects.js';
import { shownRef } from '../../model/made-refs.js';
import { type Notice, Problem } from '../../model/problem.js';
import type { Project } from '../../project/project.js';
import { lockedRefs, marksIn, ownRefTest } from '../../project/refs/own-refs.js';
import { readerRefs } from '../../project/refs/reader-refs.js';
import { forcedRefFor, RefPlan } from '../../project/refs/ref-plan.js';
import { wantedRefs } from '../../project/refs/wanted-refs.js';
import { globTest } from '../sources/names.js';
import type { GitChange } from '../sources/source.js';
import type { LinkState } from '../state.js';
import { FETCH_FIRST } from './check.js';
import type { LinkedProject } from './project.js';
import { placedSteps } from './steps.js';

/** All that a linked guide's build does in git. */
export interface GitPlan {
  readonly refs?: RefPlan;
  /** Absent where no ref moves. */
  readonly apply?: () => Promise<void>;
  readonly warnings: readonly Notice[];
}

const FOLDER_OF: Record<string, string | undefined> = { tags: 'refs/tags/', branches: 'refs/heads/' };

export function hasRefPatterns({ settings }: Project): boolean {
  return (settings.stepTags ?? settings.chapterBranches) !== undefined;
}

/** A ref that "steps" matches would be a step at the next run. */
function requireNoNewSteps({ project, source }: LinkedProject, refs: Iterable<string>): void {
  const folder = FOLDER_OF[source.layout];
  const tests = Object.values(project.settings.steps ?? {})
    .flat()
    .map(globTest);
  for (const ref of refs)
    if (folder && ref.startsWith(folder) && tests.some((matches) => matches(ref.slice(folder.length))))
      throw new Problem(`build would make the ${shownRef(ref)}, which "steps" would then take for a step`, {
        hint: 'Give "stepTags" or "chapterBranches" a pattern that the glob in "steps" does not match.',
      });
}

function planRefs(linked: LinkedProject, state: LinkState, change: GitChange, force: boolean): RefPlan {
  const { project, source } = linked;
  const { objects, moves, commits, addedMessage } = change;
  const steps = placedSteps(linked, state);
  if (addedMessage !== undefined) steps.push({ ...steps.at(-1)!, message: addedMessage });
  const folder = FOLDER_OF[source.layout];
  const reserved = new Map<string, { step?: number; job: string }>(
    folder
      ? source.steps.map(({ name }, step) => [folder + name, { step, job: `step ${step + 1} itself` }])
      : [[`refs/heads/${source.branch}`, { job: 'the branch that holds the steps' }]],
  );
  const named = readerRefs(project.settings, steps).map((refs, at) => ({ ...refs, place: steps[at].place }));
  const wanted = wantedRefs(named, [], reserved);
  requireNoNewSteps(linked, wanted.keys());
  const isOwn = ownRefTest(project);
  const taken = moves.find(({ ref, trees }) => trees && !reserved.has(ref) && isOwn(ref));
  if (taken)
    throw new Problem(
      `the repo has the ${shownRef(taken.ref)} checked out, which build keeps at one step for readers`,
      {
        hint: 'Switch to the branch that has all the steps, or name that one with --branch.',
      },
    );
  return new RefPlan(project, project.repository, objects, {
    ...{ wanted, reserved, commits, force },
    owner: source.branch ?? source.layout,
    oldCommits: source.steps.map(({ commit }) => commit!),
    others: moves.map(({ ref, id }) => [ref, id]),
  });
}

/** Joins the change that edits make, if any, with that of the readers' refs, so that one transaction makes both. */
export function planGit(
  linked: LinkedProject,
  state: LinkState,
  edits: GitChange | undefined,
  force: boolean,
): GitPlan {
  const { project, source } = linked;
  const { repository, settings } = project;
  const without = (...warnings: Notice[]): GitPlan => ({
    apply: edits && moveRefs(repository!, edits.objects, edits.moves),
    warnings,
  });
  if (!hasRefPatterns(project) && lockedRefs(project).size + marksIn(project).length === 0) return without();
  if (source.steps[0].commit === undefined)
    return hasRefPatterns(project)
      ? without({
          message: `the steps are ${source.layout} and have no commits, so "stepTags" and "chapterBranches" make no refs`,
          hint: `Link to the ${source.layout} themselves, and take these keys out of the config.`,
        })
      : without();
  if (linked.isBehind && !edits)
    return without({
      message: 'the repo stands on an earlier state than the lock, so its tags and branches were left alone',
      hint: `Run ${FETCH_FIRST}.`,
    });
  const change = edits ?? {
    objects: new NewObjects(repository, settings.author),
    moves: [],
    commits: source.steps.map(({ commit }) => commit!),
  };
  const refs = planRefs(linked, state, change, force);
  const moves = [...change.moves, ...refs.moves, ...refs.overwritten.map((id) => ({ ref: forcedRefFor(id), id }))];
  const marks = refs.markUpdates.map(([ref, id]) => ({ ref, id }));
  const apply = moves.length > 0 ? moveRefs(repository!, change.objects, [...moves, ...marks]) : undefined;
  return { refs, apply, warnings: refs.warnings };
}
