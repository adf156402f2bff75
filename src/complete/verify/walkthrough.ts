import { showsOutput } from '../../guide/shell/shown-output.js';
import type { ExternalRequest } from '../../model/external-command.js';
import type { Guide } from '../../model/guide.js';
import { type Notice, noticeOfProblem, Problem } from '../../model/problem.js';
import type { Project } from '../../project/project.js';
import { setupFor } from '../evaluate.js';
import { type LiveRunner, withLiveRunner } from '../live.js';
import { type History, historyOf } from '../replay/history.js';
import { CommandFailure, type Trace } from '../replay/machine.js';
import { type Action, placeOf, programOf } from '../replay/program.js';
import { isExpectedToFail } from '../replay/replay.js';
import { startsJob } from '../replay/shell/background.js';
import { adviceOn, isSkipped, neverEnds, undecidedIn } from '../replay/shell/permissions.js';

/** What happened to a reader who followed the guide. */
export interface Walkthrough {
  /** As far as it went, and no further than the last commit. */
  readonly history: History;
  /** Those of the history, and those of what follows the last commit. */
  readonly traces: readonly Trace[];
  /** The command that failed, and ended it. */
  readonly failure?: Notice;
  readonly warnings: readonly Notice[];
}

/** Guides often end by starting a server, under any name. So what follows the last commit gets little time. */
const CLOSING_SECONDS = 10;

/** A program that was stopped at its time limit. */
class Overrun extends CommandFailure {}

/** Lines from two pipes arrive in any order. Where they are compared, both streams share one, as on a terminal. */
function onOnePipe(request: ExternalRequest, action: Action): ExternalRequest {
  const isCompared = action.kind === 'unit' && showsOutput(action.block) && !action.text.includes('>');
  // A mapped program's path is resolved later, as the first word.
  if (!isCompared || request.captures !== 'nothing' || request.as?.startsWith('.') || process.platform === 'win32')
    return request;
  return { ...request, words: ['/bin/sh', '-c', 'exec "$@" 2>&1', 'sh', ...request.words] };
}

/** Gives the failure of a command as a value. A fault in the guide is thrown. */
async function tryAction({ limits, run, perform }: LiveRunner, action: Action): Promise<Trace | CommandFailure> {
  const runOrFail: LiveRunner['run'] = (request) => {
    const started = performance.now();
    return run(onOnePipe(request, action)).catch((error: unknown) => {
      if (!(error instanceof Problem && request.isAllowed)) throw error;
      const overran = !request.starts && performance.now() - started >= limits.seconds * 1000;
      throw new (overran ? Overrun : CommandFailure)(error.message, { ...error, place: request.place });
    });
  };
  return perform(action, runOrFail).catch((error: unknown) => {
    if (error instanceof CommandFailure) return error;
    throw error;
  });
}

function hasAssertion(action: Action): boolean {
  return (
    action.kind === 'unit' &&
    (showsOutput(action.block) || isExpectedToFail(action) || action.block.ready !== undefined)
  );
}

/** Follows what a build leaves out, but only as far as there is something to compare: it may go on to deploy. */
async function followClosing(runner: LiveRunner, rest: readonly Action[]): Promise<Omit<Walkthrough, 'history'>> {
  const [traces, warnings]: [Trace[], Notice[]] = [[], []];
  const { rules } = runner.machine.setup;
  const giveUp = (action: Action, cause: string, hint?: string): Omit<Walkthrough, 'history'> => ({
    traces,
    warnings: [...warnings, { place: placeOf(action), message: `output is not compared from here on: ${cause}`, hint }],
  });
  runner.limits.seconds = Math.min(runner.limits.seconds, CLOSING_SECONDS);
  let lacksServer = false;
  for (const action of rest.slice(0, rest.findLastIndex(hasAssertion) + 1)) {
    const undecided = undecidedIn([action], rules);
    const isJob = action.kind === 'unit' && startsJob(action, rules);
    if (action.kind === 'unit' && action.commands.some(neverEnds) && (!isJob || undecided.length > 0)) {
      lacksServer = true;
      continue;
    }
    lacksServer ||= isJob && isSkipped(action, rules);
    if (undecided.length > 0)
      return giveUp(action, `${undecided[0].command} is not allowed`, adviceOn(undecided[0]).hint);
    const outcome = await tryAction(runner, action).catch((error: unknown) => {
      if (error instanceof Problem) return error;
      throw error;
    });
    if (outcome instanceof Overrun) {
      lacksServer = true;
      warnings.push({
        place: placeOf(action),
        message: `this command was still running after ${runner.limits.seconds} seconds, so it is taken for a server, and its output is not compared`,
        hint: 'End its line with & to run it in the background, or skip it to save the wait. If it is only slow, put it before the last commit.',
      });
    } else if (!(outcome instanceof Problem)) traces.push(outcome);
    else if (!(outcome instanceof CommandFailure)) return giveUp(action, outcome.message, outcome.hint);
    else if (lacksServer) return giveUp(action, `${outcome.message}, perhaps for want of the server before it`);
    else return { traces, warnings, failure: noticeOfProblem(outcome) };
  }
  return { traces, warnings };
}

/** Follows the guide in a scratch folder. Nothing is taken from the lock's records: every allowed command runs. */
export async function walkThrough(
  project: Project,
  guide: Guide,
  { seconds, assets }: { readonly seconds?: number; readonly assets?: ReadonlyMap<string, Buffer> } = {},
): Promise<Walkthrough> {
  const { actions, rest } = programOf(guide);
  return withLiveRunner(project, setupFor(project, guide, assets), actions, async (runner) => {
    const { machine, limits } = runner;
    limits.seconds = limits.readySeconds = seconds ?? limits.seconds;
    for (const action of actions) {
      const outcome = await tryAction(runner, action);
      if (!(outcome instanceof CommandFailure)) continue;
      const history = historyOf(machine);
      return { history, traces: history.traces, failure: noticeOfProblem(outcome), warnings: runner.warnings };
    }
    const history = historyOf(machine);
    const closing = await followClosing(runner, rest);
    const warnings = [...runner.warnings, ...closing.warnings];
    return { ...closing, history, warnings, traces: [...history.traces, ...closing.traces] };
  });
}
