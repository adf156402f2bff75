import { type CommandRule, CommandRules, rulesGivenBy } from '../guide/shell/rules.js';
import { Blob } from '../model/blob.js';
import type { ExternalRequest } from '../model/external-command.js';
import { asNamed } from '../model/files/asset-name.js';
import type { Guide } from '../model/guide.js';
import { attempt, MissingObject, type Notice, OverLimit, Problem } from '../model/problem.js';
import { Tree } from '../model/tree.js';
import type { Project } from '../project/project.js';
import { builtinFor } from './replay/builtins/index.js';
import { GuideReplay, type Replaying } from './replay/guide-replay.js';
import { type History } from './replay/history.js';
import { layoutOf } from './replay/layout.js';
import { Machine, type Setup } from './replay/machine.js';
import { type Action, placeOf, programOf } from './replay/program.js';
import { mapBlobs, RecordBook } from './replay/records.js';
import { type Answer, performInMemory } from './replay/replay.js';
import { signersIn } from './signers.js';

export function rulesFor({ settings, lock }: Project, decided: Record<string, CommandRule> = {}): CommandRules {
  const skipped = new Set(lock?.records.filter((record) => record.skipped).map(({ command }) => command));
  return new CommandRules(builtinFor, { ...rulesGivenBy(settings), ...decided }, settings.allowAll, skipped);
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

export interface Evaluating extends Replaying {
  readonly setup?: Setup;
  readonly answer?: Answer;
  /** Also replays the blocks after the last commit, as far as they go without an external command. */
  readonly goesOn?: boolean;
  /** Starts from no files, because the commit that the guide starts from is not at hand. */
  readonly startsBlind?: boolean;
}

function replayRest(machine: Machine, rest: readonly Action[]): Machine {
  let reached = machine.fork();
  for (const action of rest) {
    const fork = reached.fork();
    fork.warn = () => undefined;
    if (attempt(() => performInMemory(fork, action, () => undefined)) instanceof Problem || fork.isBlind) break;
    reached = fork;
  }
  return reached;
}

export function evaluate(project: Project, guide: Guide, how: Evaluating = {}): Evaluation {
  const machine = new Machine(
    how.setup ?? setupFor(project, guide, undefined, how.startsBlind ? Tree.EMPTY : undefined),
  );
  const recall = how.answer ?? recallFrom(project);
  const [actions, unrecorded, unchecked]: [Action[], ExternalRequest[], Problem[]] = [[], [], []];
  const answer: Answer = (request) => recall(request) ?? void unrecorded.push(request);
  machine.isBlind = how.startsBlind ?? false;
  const replay = new GuideReplay(guide, machine, project.root, how);
  let sureSteps = machine.isBlind ? 0 : undefined;
  for (const action of replay.actions()) {
    const { steps } = machine;
    actions.push(action);
    const error = attempt(() => performInMemory(machine, action, answer));
    if (error instanceof Problem) {
      machine.isBlind ||=
        error instanceof MissingObject &&
        !project.repository?.objects.has(project.storedLock?.steps.at(-1)?.commit ?? '');
      if (!machine.isBlind || error instanceof OverLimit || (action.kind === 'unit' && action.fault))
        replay.fail(error, action);
      else unchecked.push(Object.assign(error, { place: placeOf(action) }));
    }
    if (machine.isBlind) sureSteps ??= steps;
  }
  replay.throwFaults();
  const { history, warnings } = replay.result(how.goesOn ? replayRest(machine, replay.program.rest) : machine);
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
