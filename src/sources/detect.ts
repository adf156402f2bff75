import type { Repository } from '../io/git/repository.js';
import { foldersBelow } from '../io/working-tree.js';
import { groupBy } from '../model/groups.js';
import type { Layout } from '../model/link.js';

/** A value for `steps` in the config. Undefined stands for the commits of the branch. */
export type StepsSetting = Partial<Record<Exclude<Layout, 'commits'>, string>> | undefined;

/** A glob for each family of names that differ by a number, such as `step-1` and `step-2-forms`. Those that are named like the guide come first, then the largest. */
function numberedGlobs(names: readonly string[], isNearGuide: (start: string) => boolean = () => false): string[] {
  const families = groupBy(new Set(names), (name) => /^((?:.*\/)?[^/\d]*)\d[^/]*$/.exec(name)?.[1]);
  const isStartOfOthers = (start: string, own: readonly string[]): boolean =>
    names.some((name) => name.startsWith(start) && !own.includes(name) && !name.includes('/', start.length));
  return [...families]
    .filter(([start, own]) => own.length > 1 && !/[*?[\]{}()!]/.test(start))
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
  return [
    ...numberedGlobs(folders, (start) => start.split('/').some((name) => guideWords.has(name))).map((glob) => ({
      folders: glob,
    })),
    ...named(/^refs\/(?:heads|remotes\/origin)\/(.+)/).map((glob) => ({ branches: glob })),
    ...named(/^refs\/tags\/(.+)/).map((glob) => ({ tags: glob })),
    ...(refs.length > 0 ? [undefined] : []),
    { folders: '.' },
  ];
}
