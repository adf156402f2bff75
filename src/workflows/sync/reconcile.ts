import { rulesOf } from '../../forms/index.js';
import { adopt } from '../../merge/adopt.js';
import { carryEdits } from '../../merge/carry.js';
import { foldFixes, type Folding } from '../../merge/fold.js';
import { readingOf, Rereader } from '../../merge/reread.js';
import { withRanges } from '../../merge/split-points.js';
import { type Conflict, isOnlyRearranged, mergeHistories } from '../../merge/three-way.js';
import type { Blob } from '../../model/blob.js';
import type { FileBlock, Guide } from '../../model/guide.js';
import { type Notice, Problem, Refusal } from '../../model/problem.js';
import { changesOf, type Step, subjectOf } from '../../model/step.js';
import type { Target } from '../../model/target.js';
import { type History, writerOf } from '../../replay/history.js';
import type { Setup } from '../../replay/machine.js';
import { placeOf } from '../../replay/program.js';
import type { Answer } from '../../replay/replay.js';
import type { Side } from '../../text/conflict-markers.js';
import { warningsOn } from '../build/undoings.js';
import { type Branch, holdsGuide } from '../project/branch.js';
import { evaluate, setupFor } from '../project/evaluate.js';
import type { Project } from '../project/project.js';
import { baseTextFinder } from './base-texts.js';
import { answerWithInferredRecords } from './inferred-records.js';

export interface Reconciling {
  /** The side that wins each conflict. */
  readonly prefer?: Side;
  /** Takes new commits at the tip as corrections to earlier steps. */
  readonly fold?: boolean;
  /** Merges edits to early steps forward into later ones. */
  readonly carry?: boolean;
}

/** The steps that the guide should have, and how that was decided. */
export interface Reconciled {
  readonly history: History;
  readonly targets: readonly Target[];
  readonly disputes: readonly Conflict[];
  readonly foldings: readonly Folding[];
  readonly answer: Answer;
  /** The blocks that no longer fit their files, each with the text that it was written against, if that is known. */
  readonly staleBlocks: ReadonlyMap<FileBlock, Blob | undefined>;
  readonly warnings: readonly Notice[];
}

function requirePreference({ settings, lock }: Project, history: History, disputes: readonly Conflict[]): void {
  const open = disputes.filter(({ isDrawn }) => !isDrawn);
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

/** Merges the guide's steps with the branch's. Reads only. */
export function reconcile(
  project: Project,
  guide: Guide,
  branch: Branch,
  { prefer, fold = false, carry = false }: Reconciling,
): Reconciled {
  const { lock, settings, start } = project;
  // The repo's trees are opened now, so that a fault in them is not taken for a try that failed.
  for (const step of branch.steps) changesOf(step);
  if (fold && holdsGuide(project, branch)) {
    throw new Refusal(
      `the guide is committed on ${branch.name ?? 'this branch'}, so no build could take the folded commits out`,
      {
        hint: 'Fold them with git rebase --interactive, and then sync.',
      },
    );
  }
  const folded = (known: readonly Step[]): ReturnType<typeof foldFixes> =>
    holdsGuide(project, branch) || known.length === 0
      ? { steps: branch.steps, foldings: [] }
      : foldFixes(branch.steps, known, fold);
  const pending = lock?.pending.filter(({ conflict }) => carry || conflict) ?? [];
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
  const setup = { ...setupFor(project, guide), reread };
  const warnings: Notice[] = [];
  const answer = answerWithInferredRecords(project, guide, setup.root, branch.steps, warnings);
  const { history, unchecked, unrecorded, ...evaluation } = evaluate(project, guide, { setup, answer, goesOn: true });
  if (unchecked.length > 0) {
    const related = unrecorded.slice(0, 1).map(({ place, command }) => ({
      place,
      message: `${command} has no record of what it makes, and sync runs nothing`,
    }));
    throw new Problem(unchecked[0].message, {
      place: unchecked[0].place,
      related,
      hint: `Run ${settings.commandLine('build')} first, with --branch if this one has unsynced commits.`,
    });
  }
  project.baseSources.push(baseTextFinder(project, history.steps));
  const common = { history, answer, staleBlocks };

  if (!lock) {
    const { steps, foldings } = folded(history.steps);
    const { targets, disputes } = adopt(history, steps, start, project.withoutExcluded, prefer);
    if (disputes.length > 0 && isOnlyRearranged(history.steps, steps)) {
      const merged = mergeHistories(
        { base: history.steps, guide: history.steps, repo: steps },
        start,
        new Set(history.steps.flatMap(({ tags }) => tags.map(({ name }) => name))),
      );
      return {
        ...common,
        targets: withRanges(history, merged.steps),
        disputes: [],
        foldings,
        warnings: [...evaluation.warnings, ...warnings],
      };
    }
    if (!prefer) requirePreference(project, history, disputes);
    return { ...common, targets, disputes, foldings, warnings: [...evaluation.warnings, ...warnings] };
  }
  const carried = carryEdits(history.steps, carry ? lock.steps : undefined, pending);
  const { steps: repo, foldings } = folded(lock.steps);
  const { steps, disputes, emptied } = mergeHistories(
    { base: lock.steps, guide: carried.steps, repo },
    start,
    branch.strayTags,
    prefer,
  );
  if (!prefer) requirePreference(project, history, disputes);
  warnings.push(
    ...emptied.map((step) => ({
      message: `the commit "${subjectOf(step)}" makes no step, since the guide has its change already`,
    })),
  );
  const undone = carry ? [] : warningsOn(carryEdits(carried.steps, lock.steps, []).undoings, history, settings);
  return {
    ...common,
    targets: withRanges(history, steps),
    disputes,
    foldings,
    warnings: [...evaluation.warnings, ...warnings, ...undone],
  };
}
