import { basename, dirname, join, resolve } from 'node:path';
import { Refusal } from '../../model/problem.js';
import { exists, namesIn, readText, realPath, statOf } from '../files.js';
import { askGit } from './command.js';

export interface Location {
  /** Holds HEAD and the index. */
  readonly gitDir: string;
  /** Holds objects and refs, which linked worktrees share. */
  readonly commonDir: string;
  readonly workDir?: string;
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
  const hasNoFiles = isBare || (gitDir === commonDir && /^\s*bare\s*=\s*true/im.test(config));
  return { gitDir, commonDir, workDir: hasNoFiles ? undefined : realPath(folder) };
}

export function branchCheckedOutIn({ gitDir }: Location): string | undefined {
  const branch = /^ref: refs\/heads\/(.+)/.exec(readText(join(gitDir, 'HEAD')) ?? '')?.[1].trim();
  if (branch !== '.invalid') return branch;
  // That name stands in the file where the real HEAD is in a reftable.
  return /^refs\/heads\/(.+)/.exec(askGit(['--git-dir=.', 'symbolic-ref', 'HEAD'], gitDir)?.toString() ?? '')?.[1];
}

/** This working tree and the repo's others. */
function worktreesOf(location: Location): Required<Location>[] {
  const { commonDir } = location;
  const linked = namesIn(join(commonDir, 'worktrees')).flatMap((name) => {
    const pointer = readText(join(commonDir, 'worktrees', name, 'gitdir'))?.trim();
    return pointer ? resolve(commonDir, 'worktrees', name, pointer) : [];
  });
  // A submodule keeps its repo elsewhere, and names its first working tree in the config.
  const first = /^\s*worktree\s*=\s*"?(.*?)"?\s*$/im.exec(readText(join(commonDir, 'config')) ?? '')?.[1];
  const others = [first === undefined ? commonDir : resolve(commonDir, first, '.git'), ...linked].flatMap(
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
  BISECT_LOG: 'bisect',
};

/** The git operation that has stopped half-way in this working tree, if any. */
function operationIn({ gitDir }: Location): string | undefined {
  return Object.entries(SIGNS).find(([name]) => exists(join(gitDir, name)))?.[1];
}

/** The files in which a stopped operation names the branches that it will move, or come back to. */
const HELD_BRANCHES = ['rebase-merge/head-name', 'rebase-apply/head-name', 'rebase-merge/update-refs', 'BISECT_START'];

/** The one that has stopped on this branch, in any working tree. */
export function operationOn(location: Location, branch: string | undefined): string | undefined {
  const isOnBranch = (worktree: Location): boolean =>
    branchCheckedOutIn(worktree) === branch ||
    HELD_BRANCHES.flatMap((name) => readText(join(worktree.gitDir, name))?.split('\n') ?? []).some(
      (line) => line.replace('refs/heads/', '') === branch,
    );
  const worktrees = branch === undefined ? [location] : worktreesOf(location).filter(isOnBranch);
  return worktrees.map(operationIn).find(Boolean);
}

export function requireIdle(location: Location, branch: string | undefined): void {
  const operation = operationOn(location, branch);
  if (operation)
    throw new Refusal(`${operation === 'am' ? 'git am' : `a ${operation}`} is in progress in the repo`, {
      hint: `Finish it, or run git ${operation} ${operation === 'bisect' ? 'reset' : '--abort'}.`,
    });
}

/** The repo's remotes as `host/owner/name`, in lower case. */
export function remotesIn({ commonDir }: Location): string[] {
  const urls = (readText(join(commonDir, 'config')) ?? '').matchAll(
    /^\s*(?:push)?url\s*=\s*"?(?:\w+:\/\/)?(?:[^@/\s]+@)?([\w-]+\.[^\s"]+)/gm,
  );
  return [...urls].map(([, url]) =>
    url
      .toLowerCase()
      .replace(/:(?:\d+\/)?/, '/')
      .replace(/^www\.|(?:\.git)?\/?$/g, ''),
  );
}
