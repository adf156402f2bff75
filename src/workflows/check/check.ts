import { resolve } from 'node:path';
import { readGuide } from '../../guide/read.js';
import { exists } from '../../io/files.js';
import { DISK, stagedSource } from '../../io/source.js';
import { carryEdits } from '../../merge/carry.js';
import { storedSteps } from '../../model/attributes/stored-steps.js';
import { type Notice, someOf } from '../../model/problem.js';
import { commonStart, sameCommit, sameSteps, type Step } from '../../model/step.js';
import { warningsOn } from '../build/undoings.js';
import { catchUp, requireOwnBranch } from '../project/astray.js';
import { type Branch, holdsGuide, requireBranch } from '../project/branch.js';
import { evaluate, type Evaluation } from '../project/evaluate.js';
import type { Options } from '../project/options.js';
import { Project } from '../project/project.js';
import { type Settings, settingsFor } from '../project/settings.js';
import { explaining } from '../project/writing.js';
import { checkGuide } from './check-guide.js';
import { type Drift, findDrift, storageDrifts } from './drift.js';
import { type Push, pushedBranch } from './pushes.js';
import { withUnstaged } from './unstaged.js';

export interface CheckOptions extends Options {
  /** Checks the guide, lock, assets and config as git has them staged. */
  readonly staged?: boolean;
  /** Only looks for what would stop a build. Needs no repo. */
  readonly guideOnly?: boolean;
  /** For a linked guide: also fails for a block that differed from the repo when it was linked. */
  readonly strict?: boolean;
  /** For a pre-push hook: checks the pushed commits, and reports only what the guide does not have yet. */
  readonly pushes?: readonly Push[];
}

export interface Finding extends Drift {
  /** The command that fixes it. */
  readonly mend: string;
  /** With `staged`: the files on disk agree with the repo, and only the staged ones do not. */
  readonly isOnlyStaged?: boolean;
}

export interface CheckResult {
  /** With `guideOnly`: whether nothing was found that would stop a build. */
  readonly ok: boolean;
  readonly guideOnly: boolean;
  /** With `pushes`: whether the guide's branch is among them. If not, nothing was checked. */
  readonly isPushed?: boolean;
  /** How many steps the guide has. */
  readonly steps: number;
  readonly findings: readonly Finding[];
  readonly warnings: readonly Notice[];
}

function withoutTags(steps: readonly Step[], names: ReadonlySet<string>): readonly Step[] {
  return names.size === 0
    ? steps
    : steps.map((step) => ({ ...step, tags: step.tags.filter(({ name }) => !names.has(name)) }));
}

function fixFor(project: Project, branch: Branch, drift: Drift, repoMoved: boolean): string {
  const { settings } = project;
  const [build, sync] = ['build', 'sync'].map(settings.commandLine);
  if (drift.side === 'repo') return sync;
  if (drift.side === 'unknown') {
    const isNewCommit = drift.step === undefined || drift.kind === 'command';
    return isNewCommit ? sync : `${sync} --prefer repo, or ${build} --force to keep the guide's side`;
  }
  if (branch.isBehind) return catchUp(project);
  // A build never rewrites the branch that holds the guide.
  const isOnOwnBranch = drift.commit !== undefined && holdsGuide(project, branch);
  if (isOnOwnBranch)
    return `git rebase -i ${drift.commit.slice(0, 7)}~ (or --root) to make the same edit, then ${sync}`;
  return repoMoved || drift.side === 'both' ? `${sync}, then ${build}` : build;
}

/** Compares an evaluated guide with its branch. */
export function compare(
  project: Project,
  branch: Branch,
  evaluation: Evaluation,
): Pick<CheckResult, 'findings' | 'warnings'> {
  const { settings, lock } = project;
  const { history, unrecorded, unchecked, sureSteps } = evaluation;
  if (unrecorded.length === 0 && unchecked.length > 0) throw unchecked[0];
  const warnings = [...evaluation.warnings];
  const stray = history.steps
    .flatMap(({ tags }) => tags.map(({ name }) => name))
    .filter((name) => branch.strayTags.has(name) && !branch.readerTags?.has(name));
  if (stray.length > 0)
    warnings.push({
      message: `tags are left on commits that the branch no longer has: ${someOf(stray)}`,
      hint: `${settings.commandLine('build')} moves them.`,
    });
  const guide = withoutTags(history.steps.slice(0, sureSteps), branch.strayTags);
  if (unrecorded.length === 0 && sameSteps(guide, branch.steps)) return { findings: [], warnings };

  const stored = storedSteps(branch.steps, history.steps);
  const base = lock && withoutTags(branch.isBehind ? stored : storedSteps(lock.steps, history.steps), branch.strayTags);
  const [known] = unrecorded;
  const start = { file: project.files[0].name, line: 1 };
  const repo = known ? stored.slice(0, sureSteps) : stored;
  const drifts = findDrift({ history, guide, repo, base }, start);
  const isOnlyMisstored = drifts.length === 0 && !known;
  drifts.push(...storageDrifts(history, branch.steps, stored, start));
  if (known)
    drifts.push({
      kind: 'command',
      step: sureSteps + 1,
      place: known.place,
      side: lock ? 'guide' : 'unknown',
      message: `${known.command} has no record of what it makes, so the steps from ${sureSteps + 1} on cannot be checked`,
    });
  if (drifts.length === 0) {
    const at = commonStart(guide, branch.steps);
    const place = history.steps[at]?.opening ?? start;
    drifts.push({ kind: 'step', step: at + 1, place, side: 'unknown', message: `step ${at + 1} differs` });
  }
  const repoMoved =
    !isOnlyMisstored && (!base || commonStart(base, stored, sameCommit) < Math.max(base.length, stored.length));
  const findings = drifts.map((drift) => ({ ...drift, mend: fixFor(project, branch, drift, repoMoved) }));
  if (lock && !known)
    warnings.push(...warningsOn(carryEdits(history.steps, lock.steps, []).undoings, history, settings));
  return { findings, warnings };
}

