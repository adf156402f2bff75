import { realPathOf } from '../../code/file-text.js';
import { readPages } from '../../guide/linked-pages.js';
import type { Link } from '../../model/link.js';
import { type Notice, showPlace, someOf } from '../../model/problem.js';
import { subjectOf } from '../../model/step.js';
import type { Project } from '../../project/project.js';
import type { Checked, CheckOptions, Finding } from '../../project/results/check.js';
import { unifiedDiff } from '../../text/line-diff.js';
import { sameLines } from '../../text/lines.js';
import { quotable } from '../../text/output/compare.js';
import { type BlockState, isEditedInGuide, isEditedInRepo } from '../block-state.js';
import { differencesOf } from '../differences.js';
import { unevenChanges } from '../other-steps.js';
import type { LinkState } from '../state.js';
import { checkIncludes } from './includes.js';
import { LinkedProject, stepName } from './project.js';

function diffBetween(labels: string, before: readonly string[], after: readonly string[]): string | undefined {
  return sameLines(before, after)
    ? undefined
    : quotable([...labels.split('\n'), ...unifiedDiff(before, after, 1)], 'start');
}

export function stuckBlock({ block, stuck }: BlockState, { project }: LinkedProject): Notice & Pick<Finding, 'place'> {
  const [{ message, detail, isGone }, { commandLine }] = [stuck!, project.settings];
  const hint = isGone
    ? `Rewrite or delete the block, or leave it as it is. Then run ${commandLine('link')}`
    : `Make that change in the block by hand, and run ${commandLine('sync')}. To let the two differ, run ${commandLine('link')}`;
  return { place: block.place, message, ...(detail !== undefined && { detail }), hint };
}

export function undecidedStep(
  { steps }: LinkState,
  { step, blocks }: ReturnType<LinkState['undecidedSteps']>[number],
): Notice & Pick<Finding, 'place'> {
  const { commit, name } = steps[step];
  const what = name === commit ? `commit ${commit.slice(0, 7)}, "${subjectOf(steps[step])}"` : `step ${name}`;
  const others = blocks.slice(1).map(({ block }) => showPlace(block.place));
  return {
    place: blocks[0].block.place,
    message: `the new ${what} changes lines that this block shows${others.length > 0 ? `, as do ${someOf(others)}` : ''}`,
  };
}

export function warningsOf(linked: LinkedProject, state: LinkState): Notice[] {
  const removed = state.removed.map(({ text, pieces: [{ path }] }) => ({
    message: `a block that showed ${path} has left the guide, or was rewritten; the repo keeps its code`,
    detail: text.slice(0, 3).join('\n'),
  }));
  const {
    changes,
    fixes: [fix],
  } = linked.changedFiles(state);
  const uneven = unevenChanges(state.blocks, state.steps, changes).map(({ path, changed, unchanged, ...notice }) => ({
    ...notice,
    message: `lines of ${path} that this block shows have changed in ${stepName(state.steps, changed)}, and not in ${stepName(state.steps, unchanged)}`,
    hint:
      changed > unchanged
        ? "If the block's own step needs that change too, edit the block, and then run build."
        : undefined,
  }));
  const carry = fix && {
    message: `${fix.path} has changed in ${stepName(state.steps, fix.step)}, and not in the step after it`,
    hint: `If the later steps need that too, run ${linked.project.settings.commandLine('build')} --carry`,
  };
  return [
    ...state.warnings,
    ...state.copies.warnings,
    ...state.untracedFixes(),
    ...removed,
    ...(carry ? [carry] : []),
    ...uneven,
  ];
}

/** The ties that a sync would update. They never fail a check. */
export function awaitingSync({ project }: LinkedProject, { blocks }: LinkState): Notice[] {
  return blocks
    .filter(({ places }) => places?.some(isEditedInRepo))
    .map(({ block }) => ({
      place: block.place,
      message: "this block's code has changed in each place that has it",
      hint: `To update the block, run ${project.settings.commandLine('sync')}`,
    }));
}

/** For the commands that give readers the repo's own commits or their ids. */
export function uncorrectedInRepo({ project }: LinkedProject, { steps, uncorrectedSteps }: LinkState): Notice[] {
  return uncorrectedSteps.slice(0, 1).map((first) => ({
    message: `the repo lacks a folded correction from ${stepName(steps, first)} on, so readers who check out such a step do not get it`,
    hint: `To put it there, run ${project.settings.commandLine('build')} --carry, which changes those steps in the repo.`,
  }));
}

