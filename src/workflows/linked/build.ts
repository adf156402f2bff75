import { writeTogether } from '../../io/transaction.js';
import { editsFromBlock, type FileEdit } from '../../link/carry/into-file.js';
import { carryFix, textBefore } from '../../link/fixes.js';
import { relink } from '../../link/locate/locate.js';
import { type BlockState, isEditedInGuide, isEditedInRepo } from '../../link/block-state.js';
import type { LinkState } from '../../link/state.js';
import { type Revision, Timeline } from '../../link/timeline.js';
import { changesBetween } from '../../model/changes.js';
import { applyHunks, unifiedDiff } from '../../model/line-diff.js';
import type { Link } from '../../model/link.js';
import { type Notice, type Place, Problem, Refusal, someOf } from '../../model/problem.js';
import type { Tree } from '../../model/tree.js';
import { fineHunks } from '../../text/word-merge.js';
import { readCode, wordsIn } from '../../text/words.js';
import type { BuildOptions, BuildResult } from '../build.js';
import { FETCH_FIRST, lostCode, undecidedStep, warningsOf } from './check.js';
import type { Project } from '../project.js';
import { LinkedProject, stepName } from './project.js';
import { placedSteps } from './steps.js';
import type { CodeBlock } from '../../guide/code-blocks.js';

/** An edit that a build of a linked guide took to the repo. */
export interface CarriedEdit {
  /** The block that it came from. Absent for a fix that `carry` took forward. */
  readonly place?: Place;
  readonly path: string;
  /** The first step that it changes, counted from 1. */
  readonly step: number;
  readonly diff: string;
}

function requireSynced(linked: LinkedProject, state: LinkState, carry: boolean): void {
  const { commandLine } = linked.project.settings;
  // A fix that is to be carried may be in shown lines. Its blocks follow at the next sync.
  const stale = state.blocks.filter((one) => (one.lost ?? isEditedInRepo(one)) && (!carry || isEditedInGuide(one)));
  const undecided = state.undecidedSteps(() => state.findLinks());
  if (stale.length + undecided.length === 0) return;
  throw new Refusal('the repo has changes that the guide does not have yet, so nothing was written', {
    related: [
      ...stale.map((one) =>
        one.lost
          ? lostCode(one, linked)
          : { place: one.block.place, message: 'the lines that this block shows have changed' },
      ),
      ...undecided.map((found) => undecidedStep(state, found)),
    ].slice(0, 10),
    hint: linked.isBehind ? `Run ${FETCH_FIRST}.` : `Take them into the guide first: ${commandLine('sync')}`,
  });
}

/** Each changed line goes to the step that wrote it, and each new line to the block's own step. */
function revisionsFor(timeline: Timeline, { step, path, start, end, lines, earliest }: FileEdit): Revision[] {
  const file = timeline.linesAt(step, path)!;
  const hunks = fineHunks(file.slice(start, end), lines).map((hunk) => ({
    ...hunk,
    start: hunk.start + start,
    end: hunk.end + start,
  }));
  const wordsOf = (some: readonly string[]): string[] => wordsIn(readCode(some));
  // A line that gains a name goes back no further than the other lines that have that name.
  const others = new Set(
    wordsOf(
      applyHunks(
        file,
        hunks.map((hunk) => (hunk.start === hunk.end ? hunk : { ...hunk, lines: [] })),
      ),
    ),
  );
  const needsOf = ({ start: from, end: to, lines: own }: (typeof hunks)[number]): string[] =>
    wordsOf(own).filter(
      (word) => others.has(word) && !/^\d/.test(word) && !wordsOf(file.slice(from, to)).includes(word),
    );
  // Brackets that open on one line and close on another must arrive in the same step.
  const depthOf = (some: readonly string[]): number =>
    readCode(some)
      .flatMap(({ tokens }) => tokens)
      .reduce((depth, { key }) => depth + Number('([{'.includes(key)) - Number(')]}'.includes(key)), 0);
  const staysTogether = hunks.some((hunk) => depthOf(hunk.lines) !== depthOf(file.slice(hunk.start, hunk.end)));
  const addsLines = hunks.some((hunk) => hunk.start === hunk.end);
  const goesBack = (hunk: (typeof hunks)[number]): boolean =>
    !staysTogether &&
    hunk.start < hunk.end &&
    !(
      addsLines &&
      (hunk.lines.length === 0 || wordsOf(hunk.lines).join() === wordsOf(file.slice(hunk.start, hunk.end)).join())
    );
  const here = hunks.filter((hunk) => !goesBack(hunk));
  return [
    ...hunks.filter(goesBack).map((hunk) => timeline.origin(step, path, hunk, Math.min(earliest, step), needsOf(hunk))),
    ...(here.length > 0 ? [{ step, path, from: file, to: applyHunks(file, here) }] : []),
  ];
}

