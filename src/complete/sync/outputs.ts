import { withFreshOutput } from '../../editing/fresh-output.js';
import { readGuide } from '../../guide/read.js';
import type { GuideFile } from '../../model/format.js';
import type { CommandRecord } from '../../model/lock.js';
import { type Notice, type Place, Refusal } from '../../model/problem.js';
import type { Project } from '../../project/project.js';
import { scrubIn } from '../../project/verify/shown-outputs.js';
import { compareOutputs } from '../verify/compare-outputs.js';
import { walkThrough } from '../verify/walkthrough.js';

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
  return {
    ...withFreshOutput(guide, stale, { read: (edited) => readGuide(edited, settings).elements, scrub }),
    records: history.records,
    warnings,
  };
}
