import { readGuide } from '../../guide/read.js';
import { identityFor } from '../../io/git/identity.js';
import { locate } from '../../io/git/location.js';
import { carryEdits } from '../../merge/carry.js';
import type { Guide } from '../../model/guide.js';
import { ifPresent, type Notice, type Place, Problem, Refusal } from '../../model/problem.js';
import { changesOf, commonStart, sameCommit, subjectOf } from '../../model/step.js';
import { MODE } from '../../model/tree.js';
import type { History } from '../../replay/history.js';
import { awaitingAmend, programOf } from '../../replay/program.js';
import { refusalOf, undecidedIn } from '../../replay/shell/permissions.js';
import type { CarriedEdit } from '../linked/plan-edits.js';
import { readBranch } from '../project/branch.js';
import { evaluate, type Evaluating, type Evaluation, rulesFor } from '../project/evaluate.js';
import { permittedRules, replayLive } from '../project/live.js';
import type { Options, Permissions } from '../project/options.js';
import { Project } from '../project/project.js';
import { requireRepoPath, settingsFor } from '../project/settings.js';
import { exclusively, explaining } from '../project/writing.js';
import { type Deed, narrate } from './narrate.js';
import { refusalToOverwrite, requireRoom, unsyncedWork } from './overwrite.js';
import { publish } from './publish.js';
import { warningsOn } from './undoings.js';

export interface BuildOptions extends Options, Permissions {
  /** The last step to build, by its number or its message. */
  readonly until?: string | number;
  readonly dryRun?: boolean;
  readonly force?: boolean;
  /** For a linked guide: puts its edits into one new commit, and rewrites none. */
  readonly append?: boolean;
  /** For a linked guide: also takes a fix in one branch or folder to the later ones. */
  readonly carry?: boolean;
}

export interface BuiltStep {
  readonly number: number;
  readonly message: string;
  readonly place: Place;
  /** Absent in a dry run, unless the commit is kept. */
  readonly commit?: string;
  /** Whether the branch had this commit already. */
  readonly kept: boolean;
  /** In a dry run: what the step does. */
  readonly plan?: readonly Deed[];
}

export interface BuildResult {
  readonly repo: string;
  readonly branch: string;
  readonly dryRun: boolean;
  /** Whether anything was written, or would be. */
  readonly changed: boolean;
  readonly steps: readonly BuiltStep[];
  /** The refs that keep what `force` overwrote. */
  readonly backups: readonly string[];
  /** For a linked guide: what was taken to the repo. */
  readonly edits?: readonly CarriedEdit[];
  /** For a linked guide: the command to run next, where other blocks show the edited lines. */
  readonly next?: string;
  readonly warnings: readonly Notice[];
}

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
      changesOf(step).some(
        ({ after }) => after && after.mode !== MODE.submodule && !ifPresent(() => after.blob.load()),
      ),
    );
  return unrecorded.length + unchecked.length > 0 ||
    ran(history.steps[unchanged - 1]?.end ?? 0) ||
    (ran(0) && lacksFiles())
    ? unchanged
    : undefined;
}

function requireSteps(guide: Guide, { steps }: History, until: BuildOptions['until']): void {
  const place = { file: guide.files[0].name, line: 1 };
  if (steps.length === 0) {
    throw new Problem('the guide has no steps: nothing in it changes a file', {
      place,
      related: guide.warnings,
      hint: 'Name the file of each block, as in ```js title="src/a.js". See docs/guide-format.md for other spellings.',
    });
  }
  if (until !== undefined && !isStep(until, steps.length, steps.at(-1)!.message)) {
    throw new Problem(`the guide has no step "${until}"`, {
      hint: `Give a number from 1 to ${steps.length}, or a step's message. --dry-run lists them.`,
    });
  }
}

