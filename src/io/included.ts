import { dirname, join, resolve } from 'node:path';
import { Blob } from '../model/blob.js';
import { isGitName } from '../model/files/paths.js';
import type { GuideFile } from '../model/format.js';
import { placeIn } from '../model/guide.js';
import { ForbiddenInclude, type Include, type IncludedFile, type OpenIncluded } from '../model/include.js';
import { cached } from '../model/memo.js';
import { located, Problem } from '../model/problem.js';
import { below, exists, explained, realPath } from './files.js';
import { DISK, type Source } from './source.js';

export interface IncludeSettings {
  /** The config's folder, or else the current one. */
  readonly home: string;
  readonly repoPath?: string;
  readonly source: Source;
  nameOf(path: string): string;
}

/** From the folder itself upwards. */
function foldersAround(folder: string): string[] {
  return dirname(folder) === folder ? [folder] : [folder, ...foldersAround(dirname(folder))];
}

function workTreeAround(path: string): string | undefined {
  return foldersAround(dirname(path)).find((folder) => exists(join(folder, '.git')));
}

/** Reads included files, each once, and only below the guide's project and the repo. */
export function includeOpener({ home, repoPath, source, nameOf }: IncludeSettings): OpenIncluded {
  const blobs = new Map<string, Blob | undefined>();
  const open = (page: GuideFile, { path, rootMarks }: Include): IncludedFile => {
    if (/^[a-z][a-z\d+.-]+:\/\//i.test(path))
      throw new ForbiddenInclude(`${path} is a URL, which an include never reads`, {
        hint: 'Save the file in the project, or mark the block `skip`.',
      });
    const folder = realPath(dirname(page.path));
    const workTree = workTreeAround(join(folder, 'page'));
    const [project, repo] = [workTree ?? realPath(home), repoPath === undefined ? undefined : realPath(repoPath)];
    const isAllowed = (real: string): boolean =>
      [project, repo].some((root) => root && below(root, real)?.split('/').some(isGitName) === false);
    const around = foldersAround(folder).filter(isAllowed);
    const marked = around.filter((one) => rootMarks?.some((mark) => exists(join(one, mark))));
    const starts = rootMarks ? [...marked, realPath(home), ...around] : [folder];
    const places = path.includes('\0') ? [] : starts.map((start) => realPath(resolve(start, path)));
    const allowed = places.filter(isAllowed);
    if (allowed.length === 0)
      throw new ForbiddenInclude(`${path} is outside the guide's project and the repo, so it is not read`, {
        hint: `An include may read below ${project} and the repo, but not in .git. Move the file there, or mark the block \`skip\`.`,
      });
    for (const real of allowed) {
      const blob = cached(blobs, real, () => {
        // Only the guide's own repository has staged or earlier versions.
        const bytes = (workTreeAround(real) === workTree ? source : DISK).read(real);
        return bytes && Blob.of(bytes);
      });
      if (blob) return { path: real, name: nameOf(real), inRepo: repo && below(repo, real), blob };
    }
    throw new MissingInclude(nameOf(allowed[0]), allowed);
  };
  return (page, include) => {
    try {
      return open(page, include);
    } catch (error) {
      throw located(explained(error), placeIn(page, include.span.line));
    }
  };
}

export class MissingInclude extends Problem {
  /** `sought` has the places where it might have been. */
  constructor(
    name: string,
    readonly sought: readonly string[],
  ) {
    super(`the included file ${name} is missing`, {
      hint: 'Correct the path or restore the file; with --staged, git add it.',
    });
  }
}
