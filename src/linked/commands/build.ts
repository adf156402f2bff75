import { isDeepStrictEqual } from 'node:util';
import { codeAt } from '../../code/file-text.js';
import { textsOf } from '../../code/tokens.js';
import { writeTogether } from '../../io/transaction.js';
import { changesBetween } from '../../model/changes.js';
import type { Link, LinkLock, SourceStep, Tie } from '../../model/link.js';
import { type Notice, Problem, Refusal, someOf } from '../../model/problem.js';
import type { Project } from '../../project/project.js';
import { lockedRefs } from '../../project/refs/own-refs.js';
import { forcedRefFor } from '../../project/refs/ref-plan.js';
import type { BuildOptions, BuildResult } from '../../project/results/build.js';
import { applyHunks } from '../../text/line-diff.js';
import { sameLines, startsOf } from '../../text/lines.js';
import { type BlockState, isEditedInGuide, isEditedInRepo, renumbered } from '../block-state.js';
import type { FileEdit } from '../carry/into-file.js';
import { isTie, relink } from '../locate/locate.js';
import type { LinkState } from '../state.js';
import { Timeline } from '../timeline.js';
import { awaitingSync, FETCH_FIRST, stuckBlock, uncorrectedInRepo, undecidedStep, warningsOf } from './check.js';
import { notCarried, unsettled } from './left-out.js';
import { EditPlan, realTrees } from './plan-edits.js';
import { LinkedProject } from './project.js';
import { hasRefPatterns, planGit } from './refs.js';
import { placedSteps } from './steps.js';

/** The repo has the block's edit already, as after a build that was stopped just before it wrote the lock. */
function hasArrived({ block, link, stuck, newName }: BlockState): boolean {
  return !stuck && newName === undefined && link !== undefined && sameLines(block.lines, link.text);
}

function requireSynced(linked: LinkedProject, state: LinkState, carry: boolean): void {
  const { commandLine } = linked.project.settings;
  // A fix that is to be carried may be in shown lines. Its blocks follow at the next sync.
  const stale = state.blocks.filter(
    (one) => (one.stuck ?? isEditedInRepo(one)) && !hasArrived(one) && (!carry || isEditedInGuide(one)),
  );
  const undecided = state.undecidedSteps(() => state.findLinks());
  if (stale.length + undecided.length === 0) return;
  throw new Refusal('the repo has changes that the guide does not have yet, so nothing was written', {
    related: [
      ...stale.map((one) =>
        one.stuck
          ? stuckBlock(one, linked)
          : { place: one.block.place, message: 'the lines that this block shows have changed' },
      ),
      ...undecided.map((found) => undecidedStep(state, found)),
    ].slice(0, 10),
    hint: linked.isBehind ? `Run ${FETCH_FIRST}.` : `Take them into the guide first: ${commandLine('sync')}`,
  });
}

/** The link of an edited block, as if no other block had been edited. A tag does not get an appended edit. */
function withOwnEdit(
  { block, link }: BlockState,
  all: readonly FileEdit[],
  before: LinkState,
  now: LinkState,
): Link | undefined {
  const own = [...new Set(link!.pieces.map(({ step }) => step))];
  const timeline = new Timeline(own.map((step) => before.steps[step].tree));
  const edits = all.filter(({ step }) => own.includes(step) && now.steps[step].tree.id !== before.steps[step].tree.id);
  for (const { step, path, ...hunk } of edits.sort((a, b) => b.start - a.start))
    timeline.write(own.indexOf(step), path, applyHunks(timeline.linesAt(own.indexOf(step), path)!, [hunk]));
  // Only these steps are read, so the others are left out.
  const steps: SourceStep[] = [];
  own.forEach((step, i) => (steps[step] = { ...before.steps[step], tree: timeline.trees[i] }));
  return relink(block, block.lines, link!.pieces, steps);
}

/** A block that now lags behind another's edit keeps its base, so that the next sync updates it. */
function linkAfter(
  one: BlockState,
  edits: readonly FileEdit[] | undefined,
  now: LinkState,
  before: LinkState,
): { link?: Link; isStale?: boolean } {
  const { block, base, link, stuck } = one;
  if (!link || stuck) return { link };
  const kept = edits
    ? withOwnEdit(one, edits, before, now)
    : isEditedInRepo(one) && !hasArrived(one)
      ? { ...(base as Link), pieces: renumbered((base as Link).pieces, before) }
      : link;
  if (!kept) return {};
  const warnings: Notice[] = [];
  const followed = now.follow(block, kept, warnings);
  return followed.stuck || isEditedInRepo(followed) || warnings.length > 0
    ? { link: kept, isStale: true }
    : { link: followed.link };
}

