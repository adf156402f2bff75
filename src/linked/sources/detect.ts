import { isPage } from '../../formats/index.js';
import type { Repository } from '../../io/git/repository.js';
import { DISK, inNaturalOrder } from '../../io/source.js';
import { foldersBelow, readWorkingTree } from '../../io/working-tree.js';
import { foldersAbove, nameOf, parentOf } from '../../model/files/paths.js';
import { groupBy } from '../../model/groups.js';
import { LIMITS } from '../../model/limits.js';
import type { Layout } from '../../model/link.js';
import { countsOf } from '../../text/line-likeness.js';
import { sameLines } from '../../text/lines.js';
import { namesOfPage } from '../locate/own-step.js';
import { branchTip } from './git-steps.js';
import { globTest } from './names.js';

const GLOB_SIGN = /[*?[\]{}()!]/;
const BRANCH = /^refs\/(?:heads|remotes\/origin)\/(?!HEAD$)(.+)/;
/** Each branch that is tried costs a reading of its history. */
const MOST_BRANCHES = 6;
const MOST_DEPTH = 4;
const NO_CODE = /\.(png|jpe?g|gif|svg|webp|pdf|mp4)$|(^|\/)\./i;

/** A value for `steps` in the config. Undefined stands for the commits of the branch. */
export type StepsSetting = Partial<Record<Exclude<Layout, 'commits'>, string | string[]>> | undefined;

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

/** Numbered folders in one folder, in several folders side by side, or each within a numbered chapter. */
function numberedFolders(folders: readonly string[], isNearGuide: (start: string) => boolean): string[] {
  const globs = numberedGlobs(folders, isNearGuide);
  const wider = globs.flatMap((glob) => [
    glob.replace(/[^/]+(?=\/[^/]+$)/, '*'),
    glob.replace(/[^/]+\/[^/]+$/, '*/*'),
    `${glob}/*`,
  ]);
  const matchesOf = (glob: string): string[] => folders.filter(globTest(glob));
  const isMostlyNumbered = (names: string[]): boolean =>
    names.filter((name) => !/\d/.test(nameOf(name))).length * 10 < names.length;
  const isNew = (glob: string): boolean =>
    !globs.some((other) => sameLines(matchesOf(other), matchesOf(glob))) && isMostlyNumbered(matchesOf(glob));
  return [...new Set([...globs, ...wider.filter(isNew)])];
}

/** A glob that leaves out what may come to stand beside these files, such as a README or a backup. */
function onlyNumbered(glob: string, files: readonly string[]): string {
  const numbered = glob.replace(/(?:\[0-9\])?\*$/, '[0-9]*');
  const endings = [...new Set(files.filter(globTest(numbered)).map((path) => /\.(\w+)$/.exec(path)?.[1]))];
  if (endings.includes(undefined)) return numbered;
  return `${numbered}.${endings.length > 1 ? `{${endings.join()}}` : endings[0]}`;
}

/** The folders that are named like pages, in the order of those. Of several with one name, the one among the others. */
function foldersOfPages(folders: readonly string[], guideNames: readonly string[]): string[] {
  const byName = groupBy(folders, nameOf);
  const found = guideNames.map(
    (page) =>
      namesOfPage(page)
        .map((name) => byName.get(name))
        .find(Boolean) ?? [],
  );
  const counts = countsOf([...new Set(found.flat())].map(parentOf));
  const best = found.flatMap((own) =>
    own.toSorted((a, b) => counts.get(parentOf(b))! - counts.get(parentOf(a))!).slice(0, 1),
  );
  return [...new Set(best)].filter((folder) => counts.get(parentOf(folder))! > 1);
}

/** The layouts that the repo could have, the most specific first. `refs` are the names of those that could be steps. */
export function likelyLayouts(
  repoPath: string,
  refs: readonly string[],
  guideNames: readonly string[],
): StepsSetting[] {
  const named = (pattern: RegExp): string[] => numberedGlobs(refs.flatMap((ref) => pattern.exec(ref)?.[1] ?? []));
  const guideWords = new Set(guideNames.flatMap((name) => name.split(/[/.]/)).filter(Boolean));
  const isNearGuide = (start: string): boolean => start.split('/').some((name) => guideWords.has(name));
  // A folder of prose and pictures alone is no step.
  const code = [...readWorkingTree(repoPath, [''], DISK).leaves()]
    .map(([path]) => path)
    .filter((path) => !isPage(path) && !NO_CODE.test(path));
  const isUsable = (path: string): boolean => path.split('/').length <= MOST_DEPTH && !GLOB_SIGN.test(path);
  const folders = inNaturalOrder([...new Set(code.flatMap(foldersAbove))].filter(isUsable));
  const settingFor = (glob: string): string | string[] => {
    const own = folders.filter(globTest(glob));
    return foldersBelow(repoPath, glob).filter(globTest(glob)).length === own.length ? glob : own;
  };
  const [globs, ofPages] = [numberedFolders(folders, isNearGuide), foldersOfPages(folders, guideNames)];
  const isListed = globs.some((glob) => sameLines(folders.filter(globTest(glob)), ofPages));
  // The finished code of docs/tutorial may be in examples/tutorial.
  const guideFolders = new Set(guideNames.flatMap((name) => parentOf(name).split('/')));
  const isNamesake = (name: string): boolean =>
    guideFolders.has(name) || (guideNames.length === 1 && guideWords.has(name));
  const namesakes = folders.filter(
    (folder) => isNamesake(nameOf(folder)) && !guideNames.some((name) => name.startsWith(`${folder}/`)),
  );
  const files = code.filter((path) => isUsable(path) && !/\d[^/]*\//.test(path));
  return [
    ...(ofPages.length > 1 && !isListed ? [{ folders: ofPages }] : []),
    ...globs.map((glob) => ({ folders: settingFor(glob) })),
    ...named(BRANCH).map((glob) => ({ branches: glob })),
    ...named(/^refs\/tags\/(.+)/).map((glob) => ({ tags: glob })),
    ...numberedGlobs(files, isNearGuide).map((glob) => ({ files: onlyNumbered(glob, files) })),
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
