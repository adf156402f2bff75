import type { Repository } from '../../io/git/repository.js';
import { foldersBelow } from '../../io/working-tree.js';
import { nameOf } from '../../model/files/paths.js';
import { groupBy } from '../../model/groups.js';
import { LIMITS } from '../../model/limits.js';
import type { Layout } from '../../model/link.js';
import { branchTip } from './git-steps.js';

const GLOB_SIGN = /[*?[\]{}()!]/;
const BRANCH = /^refs\/(?:heads|remotes\/origin)\/(?!HEAD$)(.+)/;
/** Each branch that is tried costs a reading of its history. */
const MOST_BRANCHES = 6;

/** A value for `steps` in the config. Undefined stands for the commits of the branch. */
export type StepsSetting = Partial<Record<Exclude<Layout, 'commits'>, string>> | undefined;

/** A glob for each family of names that differ by a number, such as `step-1` and `step-2-forms`. Those that are named like the guide come first, then the largest. */
function numberedGlobs(names: readonly string[], isNearGuide: (start: string) => boolean = () => false): string[] {
  const families = groupBy(new Set(names), (name) => /^((?:.*\/)?[^/\d]*)\d[^/]*$/.exec(name)?.[1]);
  const isStartOfOthers = (start: string, own: readonly string[]): boolean =>
    names.some((name) => name.startsWith(start) && !own.includes(name) && !name.includes('/', start.length));
  return [...families]
    .filter(([start, own]) => own.length > 1 && !GLOB_SIGN.test(start))
    .sort((a, b) => Number(isNearGuide(b[0])) - Number(isNearGuide(a[0])) || b[1].length - a[1].length)
    .slice(0, 3)
    .map(([start, own]) => `${start}${isStartOfOthers(start, own) ? '[0-9]' : ''}*`);
}

/** The layouts that the repo could have, the most specific first. */
export function likelyLayouts(
  repoPath: string,
  repository: Repository | undefined,
  guideNames: readonly string[],
): StepsSetting[] {
  const refs = [...(repository?.refs.keys() ?? [])];
  const named = (pattern: RegExp): string[] => numberedGlobs(refs.flatMap((ref) => pattern.exec(ref)?.[1] ?? []));
  const guideWords = new Set(guideNames.flatMap((name) => name.split(/[/.]/)).filter(Boolean));
  const folders = ['*', '*/*', '*/*/*'].flatMap((pattern) => foldersBelow(repoPath, pattern));
  // The finished code of docs/tutorial may be in examples/tutorial.
  const namesakes = [...new Set(folders)].filter(
    (folder) =>
      guideWords.has(nameOf(folder)) &&
      !GLOB_SIGN.test(folder) &&
      !guideNames.some((name) => name.startsWith(`${folder}/`)),
  );
  return [
    ...numberedGlobs(folders, (start) => start.split('/').some((name) => guideWords.has(name))).map((glob) => ({
      folders: glob,
    })),
    ...named(BRANCH).map((glob) => ({ branches: glob })),
    ...named(/^refs\/tags\/(.+)/).map((glob) => ({ tags: glob })),
    ...(refs.length > 0 ? [undefined] : []),
    ...namesakes.slice(0, 2).map((folder) => ({ folders: folder })),
    { folders: '.' },
  ];
}

/** The other branches whose commits could be the steps: those with the most commits that the checked-out one lacks. */
export function longBranches(repository: Repository): string[] {
  const lineOf = (tip?: string): string[] => (tip ? repository.backend.firstParents(tip, LIMITS.steps) : []);
  const checkedOut = new Set(lineOf(repository.resolve('HEAD')));
  const names = new Set([...repository.refs.keys()].flatMap((ref) => BRANCH.exec(ref)?.[1] ?? []));
  return [...groupBy(names, (name) => branchTip(repository, name))]
    .map(([tip, [name]]) => ({ name, own: lineOf(tip).filter((id) => !checkedOut.has(id)).length }))
    .filter(({ own }) => own > 1)
    .sort((a, b) => b.own - a.own)
    .slice(0, MOST_BRANCHES)
    .map(({ name }) => name);
}
