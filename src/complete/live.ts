import type { CommandRules } from '../guide/shell/rules.js';
import { recordOf, Scratch } from '../io/process/scratch.js';
import type { ExternalRequest, ExternalResult } from '../model/external-command.js';
import type { CommandRecord } from '../model/lock.js';
import { ifPresent, type Notice } from '../model/problem.js';
import type { Project } from '../project/project.js';
import { rulesFor } from './evaluate.js';
import { Machine, type Setup, type Trace } from './replay/machine.js';
import type { Action } from './replay/program.js';
import { applyEffects } from './replay/records.js';
import { performLive } from './replay/replay.js';
import { requireDecided, undecidedIn } from './replay/shell/permissions.js';

/** The rules for a live replay, once every external command is allowed or skipped. Nothing has run before. */
async function permittedRules(project: Project, actions: readonly Action[]): Promise<CommandRules> {
  const open = undecidedIn(actions, rulesFor(project));
  const rules = rulesFor(project, open.length > 0 ? await project.settings.decide?.(open) : undefined);
  requireDecided(actions, rules);
  return rules;
}

/** A machine whose external commands really run, in a scratch folder. */
export interface LiveRunner {
  readonly machine: Machine;
  /** The time limit may be changed between commands. */
  readonly limits: { seconds: number; readySeconds: number };
  /** About the background commands that have been ended so far. */
  readonly warnings: readonly Notice[];
  run(request: ExternalRequest): Promise<ExternalResult>;
  /** Does an action, and ends the background commands that do not outlast it. */
  perform(action: Action, answer: Parameters<typeof performLive>[2]): Promise<Trace>;
}

/** Asks for permission to run `actions`, lends a runner to `work`, and then ends its programs and removes its scratch folder. */
export async function withLiveRunner<T>(
  project: Project,
  setup: Setup,
  actions: readonly Action[],
  work: (runner: LiveRunner) => Promise<T>,
): Promise<T> {
  const { home, timeout, onProgress } = project.settings;
  const machine = new Machine({ ...setup, rules: await permittedRules(project, actions) });
  const limits = { home, seconds: timeout, readySeconds: timeout };
  const scratch = new Scratch(limits);
  const run: LiveRunner['run'] = (request) => {
    onProgress?.(`Running ${request.command}`);
    return scratch.run(request);
  };
  const perform: LiveRunner['perform'] = async (action, answer) => {
    const { steps } = machine;
    const trace = await performLive(machine, action, answer);
    await scratch.jobs.keepOnly(machine.jobs, machine.steps > steps);
    return trace;
  };
  return work({ machine, limits, warnings: scratch.jobs.warnings, run, perform }).finally(() => scratch.close());
}

/** The result of a run, with the files and output that the record has for it in place of the new ones. */
export function asRecorded(request: ExternalRequest, result: ExternalResult, record?: CommandRecord): ExternalResult {
  if (!record) return result;
  const atHand = record.effects.filter(({ after }) => typeof after === 'object' && ifPresent(() => after.blob.bytes));
  const disk = applyEffects(result.disk, atHand, false);
  const output = ifPresent(() => record.output?.bytes) ? record.output : result.record.output;
  return { ...result, disk, record: recordOf(request, { status: result.record.status, output }, disk) };
}
