import { join, relative, resolve, sep } from 'node:path';
import { EXPORT_RECORD } from '../../io/export/record.js';
import { writeExportFolder, type Written } from '../../io/export/write-folder.js';
import { writeExportZip } from '../../io/export/write-zip.js';
import { below, realPath, statOf } from '../../io/files.js';
import { withMutex } from '../../io/mutex.js';
import { Blob } from '../../model/blob.js';
import { type Notice, type Place, Problem } from '../../model/problem.js';
import { subjectOf } from '../../model/step.js';
import { isTree, type Leaf, MODE, Tree } from '../../model/tree.js';
import type { Options } from '../../project/options.js';
import { badOutPath, requireOutsideGit } from '../../project/out-path.js';
import { Project } from '../../project/project.js';
import type { ReaderStep } from '../../project/results/reader-steps.js';
import { type Settings, settingsFor, withHome } from '../../project/settings.js';
import { explaining } from '../../project/writing.js';
import { slugOf } from '../../text/slug.js';
import { zipOf } from '../../text/zip.js';
import { chooseSteps, readerSteps } from '../choose-steps.js';
import { filesToExport } from './files.js';

export interface ExportStepsOptions extends Options {
  /** A folder, or a file whose name ends in `.zip`. */
  readonly out: string;
  /** A step's number, message, tag, branch, folder or commit id. Without it, all steps are exported. */
  readonly step?: string | number;
}

/** One entry of `steps.json`. */
export interface ExportedStep extends Pick<ReaderStep, 'number' | 'message' | 'tags' | 'branches'> {
  /** Null where the repo has no commit with exactly this step. */
  readonly commit: string | null;
  /** Where its files are, inside the folder or the zip file. */
  readonly folder: string;
  /** The file's path starts from the config's folder, so it is the same wherever the command runs. */
  readonly place: Place;
}

export interface ExportStepsResult extends Written {
  readonly out: string;
  /** Whether it holds all steps, and so a `steps.json`. */
  readonly hasIndex: boolean;
  readonly steps: readonly ExportedStep[];
  readonly warnings: readonly Notice[];
}

/** A letter may take four bytes, and a file's name 255. */
const LONGEST_SLUG = 50;

/** A tree cannot hold an empty folder, but a submodule is written as one. */
const EMPTY_FOLDER: Leaf = { mode: MODE.submodule, blob: Blob.of('') };

function folderName(step: ReaderStep, count: number): string {
  const number = String(step.number).padStart(Math.max(String(count).length, 2), '0');
  return `${number}-${[...slugOf(subjectOf(step))].slice(0, LONGEST_SLUG).join('')}`.replace(/-+$/, '');
}

function requireUsable(path: string, isZip: boolean, settings: Settings): void {
  const stats = statOf(path);
  if (stats?.isSymbolicLink())
    throw badOutPath(
      path,
      settings,
      'this is a symlink, and export never writes through one',
      'Name its target with --out.',
    );
  if (stats && !isZip && !stats.isDirectory()) throw badOutPath(path, settings, 'this is a file, not a folder');
  if (settings.repoPath !== undefined && realPath(path) === realPath(settings.repoPath))
    throw badOutPath(path, settings, 'this is the repo, which export never changes');
}

/** Where steps are folders, the output may lie inside one. It must not mix with the step's files, or be exported in its turn. */
function withoutOutput(step: ReaderStep, path: string, settings: Settings): ReaderStep {
  const inner = step.sourceFolder && below(realPath(join(settings.repoPath!, step.sourceFolder)), realPath(path));
  if (inner === undefined) return step;
  if (inner === '' || (isTree(step.tree.get(inner)) && !statOf(join(path, EXPORT_RECORD))))
    throw badOutPath(path, settings, `this folder holds files of step ${step.number}, which export never changes`);
  return { ...step, tree: step.tree.set(inner, undefined) };
}

function withIndex(steps: readonly ExportedStep[], trees: readonly Tree[]): Tree {
  const index = { mode: MODE.file, blob: Blob.of(`${JSON.stringify({ steps }, undefined, 2)}\n`) };
  return steps.reduce(
    (all, { folder }, at) => all.put(folder, trees[at].isEmpty ? EMPTY_FOLDER : trees[at]),
    Tree.EMPTY.put('steps.json', index),
  );
}

/** Writes one step, or all with a `steps.json`, as folders or a zip file. Changes neither guide, lock nor repo. */
export function exportSteps(options: ExportStepsOptions): Promise<ExportStepsResult> {
  return explaining(async () => {
    if (!options.out) throw new Problem('no output is named', { hint: 'Name a folder or a .zip file with --out.' });
    const settings = await settingsFor(options);
    const cwd = resolve(options.cwd ?? '.');
    const path = resolve(cwd, withHome(options.out));
    const [name, isZip, hasIndex] = [settings.nameOf(path), /\.zip$/i.test(options.out), options.step === undefined];
    requireUsable(path, isZip, settings);
    requireOutsideGit(path, settings);

    const all = await readerSteps(new Project(settings));
    const chosen = chooseSteps(
      { ...all, steps: all.steps.map((step) => withoutOutput(step, path, settings)) },
      options.step,
    );
    settings.onProgress?.('Exporting');
    const { trees, warnings } = filesToExport(chosen, settings);
    const steps = chosen.map((step): ExportedStep => {
      const { number, message, commit = null, tags, branches, place } = step;
      const folder = hasIndex || isZip ? folderName(step, all.steps.length) : '.';
      const file = relative(settings.home, resolve(cwd, place.file)).replaceAll(sep, '/');
      return { number, message, commit, folder, tags, branches, place: { ...place, file } };
    });
    const tree = hasIndex ? withIndex(steps, trees) : trees[0];

    const counts = await withMutex([path], async () =>
      isZip
        ? writeExportZip(path, name, zipOf(tree, hasIndex ? '' : steps[0].folder))
        : writeExportFolder(path, name, tree),
    );
    return { out: name, hasIndex, steps, ...counts, warnings: [...all.warnings, ...all.authorWarnings, ...warnings] };
  });
}
