import { readGuide } from '../../guide/read.js';
import { compareOutput, type Comparison } from '../../guide/shell/shown-output.js';
import { groupBy } from '../../model/groups.js';
import type { CommandBlock, GuideFile } from '../../model/guide.js';
import type { CommandRecord } from '../../model/lock.js';
import { type Notice, type Place, Refusal } from '../../model/problem.js';
import type { Trace } from '../../replay/machine.js';
import { unitsOf } from '../../replay/shell/units.js';
import { withFreshOutput } from '../../rewrite/edits/fresh-output.js';
import type { Project } from '../project/project.js';
import type { Settings } from '../project/settings.js';
import { walkThrough } from '../verify/walkthrough.js';

export function scrubIn({ scrub = [] }: Settings): RegExp[] {
  return scrub.map((source) => new RegExp(source, 'g'));
}

/** The traces of each command whose every part really ran, so that all its output is known. */
export function seenCommands(traces: readonly Trace[]): Map<CommandBlock, Trace[]> {
  const seen = groupBy(traces, ({ action, shown }) => (action.kind === 'unit' && shown ? action.block : undefined));
  return new Map([...seen].filter(([block, parts]) => parts.length === unitsOf(block).length));
}

export function compareOutputs(traces: readonly Trace[], scrub: readonly RegExp[]): Comparison[] {
  return [...seenCommands(traces)].flatMap(([block, parts]) => {
    if (block.output.length === 0) return [];
    const printed = parts.flatMap(({ shown }) => shown!.map(({ text }) => text));
    return compareOutput(block, printed.join(''), scrub) ?? [];
  });
}

export interface Refreshed {
  /** A file with nothing stale is the one that was given. */
  readonly files: GuideFile[];
  /** The commands whose output has changed, at their lines in the new files. */
  readonly refreshed: Place[];
  /** What the commands up to the last commit did in this run. */
  readonly records: readonly CommandRecord[];
  readonly warnings: readonly Notice[];
}

/** Runs the guide made of these files, and splices in what its commands print. `assets` are those not yet written. */
export async function refreshOutputs(
  project: Project,
  files: readonly GuideFile[],
  assets?: ReadonlyMap<string, Buffer>,
): Promise<Refreshed> {
  const { settings } = project;
  const [guide, scrub] = [readGuide(files, settings), scrubIn(settings)];
  const { history, traces, failure, warnings } = await walkThrough(project, guide, { assets });
  if (failure) throw new Refusal(failure.message, failure);
  const stale = compareOutputs(traces, scrub).filter(({ matches }) => !matches);
  return { ...withFreshOutput(guide, stale, { rules: settings, scrub }), records: history.records, warnings };
}
