import { dirname, join, resolve } from 'node:path';
import { Problem } from '../../model/problem.js';
import { exists, namesIn, readText, realPath, statOf } from '../files.js';

export interface Location {
  /** Holds HEAD and the index. */
  readonly gitDir: string;
  /** Holds objects and refs, which linked worktrees share. */
  readonly commonDir: string;
  readonly workDir?: string;
}

function refuseOtherFormats({ commonDir }: Location, folder: string): void {
  const config = readText(join(commonDir, 'config')) ?? '';
  const place = { file: folder };
  if (/^\s*objectformat\s*=\s*sha256/im.test(config))
    throw new Problem('the repo uses SHA-256 object ids, and only SHA-1 is supported', {
      place,
      hint: 'Convert it with git fast-export and git fast-import.',
    });
  if (/^\s*refstorage\s*=\s*reftable/im.test(config))
    throw new Problem('the repo keeps its refs in a reftable, which is not supported', {
      place,
      hint: 'Run: git refs migrate --ref-format=files',
    });
}

/** The repo that the folder itself is. A repo further up does not count. */
export function locate(folder: string): Location | undefined {
  const dotGit = realPath(join(folder, '.git'));
  const pointer = statOf(dotGit)?.isFile() ? /^gitdir: (.*)/.exec(readText(dotGit)!)?.[1].trim() : undefined;
  const isBare = !exists(dotGit) && exists(join(folder, 'objects'));
  const gitDir = pointer ? resolve(folder, pointer) : isBare ? folder : dotGit;
  if (!exists(join(gitDir, 'HEAD'))) return undefined;
  const commonDir = resolve(gitDir, readText(join(gitDir, 'commondir'))?.trim() ?? '.');
  const location = { gitDir, commonDir, workDir: isBare ? undefined : realPath(folder) };
  refuseOtherFormats(location, folder);
  return location;
}

export function branchCheckedOutIn({ gitDir }: Location): string | undefined {
  return /^ref: refs\/heads\/(.+)/.exec(readText(join(gitDir, 'HEAD')) ?? '')?.[1].trim();
}

/** The working tree, this one or another, that has the branch checked out. */
export function worktreeOf(location: Location, branch: string): Required<Location> | undefined {
  const { commonDir } = location;
  const linked = namesIn(join(commonDir, 'worktrees')).flatMap(
    (name) => readText(join(commonDir, 'worktrees', name, 'gitdir'))?.trim() ?? [],
  );
  const others = [commonDir, ...linked].flatMap((dotGit) => (dotGit.endsWith('.git') && locate(dirname(dotGit))) || []);
  return [location, ...others].find(
    (other): other is Required<Location> =>
      other.workDir !== undefined &&
      realPath(other.commonDir) === realPath(commonDir) &&
      branchCheckedOutIn(other) === branch,
  );
}

/** The git operation that has stopped half-way, if any. */
export function operationIn({ gitDir }: Location): string | undefined {
  const signs = {
    'rebase-merge': 'rebase',
    'rebase-apply': 'rebase',
    MERGE_HEAD: 'merge',
    CHERRY_PICK_HEAD: 'cherry-pick',
    REVERT_HEAD: 'revert',
  };
  return Object.entries(signs).find(([name]) => exists(join(gitDir, name)))?.[1];
}
