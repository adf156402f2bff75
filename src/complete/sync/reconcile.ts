import { rulesOf } from '../../forms/index.js';
import { storedSteps } from '../../model/attributes/stored-steps.js';
import type { Blob } from '../../model/blob.js';
import type { FileBlock, Guide } from '../../model/guide.js';
import type { PendingEdit } from '../../model/lock.js';
import { type Notice, Problem, Refusal } from '../../model/problem.js';
import { changesOf, type Step, subjectOf } from '../../model/step.js';
import type { Target } from '../../model/target.js';
import type { Project } from '../../project/project.js';
import type { Folding, Reconciling } from '../../project/results/sync.js';
import type { Side } from '../../text/conflict-markers.js';
import { holdsGuide } from '../branch/branch.js';
import type { Branch } from '../branch/true-base.js';
import { warningsOfStops, warningsOn } from '../build/undoings.js';
import { evaluate, type Evaluation, setupFor } from '../evaluate.js';
import { adopt } from '../merge/adopt.js';
import { carryEdits } from '../merge/carry.js';
import { foldOnBothSides } from '../merge/fold/fold.js';
import { readingOf, Rereader } from '../merge/reread.js';
import { withRanges } from '../merge/split-points.js';
import { type Conflict, isOnlyRearranged, mergeHistories } from '../merge/three-way.js';
import { type History, writerOf } from '../replay/history.js';
import type { Setup } from '../replay/machine.js';
import { placeOf } from '../replay/program.js';
import type { Answer } from '../replay/replay.js';
import { requireShowable, warningOfStorage } from './attribute-checks.js';
import { baseTextFinder } from './base-texts.js';
import { authorsIn, warningsOfFolding } from './folding.js';
import { answerWithInferredRecords } from './inferred-records.js';

/** The steps that the guide should have, and how that was decided. */
export interface Reconciled {
  readonly history: History;
  readonly targets: readonly Target[];
  readonly conflicts: readonly Conflict[];
  readonly foldings: readonly Folding[];
  readonly answer: Answer;
  /** The blocks that no longer fit their files, each with the text that it was written against, if that is known. */
  readonly staleBlocks: ReadonlyMap<FileBlock, Blob | undefined>;
  readonly warnings: readonly Notice[];
}

function requirePreference({ settings, lock }: Project, history: History, conflicts: readonly Conflict[]): void {
  const open = conflicts.filter(({ isDrawn }) => !isDrawn);
  if (open.length === 0) return;
  const related = open.map(({ message, guideStep, path }) => {
    const step = history.steps[guideStep ?? -1];
    const writer = step && path !== undefined ? writerOf(history, step, path, lock ? step.start : 0) : undefined;
    return { message, place: writer ? placeOf(writer.action) : step?.place };
  });
  const cause = lock
    ? 'both sides changed something that conflict markers cannot show'
    : 'the guide and the repo differ, and there is no lock to tell which one changed';
  throw new Refusal(`${cause}, so nothing was written`, {
    related,
    hint: `Choose a side: ${settings.commandLine('sync')} --prefer repo (or --prefer guide). Add --dry-run to look first.`,
  });
}

type Merged = Pick<Reconciled, 'targets' | 'conflicts' | 'warnings'>;

/** Reads stale blocks against the text that they were written for, and notes each one in `staleBlocks`. */
function staleBlockReader(
  { lock }: Project,
  pending: readonly PendingEdit[],
  carry: boolean,
): Pick<Setup, 'reread'> & Pick<Reconciled, 'staleBlocks'> {
  const rereader = new Rereader(() => lock?.steps ?? [], pending);
  const staleBlocks = new Map<FileBlock, Blob | undefined>();
  const reread: Setup['reread'] = (block, current, step) => {
    const isQuotation = rulesOf(block).onlyQuotes;
    const mayBeStale = isQuotation
      ? !readingOf(block, current.text)
      : carry || pending.some(({ path }) => path === block.path);
    const found = mayBeStale ? rereader.reread(block, current.text, step) : undefined;
    if (found || (isQuotation && mayBeStale)) staleBlocks.set(block, found?.writtenAgainst);
    return isQuotation ? current.text : found?.text;
  };
  return { reread, staleBlocks };
}