export const FETCH_FIRST = 'git fetch in the repo, and reset its branches and tags to the newer steps';

function findingFor(
  one: BlockState,
  linked: LinkedProject,
  state: LinkState,
  strict: boolean,
  repoMoved: boolean,
): Finding[] {
  const { block, link, stuck, newName } = one;
  if (!link) return [];
  const [build, sync] = ['build', 'sync'].map(linked.project.settings.commandLine);
  const { text: base } = one.base as Link;
  const [{ step }, path] = [link.pieces[0], realPathOf(link.pieces[0], state.steps)];
  const about = { kind: 'block', place: block.place, path, step: step + 1, commit: state.steps[step]?.commit } as const;
  if (stuck)
    return [
      {
        ...about,
        message: stuck.message,
        diff: stuck.detail,
        side: 'repo',
        mend: `an edit of the block, then ${linked.project.settings.commandLine('link')}`,
      },
    ];
  const where = `${path} at ${stepName(state.steps, Math.min(step, state.steps.length - 1))}`;
  const [inGuide, inRepo] = [isEditedInGuide(one), isEditedInRepo(one)];
  if (inRepo) {
    const message =
      newName === undefined ? `this block no longer agrees with ${where}` : `this block's code has moved to ${where}`;
    const mend = linked.isBehind ? FETCH_FIRST : inGuide ? `${sync}, then ${build}` : sync;
    return [
      {
        ...about,
        message,
        side: inGuide ? 'both' : 'repo',
        diff: diffBetween('--- before\n+++ repo', base, link.text),
        mend,
      },
    ];
  }
  if (inGuide) {
    const diff = diffBetween('--- before\n+++ guide', base, block.lines);
    return [
      {
        ...about,
        message: `this block no longer agrees with ${where}`,
        side: 'guide',
        diff,
        mend: repoMoved ? `${sync}, then ${build}` : build,
      },
    ];
  }
  if (!strict || !linked.hasDrifted(block, link, state)) return [];
  const differences = differencesOf(block, link, state.steps);
  const diff = quotable(
    differences.map((found) => `${found.place.line}: ${found.diff}`),
    'start',
  );
  return [
    {
      ...about,
      message: `this block differs from ${where}`,
      side: 'unknown',
      diff,
      mend: `${sync} --strict, or correct the repo`,
    },
  ];
}

/** What has changed on either side since the lock. With `strict`, also what differed then. */
export function findChanges(linked: LinkedProject, state: LinkState, strict: boolean): Finding[] {
  const sync = linked.project.settings.commandLine('sync');
  const undecided = state
    .undecidedSteps(() => state.findLinks())
    .map((found): Finding => ({
      ...undecidedStep(state, found),
      ...{ kind: 'step', side: 'repo', commit: state.steps[found.step].commit },
      mend: linked.project.settings.newCommits
        ? sync
        : `${sync} --fold to correct the blocks, or ${sync} --add to draft a section`,
    }));
  const repoMoved = undecided.length > 0 || state.blocks.some(isEditedInRepo);
  return [...state.blocks.flatMap((one) => findingFor(one, linked, state, strict, repoMoved)), ...undecided];
}

export function checkLinked(
  project: Project,
  { guideOnly = false, strict = false, pushes }: CheckOptions,
  notes: readonly Notice[],
): Checked {
  project.requireResolved();
  if (guideOnly) {
    const { warnings } = readPages(project.files, project.settings);
    return {
      ok: true,
      guideOnly,
      steps: project.linkLock?.steps.length ?? 0,
      findings: [],
      warnings: [...notes, ...warnings],
    };
  }
  const linked = LinkedProject.open(project);
  const { branch } = linked.source;
  if (pushes && branch !== undefined && !pushes.some(({ ref }) => ref === `refs/heads/${branch}`))
    return { ok: true, guideOnly, isPushed: false, steps: 0, findings: [], warnings: [] };
  const state = linked.state();
  // An edit of the guide that is not built yet is no reason to hold the repo back.
  const changes = findChanges(linked, state, strict).filter(({ side }) => !pushes || side !== 'guide');
  const included = checkIncludes(project, linked.pages, strict);
  const findings = [...changes, ...included.findings.values()];
  const warnings = [...notes, ...warningsOf(linked, state), ...awaitingSync(linked, state), ...included.warnings];
  return {
    ok: findings.length === 0,
    guideOnly,
    isPushed: pushes && true,
    steps: state.steps.length,
    findings,
    warnings,
  };
}
