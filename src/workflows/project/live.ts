import { recordOf, Scratch } from '../../io/process/scratch.js';
import type { ExternalRequest, ExternalResult } from '../../model/external-command.js';
import type { Guide } from '../../model/guide.js';
import { ifPresent } from '../../model/problem.js';
import { type History, historyOf } from '../../replay/history.js';
import { Machine } from '../../replay/machine.js';
import { type Action, programOf } from '../../replay/program.js';
import { applyEffects, RecordBook } from '../../replay/records.js';
import { performLive } from '../../replay/replay.js';
import { refusalOf, undecidedIn } from '../../replay/shell/permissions.js';
import type { CommandRules } from '../../replay/shell/rules.js';
import { actionsUntil, type Evaluating, rulesFor, setupFor } from './evaluate.js';
import type { Project } from './project.js';

export const DEFAULT_TIMEOUT_SECONDS = 600;

/** The rules for a live replay, once every external command is allowed or skipped. Nothing has run before. */
export async function permittedRules(project: Project, actions: readonly Action[]): Promise<CommandRules> {
  const { decide } = project.settings.options;
  const open = undecidedIn(actions, rulesFor(project));
  const rules = rulesFor(project, open.length > 0 ? await decide?.(open) : undefined);
  const undecided = undecidedIn(actions, rules);
  if (undecided.length > 0) throw refusalOf(undecided);
  return rules;
}

export interface Replaying {
  readonly rules: CommandRules;
  readonly isLast?: Evaluating['isLast'];
  /** Commands in this many leading steps run only for what later ones need: their recorded files stand. */
  readonly pinnedSteps?: number;
}

/** Evaluates the guide and really runs its external commands, in a scratch folder. */
export async function replayLive(
  project: Project,
  guide: Guide,
  { rules, isLast, pinnedSteps = 0 }: Replaying,
): Promise<History> {
  const { home, config, options } = project.settings;
  const scratch = new Scratch({ home, seconds: config.timeout ?? DEFAULT_TIMEOUT_SECONDS });
  const book = new RecordBook(project.lock?.records ?? []);
  const run = async (request: ExternalRequest): Promise<ExternalResult> => {
    options.onProgress?.(`Running ${request.command}`);
    const result = await scratch.run(request);
    const record = request.step < pinnedSteps ? book.find(request) : undefined;
    if (!record) return result;
    const atHand = record.effects.filter(
      ({ after }) => typeof after === 'object' && ifPresent(() => after.blob.load()),
    );
    const disk = applyEffects(result.disk, atHand, false);
    const output = ifPresent(() => record.output?.load()) ? record.output : result.record.output;
    return { ...result, disk, record: recordOf(request, { status: result.record.status, output }, disk) };
  };
  try {
    const machine = new Machine({ ...setupFor(project, guide), rules });
    for (const action of actionsUntil(programOf(guide).actions, machine, isLast))
      await performLive(machine, action, run);
    return historyOf(machine);
  } finally {
    scratch.close();
  }
}