interface Planned {
  /** For each step as the guide shows it. */
  readonly trees: readonly Tree[];
  readonly edits: readonly CarriedEdit[];
  readonly warnings: readonly Notice[];
}

function planEdits(linked: LinkedProject, state: LinkState, carry: boolean): Planned {
  const { steps } = state;
  const timeline = new Timeline(steps.map(({ tree }) => tree));
  const [edits, warnings]: [CarriedEdit[], Notice[]] = [[], []];
  const note = (place: Place | undefined, { step, path, from, to }: Revision, stop: number | undefined): void => {
    const diff = unifiedDiff(from, to, 0).join('\n');
    if (!edits.some((known) => known.step === step + 1 && known.path === path && known.diff === diff))
      edits.push({ place, path, step: step + 1, diff });
    if (stop !== undefined)
      warnings.push({
        place,
        message: `${stepName(steps, stop)} rewrites or removes the edited lines of ${path}, so that edit ends before it`,
        hint: 'If that step needs the edit too, make it there.',
      });
  };
  const revisions = state.blocks.filter(isEditedInGuide).flatMap(({ block, link }) => {
    const [{ place }, { edits: own, missed, showsLess }] = [block, editsFromBlock(block, link!, steps)];
    const { path } = link!.pieces[0];
    if (missed)
      warnings.push({
        place,
        message: `a part of this block's edit has no place in ${path}, and was not carried`,
        hint: 'The block differed from the file there. Make that change in the repo yourself; check --strict shows what differs.',
      });
    if (showsLess)
      warnings.push({
        place,
        message: `this block now shows fewer lines at its edge, which deletes nothing in ${path}`,
        hint: 'To delete that code, do so in the repo.',
      });
    return own.flatMap((edit) => revisionsFor(timeline, edit)).map((revision) => ({ place, revision }));
  });
  const real = linked.source.steps.map(({ tree }) => tree);
  for (const fix of carry ? linked.fixes(state) : []) {
    const before = textBefore(fix, real, linked.findBlob);
    if (fix.was !== undefined && !before)
      throw new Refusal(
        `${fix.path} has changed in ${stepName(steps, fix.step)}, but nothing holds its former text, so the fix cannot be told`,
        {
          hint: `Make the fix in the later steps yourself. Then run ${linked.project.settings.commandLine('link')}`,
        },
      );
    const old = timeline.linesAt(fix.step + 1, fix.path) ?? [];
    const stop = carryFix(timeline, real[fix.step], fix, before);
    note(
      undefined,
      { step: fix.step + 1, path: fix.path, from: old, to: timeline.linesAt(fix.step + 1, fix.path) ?? [] },
      stop,
    );
  }
  // Later steps first, so that a block's own edit stands where an earlier block's edit meets it.
  for (const { place, revision } of revisions.toSorted((a, b) => b.revision.step - a.revision.step)) {
    if (!timeline.apply(revision))
      throw new Refusal(
        `this block and another change the same words of ${revision.path} in different ways, so nothing was written`,
        {
          place,
          related: edits
            .filter(({ path, step }) => path === revision.path && step === revision.step + 1)
            .map((other) => ({ place: other.place, message: 'the other edit' })),
          hint: 'Make the two agree, or undo one of them.',
        },
      );
    note(place, revision, timeline.spread(revision));
  }
  return { trees: timeline.trees, edits: edits.sort((a, b) => a.step - b.step), warnings };
}

/** The repo's own trees with the edits. They differ from the planned ones where a folded commit is still to come. */
function realTrees({ steps, sourceSteps }: LinkState, planned: readonly Tree[]): Tree[] {
  const [shown, edited, real] = [steps.map(({ tree }) => tree), planned, sourceSteps.map(({ tree }) => tree)].map(
    (trees) => new Timeline(trees),
  );
  return sourceSteps.map(({ tree }, step) => {
    if (tree === steps[step].tree) return planned[step];
    for (const { path } of changesBetween(steps[step].tree, planned[step])) {
      const [from, to] = [shown, edited].map((timeline) => timeline.linesAt(step, path));
      if (from && to && real.linesAt(step, path)) real.apply({ step, path, from, to });
    }
    return real.trees[step];
  });
}

