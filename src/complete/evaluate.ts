import { rulesOf } from '../forms/index.js';
import { Blob } from '../model/blob.js';
import type { ExternalRequest } from '../model/external-command.js';
import { asNamed } from '../model/files/asset-name.js';
import type { Guide } from '../model/guide.js';
import { attempt, MissingObject, type Notice, OverLimit, Problem } from '../model/problem.js';
import { Tree } from '../model/tree.js';
import type { Project } from '../project/project.js';
import { builtinFor } from './replay/builtins/index.js';
import { FaultList } from './replay/fault-list.js';
import { warningsOfFoldedHeadings } from './replay/folded-headings.js';
import { type History, historyOf } from './replay/history.js';
import { layoutOf, warningAboutRoot } from './replay/layout.js';
import { Machine, type Setup } from './replay/machine.js';
import { type Action, namesStep, placeOf, programOf } from './replay/program.js';
import { mapBlobs, RecordBook } from './replay/records.js';
import { type Answer, performInMemory } from './replay/replay.js';
import { type CommandRule, CommandRules } from './replay/shell/rules.js';
import { signersIn } from './signers.js';

export function rulesFor({ settings, lock }: Project, decided: Record<string, CommandRule> = {}): CommandRules {
  const listed = (rule: CommandRule, prefixes: readonly string[] = []): Record<string, CommandRule> =>
    Object.fromEntries(prefixes.map((prefix) => [prefix, rule]));
  const skipped = new Set(lock?.records.filter((record) => record.skipped).map(({ command }) => command));
  // Allowing a command that config maps to another program leaves the mapping in force.
  const allowed = settings.allow?.filter((prefix) => typeof settings.commands?.[prefix] !== 'object');
  return new CommandRules(
    builtinFor,
    { ...settings.commands, ...listed('run', allowed), ...listed('skip', settings.skip), ...decided },
    settings.allowAll,
    skipped,
  );
}

export function setupFor(
  project: Project,
  guide: Guide,
  newAssets?: ReadonlyMap<string, Buffer>,
  from = project.from?.tree ?? Tree.EMPTY,
): Setup {
  return {
    ...layoutOf(programOf(guide).actions, project.root),
    rules: rulesFor(project),
    stepsBy: guide.stepsBy,
    signerFor: signersIn(project),
    from,
    withoutExcluded: project.withoutExcluded,
    readAsset: (block, name) =>
      newAssets?.has(name)
        ? Blob.of(newAssets.get(name)!)
        : (block.included?.files[0].blob ?? asNamed(name, project.readAsset(block, name))),
  };
}

export function recallFrom({ lock }: Project): Answer {
  const book = new RecordBook(lock?.records ?? []);
  return (request) => book.recall(request);
}

/** What a guide evaluates to without running anything. */
export interface Evaluation {
  readonly history: History;
  /** The actions that were reached. */
  readonly actions: readonly Action[];
  readonly warnings: readonly Notice[];
  /** The external commands of which nothing is known. */
  readonly unrecorded: readonly ExternalRequest[];
  /** How many steps come before the first of those, and so are certain. */
  readonly sureSteps: number;
  /** The actions that failed after it, perhaps only for want of its files. */
  readonly unchecked: readonly Problem[];
}

export interface Evaluating {
  readonly setup?: Setup;
  readonly answer?: Answer;
  /** Ends the replay after a step. */
  readonly isLast?: (machine: Machine) => boolean;
  /** Also replays the blocks after the last commit, as far as they go without an external command. */
  readonly goesOn?: boolean;
  /** Starts from no files, because the commit that the guide starts from is not at hand. */
  readonly startsBlind?: boolean;
  /** The errors of blocks that could not be read, to be thrown together with those of the replay. */
  readonly readingFaults?: readonly Problem[];
}

/** The actions up to the step at which `isLast` stops, with that step's tags and branches. */
export function* actionsUntil(
  actions: readonly Action[],
  machine: Machine,
  isLast: Evaluating['isLast'],
): Generator<Action> {
  for (const action of actions) {
    if (machine.steps > 0 && isLast?.(machine) && !namesStep(action)) return;
    yield action;
  }
}

function replayRest(machine: Machine, rest: readonly Action[]): Machine {
  let reached = machine;
  for (const action of rest) {
    const fork = reached.fork();
    fork.warn = () => undefined;
    if (attempt(() => performInMemory(fork, action, () => undefined)) instanceof Problem || fork.isBlind) break;
    reached = fork;
  }
  return reached;
}

export function evaluate(project: Project, guide: Guide, how: Evaluating = {}): Evaluation {
  const program = programOf(guide);
  const machine = new Machine(
    how.setup ?? setupFor(project, guide, undefined, how.startsBlind ? Tree.EMPTY : undefined),
  );
  const recall = how.answer ?? recallFrom(project);
  const [actions, unrecorded, unchecked]: [Action[], ExternalRequest[], Problem[]] = [[], [], []];
  const rootWarning = project.root === undefined ? warningAboutRoot(program.actions, machine.setup) : undefined;
  const answer: Answer = (request) => recall(request) ?? void unrecorded.push(request);
  machine.isBlind = how.startsBlind ?? false;
  const faults = new FaultList(how.readingFaults);
  let sureSteps = machine.isBlind ? 0 : undefined;
  for (const action of actionsUntil(program.actions, machine, how.isLast)) {
    const { steps } = machine;
    actions.push(action);
    const error = attempt(() => performInMemory(machine, action, answer));
    if (error instanceof Problem) {
      machine.isBlind ||=
        error instanceof MissingObject &&
        !project.repository?.objects.has(project.storedLock?.steps.at(-1)?.commit ?? '');
      if (!machine.isBlind || error instanceof OverLimit || (action.kind === 'unit' && action.fault))
        faults.add(error, action, machine);
      else unchecked.push(Object.assign(error, { place: placeOf(action) }));
    }
    if (machine.isBlind) sureSteps ??= steps;
  }
  faults.throwAll(machine, guide.warnings, rootWarning ? [rootWarning] : []);
  const history = historyOf(how.goesOn ? replayRest(machine, program.rest) : machine);
  const uncommitted = program.rest.find((action) => action.kind === 'file' && !rulesOf(action).onlyQuotes);
  const warnings = [...guide.warnings, ...(rootWarning ? [rootWarning] : []), ...history.warnings];
  warnings.push(...warningsOfFoldedHeadings(guide, history));
  if (uncommitted && !how.isLast && !how.goesOn)
    warnings.push({
      place: placeOf(uncommitted),
      message: 'no commit follows this block, so it is in no step',
      hint: 'Add a marker after it, or mark it `skip`. For a step under each heading, set "stepsBy" to "headings".',
    });
  return { history, actions, warnings, unrecorded, unchecked, sureSteps: sureSteps ?? history.steps.length };
}

/** The ids of the recorded texts that a replay of this history reads. The lock must keep those that no commit holds. */
export function textsReadIn({ traces, records }: History, setup: () => Setup): Set<string> {
  const ids = new Set<string>();
  if (records.every(({ skipped }) => skipped)) return ids;
  const watched = (blob: Blob): Blob =>
    Blob.lazy(blob.id, () => {
      ids.add(blob.id);
      return blob.bytes;
    });
  const book = new RecordBook(records.map((record) => mapBlobs(record, watched)));
  const machine = new Machine(setup());
  for (const { action, records: own } of traces)
    if (!own[0]?.skipped) attempt(() => performInMemory(machine, action, (request) => book.recall(request)));
  return ids;
}
