import { readFaultyGuide } from '../../guide/read.js';
import type { Guide } from '../../model/guide.js';
import { attempt, ifPresent, Problem, Refusal } from '../../model/problem.js';
import { changesOf, commonStart, sameCommit, subjectOf } from '../../model/step.js';
import { MODE } from '../../model/tree.js';
import { Project } from '../../project/project.js';
import type { BuildOptions, BuildResult, BuiltStep } from '../../project/results/build.js';
import { requireRepoPath } from '../../project/settings.js';
import { evaluate, type Evaluating, type Evaluation, rulesFor, setupFor } from '../evaluate.js';
import { asRecorded, withLiveRunner } from '../live.js';
import { carryEdits } from '../merge/carry.js';
import { throwNoSteps } from '../no-steps.js';
import { GuideReplay } from '../replay/guide-replay.js';
import type { History } from '../replay/history.js';
import { awaitingAmend, programOf } from '../replay/program.js';
import { RecordBook } from '../replay/records.js';
import { requireDecided } from '../replay/shell/permissions.js';
import { adviceToLink, hasRepoOfItsOwn, permissionErrors } from './advice.js';
import { narrate } from './narrate.js';
import { branchToBuild, checkOverwrite } from './overwrite.js';
import { publish, type Published } from './publish.js';
import { warningsOn } from './undoings.js';

type Replayed = Pick<Evaluation, 'history' | 'warnings'>;

function isStep(until: string | number, number: number, message: string): boolean {
  return /^\d+$/.test(String(until))
    ? number === Number(until)
    : [message, subjectOf({ message })].includes(String(until));
}

function stopAt(guide: Guide, until: BuildOptions['until']): Evaluating['isLast'] {
  if (until === undefined) return undefined;
  const unfinished = awaitingAmend(programOf(guide));
  return ({ steps, headMessage, lastAction }) => isStep(until, steps, headMessage) && !unfinished.has(lastAction!);
}

/** How many leading steps stand on their records; undefined where all do, so that nothing needs to run. */
function stepsOnRecord(
  { lock }: Project,
  { history, sureSteps, unrecorded, unchecked }: Evaluation,
): number | undefined {
  const unchanged = Math.min(commonStart(lock?.steps ?? [], history.steps, sameCommit), sureSteps);
  const ran = (start: number): boolean =>
    history.traces.slice(start).some(({ records }) => records.some(({ skipped }) => !skipped));
  const lacksFiles = (): boolean =>
    history.steps.some((step) =>
      changesOf(step).some(({ after }) => after && after.mode !== MODE.submodule && !ifPresent(() => after.blob.bytes)),
    );
  return unrecorded.length + unchecked.length > 0 ||
    ran(history.steps[unchanged - 1]?.end ?? 0) ||
    (ran(0) && lacksFiles())
    ? unchanged
    : undefined;
}

function requireSteps(guide: Guide, { steps }: History, until: BuildOptions['until']): void {
  if (steps.length === 0) throwNoSteps(guide);
  if (until !== undefined && !isStep(until, steps.length, steps.at(-1)!.message)) {
    throw new Problem(`the guide has no step "${until}"`, {
      hint: `Give a number from 1 to ${steps.length}, or a step's message. --dry-run lists them.`,
    });
  }
}

/** In the first `pinnedSteps`, commands run only for what later ones need, and their recorded files are kept. */
function replayLive(
  project: Project,
  guide: Guide,
  planned: Evaluation,
  pinnedSteps: number,
  isLast: Evaluating['isLast'],
): Promise<Replayed> {
  const book = new RecordBook(project.lock?.records ?? []);
  return withLiveRunner(
    project,
    setupFor(project, guide),
    planned.actions,
    async ({ machine, run, perform, warnings }) => {
      const answer: typeof run = async (request) =>
        asRecorded(request, await run(request), request.step < pinnedSteps ? book.find(request) : undefined);
      const replay = new GuideReplay(guide, machine, project.root, { isLast });
      for (const action of replay.actions())
        // After an error, the rest is only looked through for more. No program runs on files that are wrong.
        await perform(action, replay.hasFailed ? async () => undefined : answer).catch((error) =>
          replay.fail(error, action),
        );
      replay.throwFaults(warnings);
      const result = replay.result();
      return { ...result, warnings: [...result.warnings, ...warnings] };
    },
  );
}

