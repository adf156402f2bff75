import { resolve } from 'node:path';
import { realPath, statOf } from '../../io/files.js';
import { type Notice, Problem } from '../../model/problem.js';
import type { Options } from '../../project/options.js';
import { Project } from '../../project/project.js';
import type { ReaderStep } from '../../project/results/reader-steps.js';
import { settingsFor, withHome } from '../../project/settings.js';
import { explaining } from '../../project/writing.js';
import { chooseSteps, readerSteps } from '../choose-steps.js';
import { describeMatch, type FileDifference } from './describe.js';
import { findNearest } from './nearest.js';
import { ReaderFolder } from './reader-folder.js';

export interface CompareOptions extends Options {
  /** The top folder of the reader's project. */
  readonly folder: string;
  /** A step's number, message, tag, branch, folder or commit id. Without it, the nearest step is found. */
  readonly step?: string | number;
}

export type ComparedStep = Pick<ReaderStep, 'number' | 'message' | 'commit' | 'place'>;

export interface CompareResult {
  /** Whether the folder equals the step. */
  readonly ok: boolean;
  readonly folder: string;
  /** The nearest step, or the one that was asked for. */
  readonly step: ComparedStep;
  /** The numbers of other steps that the folder equals too. */
  readonly alsoEquals: readonly number[];
  readonly differences: readonly FileDifference[];
  readonly warnings: readonly Notice[];
}

/** Finds the step that a reader's folder is nearest to, what differs, and where the guide shows it. Writes nothing. */
export function compare(options: CompareOptions): Promise<CompareResult> {
  return explaining(async () => {
    const hint = "Name the top folder of the reader's project with --folder.";
    if (!options.folder) throw new Problem('no folder is named', { hint });
    const settings = await settingsFor(options);
    const given = resolve(options.cwd ?? '.', withHome(options.folder));
    const [path, folder] = [realPath(given), settings.nameOf(given)];
    const stats = statOf(path);
    if (!stats?.isDirectory())
      throw new Problem(stats ? 'this is not a folder' : 'there is no such folder', { place: { file: folder }, hint });

    const project = new Project(settings);
    const guide = await readerSteps(project);
    const steps = chooseSteps(guide, options.step);
    settings.onProgress?.('Comparing');
    const { nearest, alsoEquals } = findNearest(new ReaderFolder(path, project), steps);
    const { number, message, commit, place } = nearest.step;
    const differences = describeMatch(nearest, guide);
    const step = { number, message, commit, place };
    return { ok: differences.length === 0, folder, step, alsoEquals, differences, warnings: guide.warnings };
  });
}