/** What the lock gets for a block. A refused edit stays an edit, so that it is not forgotten. */
function lockedAfter(
  one: BlockState,
  plan: EditPlan,
  now: LinkState,
  before: LinkState,
): { link?: Link | Tie; isStale?: boolean } {
  const after = (own: BlockState): ReturnType<typeof linkAfter> =>
    linkAfter(own, plan.refused.has(one) ? undefined : plan.blockEdits.get(own)?.edits, now, before);
  const { base, places = [] } = one;
  if (!isTie(base)) return after(one);
  if (places.length === 0)
    return { link: { ...base, places: base.places.map((pieces) => renumbered(pieces, before)) } };
  const all = places.map(after);
  const [{ link: first }] = all;
  if (!all.every(({ link }) => link && sameLines(link.text, first!.text))) return {};
  const link = { text: first!.text, pin: first!.pin, places: all.map((place) => place.link!.pieces) };
  return { link, isStale: all.some(({ isStale }) => isStale) };
}

export async function buildLinked(project: Project, options: BuildOptions): Promise<BuildResult> {
  project.requireResolved();
  const linked = LinkedProject.open(project);
  const { source } = linked;
  const { settings } = project;
  const { dryRun = false, append = false, carry = false, force = false } = options;
  if (options.until !== undefined || (force && !hasRefPatterns(project)))
    throw new Problem(
      `--${options.until === undefined ? 'force' : 'until'} is not for a linked guide, whose build only carries edits`,
      {
        hint: `To keep the guide's side of a conflict, run ${settings.commandLine('sync')} --prefer guide`,
      },
    );
  const state = linked.state();
  requireSynced(linked, state, carry && source.hasCopies);
  const { fixes } = linked.changedFiles(state);
  // An appended commit cannot correct the steps before it.
  const carriesFolds = carry && !append;
  const tip = append ? source.tip?.() : undefined;
  const plan = new EditPlan(linked, state, carry ? fixes : [], carriesFolds, tip);
  const { edits, warnings, unresolved } = plan;
  const trees = carriesFolds ? plan.trees : realTrees(state, plan.trees);
  const isChanged = trees.map((tree, at) => changesBetween((source.steps[at] ?? tip).tree, tree).length > 0);
  const message = `Update ${someOf([...new Set(edits.map(({ path }) => path))], 3)} ${edits.some(({ place }) => place) ? 'from the guide' : 'from another step'}`;
  const change = isChanged.includes(true)
    ? source.plan(trees, { author: settings.author, append, message })
    : undefined;
  const git = planGit(linked, state, change?.git, force);
  if (change && !dryRun) {
    const { writes = [] } = change;
    writeTogether(
      writes,
      settings.lockPath,
      new Map([...project.seen, ...writes.map(({ path, was }) => [path, was] as const)]),
    );
  }
  if (!dryRun) await git.apply?.();

  const after = change && !dryRun ? linked.reopened() : linked;
  const { steps } = after.source;
  // An appended commit is a correction of the steps before it.
  const appended = steps.length > source.steps.length ? [[steps.length - 1, edits[0].step - 1] as const] : [];
  const now = after === linked ? state : state.withSteps(steps, new Map(appended));
  const outcomes = state.blocks.map((one) => lockedAfter(one, plan, now, state));
  const links = outcomes.map(({ link }) => link);
  const isStill =
    !change &&
    !(carry && fixes.length > 0) &&
    !state.blocks.some((one) => isEditedInGuide(one) || notCarried(one).length > 0) &&
    state.removed.length === 0;
  const refs = git.refs?.record ?? lockedRefs(project);
  const refWrites = isDeepStrictEqual(refs, lockedRefs(project)) ? [] : linked.writesOf({ ...project.linkLock!, refs });
  const writes = isStill
    ? refWrites
    : after.lockWrites({
        folded: now.folded,
        codeBlocks: now.codeBlocks,
        links,
        refs,
        fixes: carry ? plan.refusedFixes : fixes,
        watched: renumbered(state.lock!.watched ?? [], state),
      });
  if (!dryRun) writeTogether(writes, settings.lockPath, project.seen);
  const isOutdated = ({ step, path, lines }: NonNullable<LinkLock['watched']>[number]): boolean =>
    isChanged[step] && startsOf(textsOf(codeAt(trees[step], path)), lines).length === 0;
  const needsSync =
    outcomes.some(({ isStale }) => isStale) || renumbered(state.lock!.watched ?? [], state).some(isOutdated);
  const isNew = ({ base, wasUnlinked }: BlockState): boolean => base === undefined && !wasUnlinked;
  const differing = state.blocks.some(isNew) ? unsettled(state, state.findLinks(), isNew) : [];
  const places = placedSteps(linked, state).map(({ place }) => place);
  return {
    ...{
      repo: settings.nameOf(settings.repoPath!),
      branch: source.branch ?? source.layout,
      dryRun,
      backups: [...new Set(git.refs?.overwritten)].map(forcedRefFor),
      refs: git.refs?.report ?? [],
      edits,
      ok: unresolved.length === 0,
      unresolved,
    },
    changed: change !== undefined || git.apply !== undefined || writes.length > 0,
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
    warnings: [
      ...(carry ? state.warnings : warningsOf(linked, state)),
      ...awaitingSync(linked, state),
      ...warnings,
      ...differing,
      ...(change?.warnings ?? []),
      ...git.warnings,
      ...(git.refs && hasRefPatterns(project) && !carriesFolds ? uncorrectedInRepo(linked, now) : []),
    ],
  };
}
