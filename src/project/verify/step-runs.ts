import { Passes } from '../../io/process/passes.js';
import { StepFolder } from '../../io/process/step-folder.js';
import { changesBetween } from '../../model/changes.js';
import { type Notice, Problem } from '../../model/problem.js';
import { type Step, subjectOf } from '../../model/step.js';
import type { Tree } from '../../model/tree.js';
import { linesThatCount, quotable, terminalLines } from '../../text/output/compare.js';
import type { StepPlan } from './step-plan.js';

/** How the command went at one step. */
export interface StepRun {
  /** `broken` is no answer either way: the set-up failed, or the command was stopped. */
  readonly ending: 'passed' | 'remembered' | 'failed' | 'broken';
  readonly seconds?: number;
  readonly trouble?: Notice;
}

/** Whether the command really ran at some step. */
export function hasRun(runs: ReadonlyMap<number, StepRun>): boolean {
  return [...runs.values()].some(({ ending }) => ending !== 'remembered');
}

/** One checkout, in which steps are tested one after another. */
export class Job {
  readonly folder: StepFolder;
  /** The tree for which the set-up last succeeded, and the kept folders that it left. */
  private prepared?: { readonly tree: Tree; readonly kept: readonly string[] };

  constructor(private readonly plan: StepPlan) {
    this.folder = new StepFolder(plan.keep);
  }

  /** Checks the tree out and runs the set-up command if need be. Gives what went wrong with that. */
  async prepare(tree: Tree): Promise<Notice | undefined> {
    const { setup } = this.plan;
    this.folder.checkOut(tree);
    if (setup === undefined || this.isPreparedFor(tree)) return undefined;
    const { trouble } = await this.run(setup, `the set-up command ${setup}`);
    this.prepared = trouble ? undefined : { tree, kept: this.folder.kept() };
    return trouble;
  }

  async test(tree: Tree, command: string): Promise<StepRun> {
    const trouble = await this.prepare(tree);
    return trouble ? { ending: 'broken', trouble } : this.run(command, command);
  }

  close(): void {
    this.folder.close();
  }

  private isPreparedFor(tree: Tree): boolean {
    const [{ prepared }, kept] = [this, this.folder.kept()];
    // What the set-up made outside the kept folders is gone.
    if (!prepared || prepared.kept.length === 0 || prepared.kept.some((path) => !kept.includes(path))) return false;
    return !changesBetween(prepared.tree, tree).some(({ path }) => this.plan.isSetupInput(path));
  }

  private async run(command: string, name: string): Promise<StepRun> {
    const { seconds } = this.plan;
    try {
      const { status, timedOut, printed } = await this.folder.run(command, seconds);
      if (status === 0 && !timedOut) return { ending: 'passed' };
      const lines = linesThatCount(terminalLines(printed), []).map(({ text }) => text);
      const detail = quotable(lines, 'end') || undefined;
      if (!timedOut) return { ending: 'failed', trouble: { message: `${name} failed with status ${status}`, detail } };
      const message = `${name} did not end within ${seconds} seconds, and was stopped`;
      return { ending: 'broken', trouble: { message, detail, hint: 'If it is only slow, raise --timeout.' } };
    } catch (error) {
      if (error instanceof Problem) return { ending: 'broken', trouble: { message: error.message } };
      throw error;
    }
  }
}

/** Runs the plan's command at each of these steps, which are keyed by their index in the guide. */
export async function runSteps(
  steps: ReadonlyMap<number, Step>,
  plan: StepPlan,
  onProgress?: (activity: string) => void,
): Promise<{ runs: Map<number, StepRun>; warnings: Notice[] }> {
  const { command, setup, keep } = plan;
  const runs = new Map<number, StepRun>();
  if (command === undefined) return { runs, warnings: [] };
  const passes = new Passes({ command, setup, keep });
  for (const [at, { tree }] of steps) if (plan.cache && passes.has(tree.id)) runs.set(at, { ending: 'remembered' });
  const waiting = [...steps].filter(([at]) => !runs.has(at)).reverse();

  const work = async (): Promise<void> => {
    const job = new Job(plan);
    try {
      for (let next = waiting.pop(); next; next = waiting.pop()) {
        const [[at, step], started] = [next, performance.now()];
        onProgress?.(`Step ${at + 1}, ${runs.size} of ${steps.size} done: ${subjectOf(step)}`);
        const run = await job.test(step.tree, command);
        runs.set(at, { ...run, seconds: Math.round(performance.now() - started) / 1000 });
        passes.set(step.tree.id, run.ending === 'passed');
      }
    } finally {
      waiting.length = 0;
      job.close();
    }
  };
  // Even after an error, no job may be left running.
  const endings = await Promise.allSettled(Array.from({ length: Math.min(plan.jobs, waiting.length) }, work));
  for (const ending of endings) if (ending.status === 'rejected') throw ending.reason;
  return { runs, warnings: passes.warning ? [passes.warning] : [] };
}
