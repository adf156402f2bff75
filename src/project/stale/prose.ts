import { findMentions, type Mention, wordsIn } from '../../guide/mentions.js';
import type { GuideFile } from '../../model/format.js';
import { cached, memoized } from '../../model/memo.js';
import { type Place, showPlace } from '../../model/problem.js';
import { type Loss, textOf, type Version } from './losses.js';

/** A line that a sync left alone, and that may no longer be true. */
export interface Stale {
  readonly kind: 'prose' | 'tab';
  /** In the new guide. */
  readonly place: Place;
  /** The name that is gone, or the tab's label. */
  readonly word: string;
  readonly message: string;
}

function hasPath(versions: readonly Version[], mentioned: string): boolean {
  return versions.some(({ path }) => path.includes(mentioned) && `/${path}/`.includes(`/${mentioned}/`));
}

/** Finds which name of a mention is lost. Each text is split into words once. */
function nameFinder(mentions: readonly Mention[]): (loss: Loss, mention: Mention) => string | undefined {
  const wanted = new Set(mentions.flatMap(({ words }) => words));
  const known = new Map<object, Set<string>>();
  const remembered = (key: object, find: () => string[]): Set<string> => cached(known, key, () => new Set(find()));
  const wordsOf = (version: Version): Set<string> =>
    remembered(version.blob ?? version, () => wordsIn(textOf(version)).filter((word) => wanted.has(word)));
  const kept = memoized((loss: Loss) => loss.kept());
  const isKept = (loss: Loss, word: string): boolean => kept(loss).some((version) => wordsOf(version).has(word));

  return (loss, { paths, words }) => {
    const had = remembered(loss, () => loss.replaced.flatMap((version) => [...wordsOf(version)]));
    const name = paths.find((path) => hasPath(loss.replaced, path));
    const candidates = words.filter((word) => had.has(word));
    if (name === undefined && candidates.length === 0) return undefined;
    // `notes.js` names a file, whatever became of a variable `notes`.
    if (hasPath(kept(loss), name ?? paths[0] ?? '/')) return undefined;
    if (name !== undefined && !(words.includes(name) && isKept(loss, name))) return name;
    return candidates.find((word) => !isKept(loss, word));
  };
}

/**
 * The author's lines that mention what is gone: from everywhere, from the step at their place, or as a commit.
 * Lines that the sync wrote are left out, since "Rename a to b" is true.
 */
export function staleProse(
  original: readonly GuideFile[],
  final: readonly GuideFile[],
  lostCommits: readonly string[],
  lossesAt: (place: Place) => readonly Loss[],
): Stale[] {
  const oldLines = new Set(original.flatMap(({ lines }) => lines));
  const mentions = final.flatMap((file) => findMentions(file, (line) => oldLines.has(line)));
  const findName = nameFinder(mentions);
  const isLostCommit = (word: string): boolean =>
    /^[\da-f]{7,40}$/.test(word) && lostCommits.some((id) => id.startsWith(word) || word.startsWith(id));
  const found = new Map<string, Stale>();
  for (const mention of mentions) {
    const { place } = mention;
    const word = lossesAt(place).reduce(
      (name, loss) => name ?? findName(loss, mention),
      mention.words.find(isLostCommit),
    );
    if (word === undefined) continue;
    const message = `the prose mentions ${word}, which is gone`;
    found.set(`${showPlace(place)} ${word}`, { kind: 'prose', place, word, message });
  }
  return [...found.values()];
}
