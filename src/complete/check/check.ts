import { readGuide } from '../../guide/read.js';
import { storedSteps } from '../../model/attributes/stored-steps.js';
import { type Notice, someOf } from '../../model/problem.js';
import { commonStart, sameCommit, sameSteps, type Step } from '../../model/step.js';
import { Project } from '../../project/project.js';
import type { Checked, CheckOptions, Drift } from '../../project/results/check.js';
import { holdsGuide, requireBranch } from '../branch/branch.js';
import { catchUp, requireOwnBranch } from '../branch/stale-branch.js';
import type { Branch } from '../branch/true-base.js';
import { warningsOn } from '../build/undoings.js';
import { evaluate, type Evaluation } from '../evaluate.js';
import { carryEdits } from '../merge/carry.js';
import { checkGuide } from './check-guide.js';
import { findDrift, storageDrifts } from './drift.js';
import { pushedBranch } from './pushes.js';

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
): Pick<Checked, 'findings' | 'warnings'> {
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
  const differsOnlyInStorage = drifts.length === 0 && !known;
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
    !differsOnlyInStorage && (!base || commonStart(base, stored, sameCommit) < Math.max(base.length, stored.length));
  const findings = drifts.map((drift) => ({ ...drift, mend: fixFor(project, branch, drift, repoMoved) }));
  if (lock && !known)
    warnings.push(...warningsOn(carryEdits(history.steps, lock.steps, []).undoings, history, settings));
  return { findings, warnings };
}

export function checkComplete(
  project: Project,
  { guideOnly = false, pushes }: CheckOptions,
  notes: readonly Notice[],
): Checked {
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
