import { applyEdits } from '../../editing/apply-edits.js';
import type { Edit } from '../../editing/edit.js';
import type { RenderSection } from '../../editing/new-prose.js';
import { type Spelling, spellingOf } from '../../editing/spelling.js';
import { rulesOf } from '../../forms/index.js';
import { bytesOf, openGuideFile } from '../../guide/guide-file.js';
import { readGuide } from '../../guide/read.js';
import { changesBetween } from '../../model/changes.js';
import type { Format, Frame, GuideFile } from '../../model/format.js';
import type { Guide, ReadingRules } from '../../model/guide.js';
import { cached } from '../../model/memo.js';
import { attempt, type Notice, Problem, someOf } from '../../model/problem.js';
import { commonStart, sameSteps, subjectOf } from '../../model/step.js';
import type { Target } from '../../model/target.js';
import { type History, historyOf } from '../replay/history.js';
import { Machine, type Setup } from '../replay/machine.js';
import { blockOf, programOf } from '../replay/program.js';
import { type Answer, performInMemory } from '../replay/replay.js';
import { drawConflicts } from './edits/draw-conflicts.js';
import { editsOfOtherTabs } from './edits/other-tabs.js';
import type { Context, Surroundings } from './plan/context.js';
import { ExpectedContents } from './plan/expected-contents.js';
import { requireOneUse } from './plan/fit-include.js';
import { InsertionPoints } from './plan/insertion-points.js';
import { Plan, Unfit } from './plan/plan.js';
import type { Segment } from './plan/segments.js';
import { Trial } from './plan/trial.js';
import { arrange } from './sections/arrange.js';
import { isReplaced, keepingBlocks, requireNoCopies } from './sections/first-sync.js';
import type { Transfer } from './sections/transfers.js';

export interface Rewriting {
  readonly guide: Guide;
  readonly history: History;
  readonly targets: readonly Target[];
  readonly staleBlocks: Context['staleBlocks'];
  readonly rules: ReadingRules;
  /** The setup for replaying a guide that also has these new assets. */
  readonly setupFor: (guide: Guide, assets: ReadonlyMap<string, Buffer>) => Setup;
  readonly answer: Answer;
  readonly render: RenderSection;
  /** The repo's last commit, for conflict markers. */
  readonly tip: string;
  /** Whether there is no lock yet. */
  readonly isFirst?: boolean;
}

export interface Rewritten {
  /** With any conflicts drawn in. */
  readonly files: readonly GuideFile[];
  /** The same without them, which is what `history` and its lines come from. */
  readonly proven: readonly GuideFile[];
  readonly assets: ReadonlyMap<string, Buffer>;
  /** What the new guide evaluates to, with the guide's side of each conflict. */
  readonly history: History;
  readonly edited: ReadonlySet<Target>;
  readonly moved: ReadonlySet<Target>;
  readonly transfers: readonly Transfer[];
  /** With places in the old guide. */
  readonly warnings: readonly Notice[];
}

function surroundingsOf(guide: Guide, rules: ReadingRules, isTrusted = false): Surroundings {
  const spellings = new Map<Format, Spelling>();
  const spellingIn = (file: GuideFile): Spelling => {
    const spelling = cached(spellings, file.format, () => spellingOf(guide, file, rules));
    return { ...spelling, file, isTrusted };
  };
  return { spellingIn, points: new InsertionPoints(guide, spellingIn(guide.files[0])) };
}

/** The edited guide would not give the targets. Another way of editing it still may. */
class FailedProof extends Problem {}

function unproven(what: string, detail?: string): Problem {
  return new FailedProof(`sync found no edit of the guide that gives ${what}, so nothing was written`, {
    detail,
    hint: 'Edit that step by hand, or put its git commands on lines of their own. repo-builder check shows what differs.',
  });
}

/** A line that ends in CR would lose it once it is saved. */
function asSaved(file: GuideFile): GuideFile {
  return file.lines.some((line) => line.endsWith('\r')) ? openGuideFile(file.path, file.name, bytesOf(file)) : file;
}

/** Evaluates the new guide from its text alone. */
function prove(
  { targets, rules, setupFor, answer }: Rewriting,
  files: readonly GuideFile[],
  assets: ReadonlyMap<string, Buffer>,
): { guide: Guide; history: History } {
  let guide: Guide;
  let history: History;
  try {
    guide = readGuide(files.map(asSaved), rules);
    const machine = new Machine(setupFor(guide, assets));
    for (const action of programOf(guide).actions) performInMemory(machine, action, answer);
    history = historyOf(machine);
  } catch (error) {
    throw error instanceof Problem
      ? unproven("the repo's steps", `The edited guide would fail at line ${error.place?.line}: ${error.message}`)
      : error;
  }
  if (sameSteps(history.steps, targets)) return { guide, history };
  const at = commonStart(history.steps, targets);
  const [got, wanted] = [history.steps.at(at), targets.at(at)];
  const paths = got && wanted ? changesBetween(got.tree, wanted.tree).map(({ path }) => path) : [];
  throw unproven(
    `step ${at + 1}, "${subjectOf((wanted ?? got)!)}"`,
    paths.length > 0 ? `It would differ in ${someOf(paths)}.` : undefined,
  );
}