/** What a dry run knows of a guide whose external commands would have to run. */
function withoutRunning(project: Project, { history, warnings, actions, unrecorded }: Evaluation): Replayed {
  requireDecided(actions, rulesFor(project));
  const message = 'a dry run starts no external command, so the plan cannot show the files that they make';
  return { history, warnings: [...warnings, { message, place: unrecorded[0]?.place }] };
}

function requireResolutionsCarried({ lock, settings }: Project, { steps }: History): void {
  if (carryEdits(steps, undefined, lock?.pending.filter(({ conflict }) => conflict) ?? []).undoings.length === 0)
    return;
  throw new Refusal('later steps do not have your resolution of the conflict yet', {
    hint: `Run ${settings.commandLine('sync')}, which carries it forward.`,
  });
}

function builtSteps(project: Project, history: History, dryRun: boolean, published?: Published): BuiltStep[] {
  const rules = rulesFor(project);
  return history.steps.map((step, i) => {
    const kept = i < (published?.kept ?? 0);
    const commit = kept || !dryRun ? published?.steps[i].commit : undefined;
    const plan = dryRun ? narrate(history, step, rules) : undefined;
    return { number: i + 1, message: step.message, place: step.place, kept, commit, plan };
  });
}

async function buildGuide(
  project: Project,
  guide: Guide,
  readingFaults: readonly Problem[],
  options: BuildOptions,
): Promise<BuildResult> {
  const { until, dryRun = false, force = false } = options;
  const { settings } = project;
  const isLast = stopAt(guide, until);
  const planned = attempt(() => evaluate(project, guide, { isLast, readingFaults }));
  if (planned instanceof Problem) {
    if (until === undefined) planned.others = [...planned.others, ...permissionErrors(project, guide)];
    throw planned;
  }
  const branch = branchToBuild(project);
  const { lock } = project;

  const pinnedSteps = stepsOnRecord(project, planned);
  let replayed: Replayed = planned;
  if (pinnedSteps !== undefined) {
    if (lock) checkOverwrite(project, branch, planned.history.steps, force);
    replayed = dryRun
      ? withoutRunning(project, planned)
      : await replayLive(project, guide, planned, pinnedSteps, isLast);
  }
  const { history, warnings } = replayed;
  const isKnown = pinnedSteps === undefined || !dryRun;
  if (isKnown) requireSteps(guide, history, until);
  if (!force) requireResolutionsCarried(project, history);

  const undoings = lock && isKnown ? carryEdits(history.steps, lock.steps, []).undoings : [];
  const hasIncludes = guide.elements.some((element) => element.kind === 'file' && element.included);
  const slipped =
    lock && hasIncludes
      ? (await import('./slipped-includes.js')).warningsOfSlippedIncludes(project, guide, history)
      : [];
  settings.onProgress?.('Writing commits');
  const published = isKnown
    ? await publish(project, branch, history, { guide, force, dryRun, undoings, isPartial: until !== undefined })
    : undefined;
  return {
    repo: settings.nameOf(requireRepoPath(settings)),
    branch: branch.name,
    dryRun,
    changed: published?.changed ?? true,
    backups: published?.backups ?? [],
    refs: published?.refs ?? [],
    steps: builtSteps(project, history, dryRun, published),
    blocks: guide.readings,
    warnings: [...warnings, ...slipped, ...warningsOn(undoings, history, settings), ...(published?.warnings ?? [])],
  };
}

export async function buildComplete(project: Project, options: BuildOptions): Promise<BuildResult> {
  if (options.append || options.carry)
    throw new Problem(`--${options.append ? 'append' : 'carry'} is for the build of a linked guide`, {
      hint: options.append
        ? 'A complete guide is built as a whole. Leave the flag out.'
        : `Run ${project.settings.commandLine('sync')} --carry`,
    });
  project.requireResolved();
  const readingFaults: Problem[] = [];
  const guide = readFaultyGuide(project.files, project.settings, readingFaults);
  const mayBeLinked = hasRepoOfItsOwn(project) && project.fromRevision === undefined;
  try {
    const result = await buildGuide(project, guide, readingFaults, options);
    const advice = mayBeLinked && adviceToLink(project, guide, result.warnings);
    return advice ? { ...result, warnings: [advice, ...result.warnings] } : result;
  } catch (error) {
    if (!(error instanceof Problem)) throw error;
    error.blocks = guide.readings;
    if (mayBeLinked) error.advice = adviceToLink(project, guide, [error, ...error.others, ...error.warnings]);
    throw error;
  }
}
