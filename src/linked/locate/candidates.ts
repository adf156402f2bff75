import { codeOf } from '../../code/file-text.js';
import { knownLanguageOf } from '../../code/languages.js';
import { hasElision } from '../../code/tokens.js';
import { isPage } from '../../formats/index.js';
import { PATH_RANGE } from '../../guide/includes/ranges.js';
import { nameOf } from '../../model/files/paths.js';
import { LIKENESS } from '../../model/likeness.js';
import { align, type Alignment, type Fragment } from './align.js';
import type { Lead, RepoIndex, Version } from './repo-index.js';

/** A place that a fragment may show: one file, over the steps in which it has that code. */
export interface Candidate extends Version {
  readonly alignment: Alignment;
}

/** What the page says about where a fragment is from. */
export interface Clues {
  readonly language: string;
  /** From a title, a caption or a path comment. */
  readonly name?: string;
  /** Whether `file=` gave the name, so that no other file may be taken. */
  readonly isPinned?: boolean;
  /** Only versions that these steps have are taken. */
  readonly steps?: { readonly first: number; readonly last: number };
}

const MOST_LEADS = 16;
const MOST_VERSIONS = 24;

/** Whether a name from the page can mean this path. Either may leave out the folders at its start. */
export function namesPath(name: string, path: string): boolean {
  const plain = name.replace(PATH_RANGE, '').replace(/^(?:~|\.{0,2})\/(?:\.\.\/)*/, '');
  return plain === path || path.endsWith(`/${plain}`) || plain.endsWith(`/${path}`);
}

export function hasLanguage(path: string, language: string): boolean {
  const family = (name: string | undefined): string | undefined =>
    name?.replace(/^(jsx|typescript|tsx)$/, 'javascript');
  return family(knownLanguageOf(path)) === family(knownLanguageOf(`x.${language}`) ?? language);
}

function isGoodEnough({ sharedWords, wordCount, score }: Alignment, isNamed: boolean): boolean {
  const { namedShare, namedScore, unnamedShare, unnamedScore, wordsOfLine, wordsOfBlock } = LIKENESS;
  const share = sharedWords / Math.max(wordCount, 1);
  if (isNamed) return share >= (wordCount < wordsOfBlock ? unnamedShare : namedShare) && score >= namedScore;
  return sharedWords >= (share === 1 ? wordsOfLine : wordsOfBlock) && share >= unnamedShare && score >= unnamedScore;
}

/** A translation of the guide has the same blocks, each under a fence. */
function isQuoted({ path, blob, alignment }: Candidate): boolean {
  return isPage(path) && /^[\s>]*(```|~~~)\S/.test(codeOf(blob, path)[alignment.matches[0].file.start - 1]?.text ?? '');
}

function alignLeads(fragment: Fragment, leads: readonly Lead[]): Candidate[] {
  const found: Candidate[] = [];
  let spare = MOST_VERSIONS;
  for (const [rank, { versions, share }] of leads.entries()) {
    const isExact = found.some(({ alignment }) => alignment.score === 1);
    const isOtherFile = found.every(({ path }) => path !== versions[0].path);
    if (
      (share < leads[0].share && isExact && !isOtherFile) ||
      (rank >= MOST_LEADS && !isOtherFile) ||
      rank >= 4 * MOST_LEADS
    )
      continue;
    // Versions with the same phrases can still differ in their signs, so more are tried until one is exact.
    for (const [i, version] of versions.entries()) {
      const last = i > 0 ? found.at(-1)! : undefined;
      const isTried = !last || (last.alignment.score < 1 && share === leads[0].share && spare-- > 0);
      const alignment = isTried ? align(fragment, codeOf(version.blob, version.path)) : last.alignment;
      if (last?.alignment.score === alignment.score) last.lastStep = version.lastStep;
      else found.push({ ...version, alignment });
    }
  }
  return found;
}

/** The places that fit the fragment well enough, the best first. Only with `keepsNear` is the search sure to go on past an exact one. */
export function candidatesFor(
  fragment: Fragment,
  { language, name, isPinned, steps }: Clues,
  index: RepoIndex,
  { keepsNear = false }: { keepsNear?: boolean } = {},
): Candidate[] {
  const inSteps = ({ firstStep, lastStep }: Version): boolean =>
    !steps || (firstStep <= steps.last && lastStep >= steps.first);
  const search = (paths?: readonly string[]): Candidate[] => {
    const accepts = (version: Version): boolean =>
      inSteps(version) && (paths?.includes(version.path) ?? (!isPage(version.path) || isPage(`x.${language}`)));
    const placesIn = (leads: readonly Lead[]): Candidate[] =>
      alignLeads(
        fragment,
        leads.filter(({ versions, share }) => versions.length > 0 && (paths || share >= LIKENESS.phrasesToCompare)),
      )
        .filter((found) => isGoodEnough(found.alignment, paths !== undefined) && (paths || !isQuoted(found)))
        .sort((a, b) => b.alignment.score - a.alignment.score);
    // An exact place beats all near ones, and has every phrase, unless a phrase runs across an elision in a line.
    if (!keepsNear && !fragment.lines.some(hasElision)) {
      const full = placesIn(index.fullLeadsFor(fragment.lines, fragment.gapsAbove, accepts));
      if (full[0]?.alignment.score === 1) return full;
    }
    const leads = index.leadsFor(fragment.lines, fragment.gapsAbove, accepts);
    if (leads.length > 0 || !paths) return placesIn(leads);
    // A very short fragment has no phrases.
    return placesIn(paths.map((path) => ({ versions: index.byPath.get(path)!.filter(inSteps), share: 0 })));
  };
  if (fragment.wordCount === 0) return [];
  const paths =
    name === undefined ? [] : (index.byName.get(nameOf(name)) ?? []).filter((path) => namesPath(name, path));
  const named = paths.length > 0 ? search(isPinned && paths.includes(name!) ? [name!] : paths) : [];
  if (named.length > 0 || isPinned) return named;
  // A name that fits a file of the repo is overruled only by code that is surely from another.
  return search().filter(
    ({ alignment }) =>
      paths.length === 0 ||
      (alignment.score >= LIKENESS.sureScore && alignment.sharedWords >= LIKENESS.wordsAgainstName),
  );
}