/** Names the blocks that are skipped from now on, and the quotations that had to go. */
function warningsOf(segments: readonly Segment[], edits: readonly Edit[], skipped: readonly Frame[]): Notice[] {
  const removed = new Set(
    edits.flatMap((edit, i) => (edit.kind === 'remove' && !isReplaced(edit.block, edits[i - 1]) ? [edit.block] : [])),
  );
  const unnamed = new Set<Frame | undefined>(skipped);
  return segments.flatMap(({ items }) =>
    items.flatMap(({ action, old }): Notice[] => {
      const place = blockOf(old.action)?.place;
      if (unnamed.delete(blockOf(action)?.frame)) {
        const message = 'no commit has what this block does, so it is now marked `skip`';
        return [{ place, message, hint: 'Delete it if the guide does not need it.' }];
      }
      if (action.kind !== 'file' || !removed.has(action) || !rulesOf(action).onlyQuotes) return [];
      const message = `a show block was removed, since the step or the code that it quoted from ${action.path} is gone`;
      return [{ place, message, hint: 'Correct the prose that led to it.' }];
    }),
  );
}

function rewriteAs(rewriting: Rewriting, { byHeadings = false, isTrusted = false, mayTransfer = true }): Rewritten {
  const { history, staleBlocks, rules, isFirst } = rewriting;
  const { guide, surroundings, segments, targets, moved, transfers } = arrange(rewriting.guide, {
    ...rewriting,
    mayTransfer,
    read: (files) => readGuide(files, rules),
    survey: (current) => surroundingsOf(current, rules, isTrusted),
  });
  const expected = new ExpectedContents(history, targets);
  const context = { ...surroundings, history, targets, staleBlocks, byHeadings, isTrusted, expected };
  const trial = new Trial(new Machine(rewriting.setupFor(rewriting.guide, new Map())), rewriting.answer);
  const plan = new Plan(context, trial, rewriting.render);
  try {
    plan.make(segments);
  } catch (error) {
    throw error instanceof Unfit ? unproven(`step ${targets.indexOf(error.target) + 1}, "${error.message}"`) : error;
  }
  const assets = new Map(
    plan.edits.flatMap((edit) => (edit.kind === 'asset' ? [[edit.name, edit.bytes] as const] : [])),
  );
  if (isFirst) requireNoCopies(guide, segments, targets, plan.edits);
  const { edits, skipped } = isFirst ? keepingBlocks(guide, plan.edits) : { edits: plan.edits, skipped: [] };
  const files = applyEdits(guide, [...edits, ...editsOfOtherTabs(guide, edits)]);
  const proof = attempt(() => prove(rewriting, files, assets));
  if (proof instanceof Problem) {
    // Only the last way to try gives up.
    if (!mayTransfer || (byHeadings && guide.stepsBy === 'headings')) requireOneUse(guide, assets);
    throw proof;
  }
  const hasConflicts = targets.some(({ conflicts }) => conflicts.length > 0);
  const drawn = hasConflicts
    ? drawConflicts(surroundingsOf(proof.guide, rules), proof.guide, proof.history, targets, rewriting.tip)
    : files;
  const takers = new Set(transfers.map(({ to }) => to));
  const givers = new Set(
    transfers.map(({ range }) =>
      rewriting.targets.find((own) => own.range && own.range.start <= range.start && range.end <= own.range.end),
    ),
  );
  const edited = new Set(
    rewriting.targets.filter((target, i) => plan.edited.has(targets[i]) || takers.has(target) || givers.has(target)),
  );
  const warnings = warningsOf(segments, edits, skipped);
  return { files: drawn, proven: files, assets, history: proof.history, edited, moved, transfers, warnings };
}

/** Markers would end no step here, so there is no other way to try. */
function rewriteByHeadings(rewriting: Rewriting): Rewritten {
  try {
    return rewriteAs(rewriting, { byHeadings: true });
  } catch (error) {
    if (!(error instanceof FailedProof)) throw error;
    throw new Problem(error.message, {
      detail: error.detail,
      hint: '"stepsBy" is "headings", and a heading cannot say a tag, an empty commit or a message of several lines. Change the commit, edit that step by hand, or take "stepsBy" out and end each step with a marker.',
    });
  }
}

/** Splices the guide so that it evaluates to the targets, and proves that it does. */
export function rewrite(rewriting: Rewriting): Rewritten {
  const { guide, history } = rewriting;
  if (guide.stepsBy === 'headings') return rewriteByHeadings(rewriting);
  // A guide without markers stays so, for as long as its headings can say the steps.
  const keepsHeadings = history.steps.length > 0 && programOf(guide).byHeadings;
  for (const way of [...(keepsHeadings ? [{ byHeadings: true }] : []), { isTrusted: true }, {}]) {
    try {
      return rewriteAs(rewriting, way);
    } catch (error) {
      if (!(error instanceof FailedProof)) throw error;
    }
  }
  return rewriteAs(rewriting, { mayTransfer: false });
}
