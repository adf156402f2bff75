import { commits, nameOfUnit, type Unit } from '../../guide/shell/units.js';
import type { ExternalRequest, ExternalResult } from '../../model/external-command.js';
import { attributeOf } from '../../model/guide.js';
import { located, Problem } from '../../model/problem.js';
import { commitTree } from './builtins/git-history.js';
import { addJob, removeJobs } from './builtins/jobs.js';
import { writeBlock } from './file-block.js';
import { warnOfGitSettings } from './git-settings.js';
import { CommandFailure, type Machine, type Trace, type Work } from './machine.js';
import { type Action, placeOf } from './program.js';
import { backgroundListOf, startsJob } from './shell/background.js';
import { isSkipped, losesWrites, onlyLooks } from './shell/permissions.js';
import { Shell } from './shell/shell.js';
import { stagePath } from './staging.js';

export type Answer = (request: ExternalRequest) => ExternalResult | undefined;

/** Without a heredoc's body. */
function commandLineOf(text: string): string {
  return text.includes('<<') ? (text.split('\n').find((line) => line.includes('<<')) ?? text) : text;
}

function requireCaughtUp({ branches: { current, behindAt }, steps }: Machine): void {
  if (behindAt === undefined) return;
  const lacking = behindAt + 1 === steps ? `step ${steps}` : `steps ${behindAt + 1} to ${steps}`;
  throw new Problem(`the guide has switched to the branch ${current}, which lacks ${lacking}, and goes on from there`, {
    hint: 'A guide is one line of steps. Merge the other branch first, or mark the blocks of that side trip `skip`.',
  });
}

/** Whether the guide says that the command fails: `# fails` on its line, or `fails` on its block. */
export function isExpectedToFail({ block }: Unit): boolean {
  return (
    attributeOf(block.frame.attributes, 'fails') !== undefined ||
    (block.text.includes('fails') && /\s#\s*fails\s*$/.test(commandLineOf(block.text).slice(-100)))
  );
}

function* runUnit(machine: Machine, unit: Unit, detaches = false): Work<Pick<Trace, 'shown' | 'records'>> {
  if (unit.isJoined && machine.hasFailed) return { records: [], shown: [] };
  machine.hasFailed = false;
  if (losesWrites(unit, machine.setup.rules))
    machine.warn(
      '"*" skips this command whole, with the files that it would write',
      'Allow its programs, or show the files in blocks. If they are not needed, skip it by name.',
    );
  if (isSkipped(unit, machine.setup.rules)) {
    // It still takes its number, so that `kill $!` and `kill %2` mean what they do for a reader.
    if (startsJob(unit, machine.setup.rules)) addJob(machine, unit.text, true, unit.block.output);
    return { records: [{ command: unit.text, folder: machine.folder, skipped: true, effects: [] }] };
  }
  if (onlyLooks(unit)) return { records: [] };
  // The unit may be replayed again, and an error is changed as it is thrown.
  if (unit.fault) throw new Problem(unit.fault.message, unit.fault);
  if (!/^(cd|git (checkout|switch|merge|branch|tag|pull|rebase))$/.test(nameOfUnit(unit))) requireCaughtUp(machine);
  if (!unit.node && commits(unit))
    throw new Problem('a commit inside shell syntax that only bash can run makes no step', {
      hint: 'Put git commit on a line of its own.',
    });
  const shell = new Shell(machine, unit.block, isExpectedToFail(unit));
  try {
    yield* shell.runUnit(unit, detaches);
  } catch (error) {
    if (!(error instanceof CommandFailure && isExpectedToFail(unit))) throw error;
    machine.hasFailed = true;
    // A built-in's complaint is not worded as the real tool's is.
    if (!shell.records.at(-1)?.status) shell.sawAllOutput = false;
  }
  return { records: shell.records, shown: shell.sawAllOutput ? shell.terminal.output : undefined };
}

/** As in a shell, `cd api && npm start &` leaves the guide in the folder where it was. */
function* runInList(machine: Machine, unit: Unit): ReturnType<typeof runUnit> {
  const list = backgroundListOf(unit, machine.setup.rules);
  if (!list) return yield* runUnit(machine, unit);
  if (unit === list.units[0]) machine.outerShell = machine.shellState;
  try {
    return yield* runUnit(machine, unit, unit === list.detached);
  } finally {
    if (unit === list.units.at(-1)) Object.assign(machine, machine.outerShell, { outerShell: undefined });
  }
}

const NO_COMMANDS = { records: [] };

export function* perform(machine: Machine, action: Action): Work<Trace> {
  const { disk: before, steps } = machine;
  [machine.place, machine.lastAction] = [placeOf(action), action];
  try {
    if (action.kind === 'file') {
      requireCaughtUp(machine);
      writeBlock(machine, action);
    }
    if (action.kind === 'section-end') {
      machine.index = stagePath(machine, '', { takesNew: true });
      commitTree(machine, machine.index, action.message);
    }
    const { records, shown }: Pick<Trace, 'shown' | 'records'> =
      action.kind === 'unit' ? yield* runInList(machine, action) : NO_COMMANDS;
    if (machine.steps > steps) removeJobs(machine, machine.jobs);
    const trace = { action, before, after: machine.disk, records, shown };
    warnOfGitSettings(machine, trace);
    machine.note({ kind: 'trace', trace });
    return trace;
  } catch (error) {
    throw located(error, machine.place);
  }
}

/** Does an action without running anything: `answer` stands in for external commands. */
export function performInMemory(machine: Machine, action: Action, answer: Answer): Trace {
  const work = perform(machine, action);
  for (let state = work.next(); ; state = work.next(answer(state.value))) if (state.done) return state.value;
}

/** Does an action, awaiting each external command. */
export async function performLive(
  machine: Machine,
  action: Action,
  run: (request: ExternalRequest) => Promise<ExternalResult | undefined>,
): Promise<Trace> {
  const work = perform(machine, action);
  for (let state = work.next(); ; state = work.next(await run(state.value))) if (state.done) return state.value;
}