function requireChecked({ settings }: Project, { unchecked: [problem], unrecorded }: Evaluation): void {
  if (!problem) return;
  const related = unrecorded.slice(0, 1).map(({ place, command }) => ({
    place,
    message: `${command} has no record of what it makes, and sync runs nothing`,
  }));
  const hint = `Run ${settings.commandLine('build')} first, with --branch if this one has unsynced commits.`;
  throw new Problem(problem.message, { place: problem.place, related, hint });
}

function requireFoldable(project: Project, branch: Branch): void {
  if (!holdsGuide(project, branch)) return;
  const message = `the guide is committed on ${branch.name ?? 'this branch'}, so no build could take the folded commits out`;
  throw new Refusal(message, { hint: 'Fold them with git rebase --interactive, and then sync.' });
}

/** Without a lock, each commit is matched to the blocks that produce its files. */
function mergeWithoutLock(project: Project, history: History, repo: readonly Step[], prefer?: Side): Merged {
  const { steps } = history;
  const adopted = adopt(history, repo, project.start, project.withoutExcluded, prefer);
  if (adopted.conflicts.length === 0 || !isOnlyRearranged(steps, repo)) return { ...adopted, warnings: [] };
  const tagNames = new Set(steps.flatMap(({ tags }) => tags.map(({ name }) => name)));
  const merged = mergeHistories({ base: steps, guide: steps, repo }, project.start, tagNames);
  return { targets: withRanges(history, merged.steps), conflicts: [], warnings: [] };
}

function mergeWithLock(
  project: Project,
  history: History,
  { base, repo }: Record<'base' | 'repo', readonly Step[]>,
  strayTags: ReadonlySet<string>,
  { prefer, carry }: Reconciling,
): Merged {
  const { steps: guide, stops } = carryEdits(history.steps, carry ? base : undefined, editsToCarry(project, carry));
  const merged = mergeHistories({ base, guide, repo }, project.start, strayTags, prefer);
  const emptied = merged.emptied.map((step) => ({
    message: `the commit "${subjectOf(step)}" makes no step, since the guide has its change already`,
  }));
  const undone = carry ? [] : warningsOn(carryEdits(guide, base, []).undoings, history, project.settings);
  return {
    targets: withRanges(history, merged.steps),
    conflicts: merged.conflicts,
    warnings: [...emptied, ...undone, ...warningsOfStops(stops, history)],
  };
}

function editsToCarry({ lock }: Project, carry = false): PendingEdit[] {
  return lock?.pending.filter(({ conflict }) => carry || conflict) ?? [];
}

/** Merges the guide's steps with the branch's. Reads only. */
export function reconcile(project: Project, guide: Guide, branch: Branch, how: Reconciling): Reconciled {
  const { prefer, fold = false, carry = false } = how;
  // The repo's trees are opened now, so that a damaged one is reported and not mistaken for a failed merge.
  for (const step of branch.steps) changesOf(step);
  if (fold) requireFoldable(project, branch);
  const { reread, staleBlocks } = staleBlockReader(project, editsToCarry(project, carry), carry);
  const setup = { ...setupFor(project, guide), reread };
  const inferences: Notice[] = [];
  const answer = answerWithInferredRecords(project, guide, setup.root, branch.steps, inferences);
  const evaluation = evaluate(project, guide, { setup, answer, goesOn: true });
  requireChecked(project, evaluation);
  const { history } = evaluation;
  project.baseSources.push(baseTextFinder(project, history.steps));

  requireShowable(project, branch.steps, history.steps);
  const repo = storedSteps(branch.steps, history.steps);
  const known = project.lock ? storedSteps(project.lock.steps, history.steps) : history.steps;
  const mayFold = known.length > 0 && !holdsGuide(project, branch);
  const { foldings, ...sides } = mayFold
    ? foldOnBothSides({ base: known, guide: history.steps, repo }, fold, authorsIn(project, branch))
    : { base: known, repo, foldings: [] };
  const merged = project.lock
    ? mergeWithLock(project, history, sides, branch.strayTags, how)
    : mergeWithoutLock(project, history, sides.repo, prefer);
  if (!prefer) requirePreference(project, history, merged.conflicts);
  const warnings = [
    ...evaluation.warnings,
    ...inferences,
    ...merged.warnings,
    ...foldings.flatMap(warningsOfFolding),
    ...warningOfStorage(project, branch.steps, repo),
  ];
  return { ...merged, history, answer, staleBlocks, foldings, warnings };
}
