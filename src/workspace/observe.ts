import { dirname, join } from 'node:path';
import { type CodeBlock, readPages } from '../guide/linked-pages.js';
import { exists, readText } from '../io/files.js';
import { backendKind } from '../io/git/backends.js';
import { branchCheckedOutIn, locate, type Location, operationOn } from '../io/git/location.js';
import { MissingInclude } from '../io/included.js';
import { DISK } from '../io/source.js';
import { stampOf } from '../io/watcher.js';
import { filesOfSteps } from '../linked/sources/folders.js';
import { LIMITS } from '../model/limits.js';
import { attempt, Problem, unlessProblem } from '../model/problem.js';
import { openPage } from '../project/project.js';
import { type Settings } from '../project/settings.js';
import type { Workspace } from './workspace.js';

/** A cheap look at both sides. Each text differs from the last one when that side has changed. */
export interface Observation {
  /** The guide's files, its assets, the files that it includes, and the config. */
  readonly guide: string;
  /** The repo's branches and tags, what git is in the middle of, and the lock. */
  readonly repo: string;
  /** The repo's index, which changes when uncommitted work is put away. */
  readonly index: string;
  /** What to watch for the next change. Absent while the config or a glob is at fault. */
  readonly paths?: readonly string[];
}

/** The git operation that has stopped half-way in the repository that holds the guide. */
export function operationAroundGuide({ guidePaths }: Settings): string | undefined {
  for (let folder = dirname(guidePaths[0]); dirname(folder) !== folder; folder = dirname(folder)) {
    if (!exists(join(folder, '.git'))) continue;
    const location = locate(folder);
    return location && operationOn(location, undefined);
  }
  return undefined;
}

/** Its own working tree counts whatever the branch, since a rebase hides which one is checked out. */
export function operationInRepo(location: Location, { branch }: Settings): string | undefined {
  return operationOn(location, undefined) ?? operationOn(location, branch);
}

function stateOf(location: Location, settings: Settings): string {
  const refs = [...backendKind().open(location).refs()].flatMap(([name, { id }]) =>
    /^refs\/(heads|tags)\//.test(name) ? `${name} ${id}` : [],
  );
  return [
    readText(join(location.gitDir, 'HEAD')),
    branchCheckedOutIn(location),
    operationInRepo(location, settings),
    ...refs.sort(),
  ].join('\n');
}

/** The files that the guide includes, and the places where a missing one would be. */
function includedPaths(settings: Settings): string[] {
  const blocksOf = (path: string): readonly CodeBlock[] =>
    readPages([openPage(settings, path, settings.source.read(path) ?? Buffer.alloc(0))], settings).blocks;
  const blocks = settings.guidePaths.flatMap((path) => unlessProblem(() => blocksOf(path)) ?? []);
  const paths = blocks.flatMap(({ frame, includes }) =>
    includes.flatMap((include) => {
      const file = attempt(() => settings.openIncluded(frame.file, include));
      return file instanceof MissingInclude ? file.sought : file instanceof Problem ? [] : file.path;
    }),
  );
  return [...new Set(paths)];
}

function observeWith(settings: Settings): Observation {
  const { guidePaths, configPath, assetsFolder, lockPath, repoPath } = settings;
  const files = [...guidePaths, ...(configPath === undefined ? [] : [configPath]), ...includedPaths(settings)];
  const assets = DISK.list(assetsFolder, LIMITS.pathDepth).map((name) => join(assetsFolder, name));
  const location = repoPath === undefined ? undefined : locate(repoPath);
  const index = location ? ['index', 'index.lock'].map((name) => join(location.gitDir, name)) : [];
  const refs = location ? ['refs/heads', 'refs/tags', 'reftable'].map((name) => join(location.commonDir, name)) : [];
  const folders = repoPath === undefined ? [] : filesOfSteps(repoPath, settings.steps);
  return {
    guide: [...files, ...assets].map(stampOf).join('\n'),
    repo: [
      stampOf(lockPath),
      operationAroundGuide(settings),
      location && stateOf(location, settings),
      ...folders.map(stampOf),
    ].join('\n'),
    index: index.map(stampOf).join('\n'),
    paths: [...files, assetsFolder, lockPath, ...refs, ...(location ? [join(location.gitDir, 'HEAD')] : [])],
  };
}

export async function observe(workspace: Workspace): Promise<Observation> {
  try {
    return observeWith(await workspace.settings());
  } catch (error) {
    // A fault is a state like any other. The work that follows meets it again, and reports it.
    return { guide: String(error), repo: '', index: '' };
  }
}

export function sameSides(a: Observation, b: Observation): boolean {
  return a.guide === b.guide && a.repo === b.repo;
}
