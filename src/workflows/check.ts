import { resolve } from 'node:path';
import { readGuide } from '../guide/read.js';
import { DISK, stagedSource } from '../io/source.js';
import { carryEdits } from '../merge/carry.js';
import type { Guide } from '../model/guide.js';
import { counted, type Notice, Problem, someOf } from '../model/problem.js';
import { commonStart, sameCommit, sameSteps, type Step } from '../model/step.js';
import { Tree } from '../model/tree.js';
import { refusalOf, undecidedIn } from '../replay/permissions.js';
import { type Branch, requireBranch } from './branch.js';
import { type Drift, findDrift } from './drift.js';
import { evaluate, type Evaluation, rulesFor, setupFor } from './evaluate.js';
import type { Options } from './options.js';
import { Project } from './project.js';
import { settingsFor } from './settings.js';
import { warningsOn } from './undoings.js';
import { explaining } from './writing.js';

export interface CheckOptions extends Options {
  /** Judges the guide, lock, assets and config as git has them staged. */
  readonly staged?: boolean;
  /** Only looks for what would stop a build. Needs no repo. */
  readonly guideOnly?: boolean;
}

export interface Finding extends Drift {
  /** The command that mends it. */
  readonly mend: string;
}

export interface CheckResult {
  /** With `guideOnly`: whether nothing was found that would stop a build. */
  readonly ok: boolean;
  readonly guideOnly: boolean;
  /** How many steps the guide has. */
  readonly steps: number;
  readonly findings: readonly Finding[];
  readonly warnings: readonly Notice[];
}

function checkGuide(project: Project, guide: Guide): CheckResult {
  const startsBlind = project.fromRevision !== undefined;
  const evaluation = evaluate(project, guide, { setup: setupFor(project, guide, undefined, Tree.EMPTY), startsBlind });
  const { history, unrecorded, unjudged, sureSteps } = evaluation;
  const isBlind = startsBlind || unrecorded.length + unjudged.length > 0;
  if (history.steps.length === 0 && !isBlind)
    throw new Problem('the guide has no steps: nothing in it changes a file', {
      place: { file: guide.files[0].name, line: 1 },
      hint: 'Name the file of each block.',
    });
  const warnings = [...evaluation.warnings];
  const undecided = unrecorded.length > 0 ? undecidedIn(evaluation.actions, rulesFor(project)) : [];
  if (undecided.length > 0)
    warnings.push(
      ...refusalOf(undecided).related.map((notice) => ({
        ...notice,
        message: `build will need a decision on: ${notice.message}`,
      })),
    );
  if (isBlind) {
    const cause = startsBlind
      ? 'the guide starts from a commit in the repo'
      : unrecorded[0]
        ? `${unrecorded[0].command} has no record of what it makes`
        : "a command's recorded files are in the repo";
    warnings.push({
      place: unrecorded[0]?.place ?? unjudged[0]?.place,
      message: `could not judge the files from step ${sureSteps + 1} on, because ${cause}`,
      detail:
        unjudged.length > 0
          ? [
              `${counted(unjudged.length, 'block or command')} may be right or wrong:`,
              ...unjudged.slice(0, 10).map(({ place, message }) => `line ${place?.line}: ${message}`),
            ].join('\n')
          : undefined,
      hint: 'A build, or check with the repo, judges them.',
    });
  }
  return { ok: true, guideOnly: true, steps: history.steps.length, findings: [], warnings };
}

function withoutTags(steps: readonly Step[], names: ReadonlySet<string>): readonly Step[] {
  return names.size === 0
    ? steps
    : steps.map((step) => ({ ...step, tags: step.tags.filter(({ name }) => !names.has(name)) }));
}

/** Compares an evaluated guide with its branch. */
export function compare(
  project: Project,
  branch: Branch,
  evaluation: Evaluation,
): Pick<CheckResult, 'findings' | 'warnings'> {
  const { settings, lock } = project;
  const { history, unrecorded, unjudged, sureSteps } = evaluation;
  if (unrecorded.length === 0 && unjudged.length > 0) throw unjudged[0];
  const [build, sync] = ['build', 'sync'].map(settings.commandLine);
  const warnings = [...evaluation.warnings];
  const stray = history.steps
    .flatMap(({ tags }) => tags.map(({ name }) => name))
    .filter((name) => branch.strayTags.has(name));
  if (stray.length > 0)
    warnings.push({
      message: `tags are left on commits that the branch no longer has: ${someOf(stray)}`,
      hint: `${build} moves them.`,
    });
  const guide = withoutTags(history.steps.slice(0, sureSteps), branch.strayTags);
  if (unrecorded.length === 0 && sameSteps(guide, branch.steps)) return { findings: [], warnings };

  const base = lock && withoutTags(branch.isBehind ? branch.steps : lock.steps, branch.strayTags);
  const [known] = unrecorded;
  const drifts = findDrift(history, guide, known ? branch.steps.slice(0, sureSteps) : branch.steps, base, {
    file: project.files[0].name,
    line: 1,
  });
  if (known)
    drifts.push({
      kind: 'command',
      step: sureSteps + 1,
      place: known.place,
      side: lock ? 'guide' : 'unknown',
      message: `${known.command} has no record of what it makes, so the steps from ${sureSteps + 1} on cannot be judged`,
    });
  if (drifts.length === 0) {
    const at = commonStart(guide, branch.steps);
    drifts.push({
      kind: 'step',
      step: at + 1,
      place: history.steps[at]?.place ?? { file: project.files[0].name, line: 1 },
      side: 'unknown',
      message: `step ${at + 1} differs`,
    });
  }
  const repoMoved = !base || commonStart(base, branch.steps, sameCommit) < Math.max(base.length, branch.steps.length);
  const forGuide = branch.isBehind ? `git pull in the repo, or ${build}` : repoMoved ? `${sync}, then ${build}` : build;
  const findings = drifts.map((drift) => ({
    ...drift,
    mend: drift.side === 'guide' ? forGuide : drift.side === 'both' ? `${sync}, then ${build}` : sync,
  }));
  return {
    findings,
    warnings: [
      ...warnings,
      ...(lock && !known ? warningsOn(carryEdits(history.steps, lock.steps, []).undoings, history, settings) : []),
    ],
  };
}

/** Says whether the guide and the repo agree. Writes nothing, and runs none of the guide's commands. */
export function check(options: CheckOptions = {}): Promise<CheckResult> {
  return explaining(async () => {
    const settings = await settingsFor(options, options.staged ? stagedSource(resolve(options.cwd ?? '.')) : DISK);
    const project = new Project(settings, { ignoresRepo: options.guideOnly });
    project.requireResolved();
    const guide = readGuide(project.files, settings.config);
    if (options.guideOnly) return checkGuide(project, guide);
    const branch = requireBranch(project);
    const evaluation = evaluate(project, guide);
    const { findings, warnings } = compare(project, branch, evaluation);
    return { ok: findings.length === 0, guideOnly: false, steps: evaluation.history.steps.length, findings, warnings };
  });
}
