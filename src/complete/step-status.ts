import { groupBy } from '../model/groups.js';
import type { Guide } from '../model/guide.js';
import { attempt, type Notice, Problem } from '../model/problem.js';
import type { Difference, Entry } from '../preview/view.js';
import type { Project } from '../project/project.js';
import { type Finding, statusOf } from '../project/results/check.js';
import type { Branch } from './branch/true-base.js';
import { compare } from './check/check.js';
import type { Evaluation } from './evaluate.js';
import { pairSteps } from './merge/pairing.js';
import type { Conflict } from './merge/three-way.js';
import { reconcile } from './sync/reconcile.js';

/** The conflicts that a sync would meet. Both sides may change one file and still merge. */
function conflictsAhead(
  project: Project,
  guide: Guide,
  branch: Branch,
  findings: readonly Finding[],
): readonly Conflict[] {
  const sides = new Set(findings.map(({ side }) => side));
  if (!sides.has('both') && !(sides.has('guide') && sides.has('repo'))) return [];
  const reconciled = attempt(() => reconcile(project, guide, branch, { prefer: 'guide' }));
  return reconciled instanceof Problem ? [] : reconciled.conflicts;
}

/** The conflicts that a sync has already written into the guide. */
function conflictsDrawn({ lock }: Project): Conflict[] {
  return (lock?.pending ?? [])
    .filter(({ conflict }) => conflict)
    .map(({ step, path }) => ({ guideStep: step, path, message: `${path} is changed on both sides`, isDrawn: true }));
}

/** Without the step's own name, which the page shows already. */
function wordsOf({ message }: { readonly message: string }): string {
  return message.replace(/^(step \d+|commit \w+), ".*?": /, '');
}

function differencesOf(findings: readonly Finding[], conflicts: readonly Conflict[]): Difference[] {
  const unlisted = conflicts.filter(({ path }) => path === undefined || !findings.some((found) => found.path === path));
  return [
    ...findings.map((found) => ({ message: wordsOf(found), path: found.path, isOfMessage: found.kind === 'message' })),
    ...unlisted.map((conflict) => ({ message: wordsOf(conflict), path: conflict.path })),
  ];
}

/** How each step stands against the branch, with the commits that only the repo has put in their places. */
export function stepStatuses(
  project: Project,
  guide: Guide,
  branch: Branch,
  evaluation: Evaluation,
  hasMarkers: boolean,
): { entries: Entry[]; warnings: readonly Notice[] } {
  const { history, sureSteps } = evaluation;
  const { findings, warnings } = compare(project, branch, evaluation);
  const conflicts = hasMarkers ? conflictsDrawn(project) : conflictsAhead(project, guide, branch, findings);
  const conflictsOf = groupBy(conflicts, ({ guideStep }) => guideStep);
  const findingsOf = groupBy(findings, ({ step, commit }) => (step === undefined ? commit : step - 1));

  const [repoOf, guideOf] = [new Map<number, number>(), new Map<number, number>()];
  for (const { old, now } of pairSteps(history.steps, branch.steps)) {
    for (const i of old) repoOf.set(i, now.at(-1)!);
    for (const j of now) guideOf.set(j, old.at(-1)!);
  }
  let after = -1;
  const strays = groupBy(branch.steps.entries(), ([j, { commit }]) => {
    after = guideOf.get(j) ?? after;
    return findingsOf.has(commit) ? after : undefined;
  });
  const entryOf = (index: number | undefined, inRepo: Entry['inRepo']): Entry => {
    if (index !== undefined && index >= sureSteps) return { index, status: 'unjudged', differences: [] };
    const own = findingsOf.get(index ?? inRepo!.commit!) ?? [];
    const ownConflicts = conflictsOf.get(index ?? -1) ?? [];
    const status = ownConflicts.length > 0 ? 'conflict' : statusOf(own);
    const mend =
      status === 'conflict' || status === 'both' || hasMarkers ? project.settings.commandLine('sync') : own[0]?.mend;
    return { index, inRepo, status, differences: differencesOf(own, ownConflicts), mend };
  };
  const straysAfter = (i: number): Entry[] => (strays.get(i) ?? []).map(([, step]) => entryOf(undefined, step));
  const entries = [
    ...straysAfter(-1),
    ...history.steps.flatMap((_, i) => [entryOf(i, branch.steps[repoOf.get(i) ?? -1]), ...straysAfter(i)]),
  ];
  return { entries, warnings };
}