/** The link of an edited block, as if no other block had been edited. A tag does not get an appended edit. */
function withOwnEdit(block: CodeBlock, link: Link, { steps }: LinkState, now: LinkState): Link | undefined {
  const timeline = new Timeline(steps.map(({ tree }) => tree));
  const edits = editsFromBlock(block, link, steps)
    .edits.filter(({ step }) => now.steps[step].tree.id !== steps[step].tree.id)
    .sort((a, b) => b.start - a.start);
  for (const { step, path, ...hunk } of edits)
    timeline.write(step, path, applyHunks(timeline.linesAt(step, path)!, [hunk]));
  return relink(
    block,
    block.lines,
    link.pieces,
    steps.map((step, at) => ({ ...step, tree: timeline.trees[at] })),
  );
}

/** A block that now lags behind another's edit keeps its base, so that the next sync updates it. */
function linkAfter(one: BlockState, now: LinkState, before: LinkState): { link?: Link; isStale?: boolean } {
  const { block, base, link, lost } = one;
  if (!link || lost) return { link };
  const renumbered = (old: Link): Link => ({
    ...old,
    pieces: old.pieces.map((piece) => ({ ...piece, step: before.stepOf[piece.step] ?? link.pieces[0].step })),
  });
  const kept = isEditedInGuide(one)
    ? withOwnEdit(block, link, before, now)
    : isEditedInRepo(one)
      ? renumbered(base as Link)
      : link;
  if (!kept) return {};
  const followed = now.follow(block, kept);
  return isEditedInRepo(followed) ? { link: kept, isStale: true } : { link: followed.link };
}

export function buildLinked(project: Project, options: BuildOptions, identity: string): BuildResult {
  project.requireResolved();
  const linked = LinkedProject.open(project);
  const { source } = linked;
  const { settings } = project;
  const { dryRun = false, append = false, carry = false } = options;
  if (options.until !== undefined || options.force)
    throw new Problem(
      `--${options.force ? 'force' : 'until'} is not for a linked guide, whose build only carries edits`,
      {
        hint: `To keep the guide's side of a conflict, run ${settings.commandLine('sync')} --prefer guide`,
      },
    );
  const state = linked.state();
  requireSynced(linked, state, carry && source.hasCopies);
  const { trees: planned, edits, warnings } = planEdits(linked, state, carry);
  const trees = realTrees(state, planned);
  const isChanged = trees.map(
    (tree, at) => tree !== source.steps[at].tree && changesBetween(source.steps[at].tree, tree).length > 0,
  );
  const message = `Update ${someOf([...new Set(edits.map(({ path }) => path))], 3)} ${edits.some(({ place }) => place) ? 'from the guide' : 'from an earlier step'}`;
  const change = isChanged.includes(true) ? source.plan(trees, { identity, append, message }) : undefined;
  if (change && !dryRun) {
    const { writes = [] } = change;
    writeTogether(
      writes,
      settings.lockPath,
      new Map([...project.seen, ...writes.map(({ path, was }) => [path, was] as const)]),
    );
    change.apply?.();
  }

  const after = change && !dryRun ? linked.reopened() : linked;
  const { steps } = after.source;
  // An appended commit is a correction of the steps before it.
  const appended = steps.length > source.steps.length ? [[steps.length - 1, edits[0].step - 1] as const] : [];
  const now = after === linked ? state : state.withSteps(steps, new Map(appended));
  const outcomes = state.blocks.map((one) => linkAfter(one, now, state));
  const links = outcomes.map(({ link }) => link);
  const isStill = !change && !state.blocks.some(isEditedInGuide) && state.removed.length === 0;
  const writes = isStill ? [] : after.lockWrites(now, links, carry ? [] : linked.fixes(state));
  if (!dryRun) writeTogether(writes, settings.lockPath, project.seen);
  const needsSync = outcomes.some(({ isStale }) => isStale);
  const places = placedSteps(state, { file: project.files[0].name, line: 1 }).map(({ place }) => place);
  return {
    ...{
      repo: settings.nameOf(settings.repoPath!),
      branch: source.branch ?? source.layout,
      dryRun,
      backups: [],
      edits,
    },
    changed: change !== undefined || writes.length > 0,
    steps: steps.map(({ message: own, commit }, at) => {
      const kept =
        at in isChanged && (commit === undefined || dryRun ? !isChanged[at] : commit === source.steps[at].commit);
      return {
        number: at + 1,
        message: own,
        kept,
        commit: kept || !dryRun ? commit : undefined,
        place: places[at] ?? places.at(-1),
      };
    }),
    next: needsSync ? settings.commandLine('sync') : undefined,
    warnings: [...(carry ? state.warnings : warningsOf(linked, state)), ...warnings],
  };
}