/** Hook runners pass whatever files changed. One with no lock, and no repo of its own, is no second guide. */
async function settingsToCheck(options: CheckOptions): Promise<{ settings: Settings; notes: Notice[] }> {
  const source = options.staged ? stagedSource(resolve(options.cwd ?? '.')) : DISK;
  // A hook runner names the files that changed, which is no wish to check only those.
  const settings = await settingsFor({ ...options, onWarning: options.staged ? undefined : options.onWarning }, source);
  const standsAlone = options.guideOnly || options.repo !== undefined || options.branch !== undefined;
  if (standsAlone || settings.isConfigured || !settings.hasConfiguredGuide || source.read(settings.lockPath))
    return { settings, notes: [] };
  const missing = settings.guidePaths.filter((path) => !exists(path)).map(settings.nameOf);
  const note =
    missing.length > 0
      ? {
          message: `${someOf(missing)}: no such file exists, so the config's guide is checked instead`,
          hint: 'Check the path.',
        }
      : {
          message: `${someOf(settings.guidePaths.map(settings.nameOf))}: no part of the config's guide, which is checked instead`,
          hint: 'To check another guide, name its repo too, with --repo.',
        };
  return { settings: await settingsFor({ ...options, guide: undefined }, source), notes: [note] };
}

/** Says whether the guide and the repo agree. Writes nothing, and runs none of the guide's commands. */
export function check(options: CheckOptions = {}): Promise<CheckResult> {
  return explaining(async () => {
    const { guideOnly = false } = options;
    const { settings, notes } = await settingsToCheck(options);
    const project = new Project(settings, { ignoresRepo: guideOnly });
    const result = await checkProject(project, options, notes);
    if (!options.staged) return result;
    const onDisk = {
      ...options,
      staged: false,
      onWarning: undefined,
      guide: settings.isConfigured ? undefined : options.guide,
    };
    return withUnstaged(project, result, () =>
      check(onDisk).then(
        ({ ok }) => ok,
        () => false,
      ),
    );
  });
}

async function checkProject(project: Project, options: CheckOptions, notes: readonly Notice[]): Promise<CheckResult> {
  if (project.isLinked) return (await import('../linked/check.js')).checkLinked(project, options, notes);
  if (project.lock || options.guideOnly || options.pushes) return checkComplete(project, options, notes);
  const { leadingToLink } = await import('../linked/suggest.js');
  return leadingToLink(project, () => checkComplete(project, options, notes));
}

function checkComplete(
  project: Project,
  { guideOnly = false, pushes }: CheckOptions,
  notes: readonly Notice[],
): CheckResult {
  const { settings } = project;
  const pushed = pushes && pushedBranch(project, pushes);
  if (pushes && !pushed) return { ok: true, guideOnly, isPushed: false, steps: 0, findings: [], warnings: [] };
  project.requireResolved();
  const guide = readGuide(project.files, settings);
  if (guideOnly) return { ok: true, guideOnly, ...checkGuide(project, guide), findings: [] };
  const branch = pushed ?? requireBranch(project, true);
  const evaluation = evaluate(project, guide);
  const compared = compare(project, branch, evaluation);
  if (!pushed && compared.findings.length > 0) requireOwnBranch(project, branch);
  // An edit of the guide that is not built yet is no reason to hold the repo back.
  const findings = compared.findings.filter(({ side }) => !pushed || side !== 'guide');
  const [steps, warnings] = [evaluation.history.steps.length, [...notes, ...compared.warnings]];
  return { ok: findings.length === 0, guideOnly, isPushed: pushed && true, steps, findings, warnings };
}
