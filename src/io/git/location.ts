import { basename, dirname, join, resolve } from 'node:path';
import { Problem } from '../../model/problem.js';
import { exists, namesIn, readText, realPath, statOf } from '../files.js';

export interface Location {
  /** Holds HEAD and the index. */
  readonly gitDir: string;
  /** Holds objects and refs, which linked worktrees share. */
  readonly commonDir: string;
  readonly workDir?: string;
}

function refuseOtherFormats(config: string, folder: string): void {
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
  const config = readText(join(commonDir, 'config')) ?? '';
  refuseOtherFormats(config, folder);
  const hasNoFiles = isBare || (gitDir === commonDir && /^\s*bare\s*=\s*true/im.test(config));
  return { gitDir, commonDir, workDir: hasNoFiles ? undefined : realPath(folder) };
}

export function branchCheckedOutIn({ gitDir }: Location): string | undefined {
  return /^ref: refs\/heads\/(.+)/.exec(readText(join(gitDir, 'HEAD')) ?? '')?.[1].trim();
}

/** This working tree and the repo's others. */
function worktreesOf(location: Location): Required<Location>[] {
  const { commonDir } = location;
  const linked = namesIn(join(commonDir, 'worktrees')).flatMap((name) => {
    const pointer = readText(join(commonDir, 'worktrees', name, 'gitdir'))?.trim();
    return pointer ? resolve(commonDir, 'worktrees', name, pointer) : [];
  });
  const others = [commonDir, ...linked].flatMap(
    (dotGit) => (basename(dotGit) === '.git' && locate(dirname(dotGit))) || [],
  );
  return [location, ...others].filter(
    (other): other is Required<Location> =>
      other.workDir !== undefined && realPath(other.commonDir) === realPath(commonDir),
  );
}

/** The working tree, this one or another, that has the branch checked out. */
export function worktreeOf(location: Location, branch: string): Required<Location> | undefined {
  return worktreesOf(location).find((worktree) => branchCheckedOutIn(worktree) === branch);
}

const SIGNS = {
  'rebase-merge': 'rebase',
  'rebase-apply/applying': 'am',
  'rebase-apply': 'rebase',
  MERGE_HEAD: 'merge',
  CHERRY_PICK_HEAD: 'cherry-pick',
  REVERT_HEAD: 'revert',
};

/** The git operation that has stopped half-way in this working tree, if any. */
function operationIn({ gitDir }: Location): string | undefined {
  return Object.entries(SIGNS).find(([name]) => exists(join(gitDir, name)))?.[1];
}

/** The one that has stopped on this branch, in any working tree. */
export function operationOn(location: Location, branch: string | undefined): string | undefined {
  const isOnBranch = (worktree: Location): boolean =>
    branchCheckedOutIn(worktree) === branch ||
    ['rebase-merge', 'rebase-apply'].some(
      (name) => readText(join(worktree.gitDir, name, 'head-name'))?.trim() === `refs/heads/${branch}`,
    );
  const worktrees = branch === undefined ? [location] : worktreesOf(location).filter(isOnBranch);
  return worktrees.map(operationIn).find(Boolean);
}