async function buildProject(
  project: Project,
  { until, dryRun = false, force = false }: BuildOptions,
  identity: string,
): Promise<BuildResult> {
  const { settings, lock } = project;
  const repoPath = requireRepoPath(settings);
  project.requireResolved();
  const guide = readGuide(project.files, settings.config);
  const isLast = stopAt(guide, until);
  const evaluation = evaluate(project, guide, { isLast });
  requireRoom(project, repoPath);
  const branch = readBranch(project);
  const { name } = branch;
  if (name === undefined)
    throw new Problem('no branch is checked out in the repo', { hint: 'Name one with --branch.' });
  const requireSynced = ({ steps }: History): boolean => {
    const work = unsyncedWork(project, branch, steps);
    if (work && !force) throw refusalToOverwrite(project, branch, work);
    return work !== undefined;
  };

  let { history, warnings } = evaluation;
  const pinnedSteps = stepsOnRecord(project, evaluation);
  if (pinnedSteps !== undefined && lock) requireSynced(history);
  if (pinnedSteps !== undefined && dryRun) {
    const undecided = undecidedIn(evaluation.actions, rulesFor(project));
    if (undecided.length > 0) throw refusalOf(undecided);
    warnings = [
      ...warnings,
      {
        message: 'a dry run starts no external command, so the plan cannot show the files that they make',
        place: evaluation.unrecorded[0]?.place,
      },
    ];
  } else if (pinnedSteps !== undefined) {
    history = await replayLive(project, guide, {
      rules: await permittedRules(project, evaluation.actions),
      isLast,
      pinnedSteps,
    });
    warnings = [...warnings.filter((warning) => !evaluation.history.warnings.includes(warning)), ...history.warnings];
  }
  const isKnown = pinnedSteps === undefined || !dryRun;
  if (isKnown) requireSteps(guide, history, until);

  if (
    !force &&
    carryEdits(history.steps, undefined, lock?.pending.filter(({ conflict }) => conflict) ?? []).undoings.length > 0
  ) {
    throw new Refusal('later steps do not have your resolution of the conflict yet', {
      hint: `Run ${settings.commandLine('sync')}, which carries it forward.`,
    });
  }
  const { undoings } = lock && isKnown ? carryEdits(history.steps, lock.steps, []) : { undoings: [] };
  const pending = [
    ...new Set([
      ...undoings.map(({ edit }) => edit),
      ...carryEdits(history.steps, undefined, lock?.pending ?? []).undoings.map(({ edit }) => edit),
    ]),
  ];
  settings.options.onProgress?.('Writing commits');
  const published = isKnown
    ? await publish(project, { ...branch, name }, history, {
        identity,
        force,
        dryRun,
        pending,
        overwrites: requireSynced(history),
      })
    : undefined;
  const rules = rulesFor(project);
  return {
    ...{
      repo: settings.nameOf(repoPath),
      branch: name,
      dryRun,
      changed: published?.changed ?? true,
      backups: published?.backups ?? [],
    },
    steps: history.steps.map((step, i) => {
      const kept = i < (published?.kept ?? 0);
      return {
        number: i + 1,
        message: step.message,
        place: step.place,
        kept,
        commit: kept || !dryRun ? published?.steps[i].commit : undefined,
        plan: dryRun ? narrate(history, step, rules) : undefined,
      };
    }),
    warnings: [...warnings, ...warningsOn(undoings, history, settings)],
  };
}

/** Makes or updates the repo from the guide, one commit a step. */
export function build(options: BuildOptions = {}): Promise<BuildResult> {
  return explaining(async () => {
    const settings = await settingsFor(options);
    // Git is asked first, since starting a program takes longer once a guide fills the memory.
    const identity = identityFor(settings.config.author, locate(requireRepoPath(settings)));
    return exclusively(settings, options.dryRun ?? false, async () => {
      const project = new Project(settings);
      if (project.isLinked) return (await import('../linked/build.js')).buildLinked(project, options, identity);
      if (options.append || options.carry)
        throw new Problem(`--${options.append ? 'append' : 'carry'} is for the build of a linked guide`, {
          hint: options.append
            ? 'A complete guide is built as a whole. Leave the flag out.'
            : `Run ${settings.commandLine('sync')} --carry`,
        });
      return buildProject(project, options, identity);
    });
  });
}
