import { basename, dirname } from 'node:path';
import { exists } from '../files.js';
import { askGit } from '../git/command.js';

// The other versions of a lock that git has in the guide's own repository.

const MOST_VERSIONS = 40;

export interface LockVersion {
  readonly text: string;
  /** The guide's commit that has it. */
  readonly commit: string;
}

function ask(path: string, args: readonly string[]): string | undefined {
  return exists(dirname(path)) ? askGit(args, dirname(path))?.toString() : undefined;
}

/** A file at a commit, or at a stage of the index such as `:2`. */
export function textAt(revision: string, path: string): string | undefined {
  return ask(path, ['cat-file', 'blob', `${revision}:./${basename(path)}`])?.replace(/^\uFEFF/, '');
}

/** Both sides of an unmerged file, whole. Between its markers, git has mixed them. */
export function unmergedSides(path: string): string[] {
  return [':2', ':3'].flatMap((stage) => textAt(stage, path) ?? []);
}

/** Newest first: those that led to the checked-out guide, or else those that only its other branches have. */
export function lockVersions(path: string, where: 'here' | 'elsewhere'): LockVersion[] {
  const here = ['HEAD', 'MERGE_HEAD'];
  const range = where === 'here' ? here : ['--branches', '--remotes', '--not', ...here];
  const options = ['--ignore-missing', '--full-history', '--topo-order', `-${MOST_VERSIONS}`];
  const log = ['--literal-pathspecs', 'log', '--no-show-signature', '--format=%H', ...options, ...range];
  const commits = ask(path, [...log, '--', basename(path)])?.match(/^[\da-f]{40,}$/gm) ?? [];
  if (commits.length === 0) return [];
  const input = commits.map((commit) => `${commit}:./${basename(path)}\n`).join('');
  const batch = askGit(['cat-file', '--batch'], dirname(path), undefined, input) ?? Buffer.alloc(0);
  let at = 0;
  return commits.flatMap((commit) => {
    const start = batch.indexOf('\n', at) + 1;
    const size = / blob (\d+)\n$/.exec(batch.toString('latin1', at, start))?.[1];
    at = size === undefined ? start : start + Number(size) + 1;
    return size === undefined ? [] : { commit, text: batch.toString('utf8', start, at - 1).replace(/^\uFEFF/, '') };
  });
}

/** The commits that a branch has stood at in this clone, newest first. */
export function reflogOf(gitDir: string, branch: string): string[] {
  const args = ['--git-dir', gitDir, 'rev-list', '--walk-reflogs', '-1000', `refs/heads/${branch}`, '--'];
  return askGit(args, gitDir)?.toString().match(/\w+/g) ?? [];
}
