import { isDeepStrictEqual } from 'node:util';
import type { CodeBlock } from '../../guide/linked-pages.js';
import { writeTogether } from '../../io/transaction.js';
import { type BlockState, isEditedInGuide, isEditedInRepo } from '../../link/block-state.js';
import { relink } from '../../link/locate/locate.js';
import type { LinkState } from '../../link/state.js';
import { Timeline } from '../../link/timeline.js';
import { changesBetween } from '../../model/changes.js';
import type { Link } from '../../model/link.js';
import { Problem, Refusal, someOf } from '../../model/problem.js';
import { applyHunks } from '../../text/line-diff.js';
import { sameLines } from '../../text/lines.js';
import type { BuildOptions, BuildResult } from '../build/build.js';
import { forcedRefFor } from '../build/ref-plan.js';
import { lockedRefs } from '../project/own-refs.js';
import type { Project } from '../project/project.js';
import { FETCH_FIRST, lostCode, uncorrectedInRepo, undecidedStep, warningsOf } from './check.js';
import { EditPlan, realTrees } from './plan-edits.js';
import { LinkedProject } from './project.js';
import { hasRefPatterns, planGit } from './refs.js';
import { placedSteps } from './steps.js';

/** The repo has the block's edit already, as after a build that was stopped just before it wrote the lock. */
function hasArrived({ block, link, lost, newName }: BlockState): boolean {
  return !lost && newName === undefined && link !== undefined && sameLines(block.lines, link.text);
}

function requireSynced(linked: LinkedProject, state: LinkState, carry: boolean): void {
  const { commandLine } = linked.project.settings;
  // A fix that is to be carried may be in shown lines. Its blocks follow at the next sync.
  const stale = state.blocks.filter(
    (one) => (one.lost ?? isEditedInRepo(one)) && !hasArrived(one) && (!carry || isEditedInGuide(one)),
  );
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

/** The link of an edited block, as if no other block had been edited. A tag does not get an appended edit. */
function withOwnEdit(block: CodeBlock, link: Link, before: LinkState, now: LinkState): Link | undefined {
  const { steps } = before;
  const timeline = new Timeline(steps.map(({ tree }) => tree));
  const edits = before
    .editOf({ block, link })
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
  const fixes = linked.fixes(state);
  // An appended commit cannot correct the steps before it.
  const carriesFolds = carry && !append;
  const { timeline, edits, warnings } = new EditPlan(linked, state, carry ? fixes : [], carriesFolds);
  const trees = carriesFolds ? timeline.trees : realTrees(state, timeline.trees);
  const isChanged = trees.map(
    (tree, at) => tree !== source.steps[at].tree && changesBetween(source.steps[at].tree, tree).length > 0,
  );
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
  const outcomes = state.blocks.map((one) => linkAfter(one, now, state));
  const links = outcomes.map(({ link }) => link);
  const isStill =
    !change && !(carry && fixes.length > 0) && !state.blocks.some(isEditedInGuide) && state.removed.length === 0;
  const refs = git.refs?.record ?? lockedRefs(project);
  const refWrites = isDeepStrictEqual(refs, lockedRefs(project)) ? [] : linked.writesOf({ ...project.linkLock!, refs });
  const writes = isStill ? refWrites : after.lockWrites(now, links, carry ? [] : fixes, undefined, refs);
  if (!dryRun) writeTogether(writes, settings.lockPath, project.seen);
  const needsSync = outcomes.some(({ isStale }) => isStale);
  const places = placedSteps(linked, state).map(({ place }) => place);
  return {
    ...{
      repo: settings.nameOf(settings.repoPath!),
      branch: source.branch ?? source.layout,
      dryRun,
      backups: [...new Set(git.refs?.overwritten)].map(forcedRefFor),
      refs: git.refs?.report ?? [],
      edits,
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
      ...warnings,
      ...(change?.warnings ?? []),
      ...git.warnings,
      ...(git.refs && hasRefPatterns(project) && !carriesFolds ? uncorrectedInRepo(linked, now) : []),
    ],
  };
}
