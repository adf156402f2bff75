import { Successors } from '../../code/line-successors.js';
import { citedLinesIn, mayCiteLines } from '../../guide/cited-lines.js';
import { treeEntriesIn } from '../../guide/file-trees.js';
import { readPages } from '../../guide/linked-pages.js';
import { wordsIn } from '../../guide/mentions.js';
import { quotesIn } from '../../guide/quotes.js';
import type { Blob } from '../../model/blob.js';
import { changesBetween } from '../../model/changes.js';
import { nameOf } from '../../model/files/paths.js';
import type { GuideFile } from '../../model/format.js';
import { addTo, groupBy } from '../../model/groups.js';
import type { ReadingRules } from '../../model/guide.js';
import type { Lost } from '../../model/lock.js';
import { ifPresent } from '../../model/problem.js';
import type { Step } from '../../model/step.js';
import type { Tree } from '../../model/tree.js';
import { renamesIn } from '../../text/likeness.js';
import { hunksBetween } from '../../text/line-diff.js';
import { bareLines } from '../../text/lines.js';
import { textOf, versionsIn, versionsOf } from './losses.js';

// The old commits do not outlast a rewrite, so the lock remembers what the guide still speaks of and the code has lost.

/** What a sync or a build has replaced. */
export interface Replaced {
  readonly texts: readonly (readonly [old: readonly string[], now: readonly string[]])[];
  /** Each path that is gone, with the one that took its place, or nothing. */
  readonly paths: readonly (readonly [old: string, now: string])[];
}

function textsOf(path: string, ...blobs: (Blob | undefined)[]): Replaced['texts'] {
  const [old, now] = blobs.map((blob) => bareLines(textOf({ path, blob })));
  return blobs[0]?.id === blobs[1]?.id ? [] : [[old, now]];
}

export function replacedInTree(old: Tree, now: Tree): Replaced {
  const changes = changesBetween(old, now);
  const renames = renamesIn(changes);
  const kept = changes.filter(({ before }) => before).map((change) => ({ ...change, to: renames.get(change.path) }));
  return {
    texts: kept.flatMap(({ path, before, to }) => textsOf(path, before!.blob, now.leaf(to ?? path)?.blob)),
    paths: kept.flatMap(({ path, after, to }) => (after ? [] : [[path, to ?? ''] as const])),
  };
}

/** A rename shows in the first version of a file that differs, or else in the finished code. */
export function replacedInSteps(old: readonly Step[], now: readonly Step[]): Replaced[] {
  if (old.length === 0 || now.length === 0) return [];
  const [before, after] = [old, now].map((steps) => groupBy(versionsOf(steps), ({ path }) => path));
  const texts = [...before].flatMap(([path, versions]) => {
    const others = after.get(path);
    const at =
      others?.length === versions.length ? versions.findIndex(({ blob }, i) => blob?.id !== others[i].blob?.id) : -1;
    return at < 0 ? [] : textsOf(path, versions[at].blob, others![at].blob);
  });
  return [{ texts, paths: [] }, replacedInTree(old.at(-1)!.tree, now.at(-1)!.tree)];
}

/** For each of these words, the words that stand in its place. */
function successorsOf(words: ReadonlySet<string>, texts: Replaced['texts']): Map<string, string[]> {
  const found = new Map<string, string[]>();
  const split = (lines: readonly string[]): string[] => lines.join('\n').match(/[\p{L}\p{N}_$]+|\S/gu) ?? [];
  for (const [old, now] of texts)
    for (const hunk of hunksBetween(old, now)) {
      const tokens = split(old.slice(hunk.start, hunk.end));
      if (!tokens.some((token) => words.has(token))) continue;
      for (const { start, end, lines } of hunksBetween(tokens, split(hunk.lines)))
        if (end - start === lines.length) lines.forEach((word, i) => addTo(found, tokens[start + i], word));
    }
  return found;
}

function lostWords(texts: Replaced['texts'], isSpokenOf: (word: string) => boolean, last: Tree): [string, string][] {
  const gone = new Set<string>();
  for (const [old, now] of texts) {
    const [oldWords, newWords] = [old, now].map((lines) => new Set(wordsIn([...new Set(lines)].join('\n'))));
    for (const word of oldWords) if (!newWords.has(word)) gone.add(word);
  }
  const words = new Set([...gone].filter((word) => /^\D./.test(word) && isSpokenOf(word)));
  for (const version of words.size > 0 ? versionsIn(last) : [])
    for (const word of wordsIn(textOf(version))) words.delete(word);
  const successors = words.size > 0 ? successorsOf(words, texts) : undefined;
  return [...words].map((word) => {
    const [first = '', ...others] = new Set(successors!.get(word));
    return [word, others.length === 0 && /^[\p{L}_$]/u.test(first) ? first : ''];
  });
}

/** The numbers that sentences cite, where a sync has moved their lines. `known` has the moves of earlier syncs. */
function movedLines(
  original: readonly GuideFile[],
  files: readonly GuideFile[],
  known: Lost,
  rules: ReadingRules,
): [string, string][] {
  const changed = [...files.keys()].filter(
    (at) => original[at] && original[at] !== files[at] && mayCiteLines(files[at]),
  );
  const [before, after] = [original, files].map((all) =>
    citedLinesIn(
      readPages(
        changed.map((at) => all[at]),
        rules,
      ),
    ),
  );
  return after.flatMap(({ key, number, row, block }): [string, string][] => {
    const old = before.find((other) => other.key === key);
    const meant = old && old.row + Number(known.get(key) ?? number) - number;
    if (!old || !old.block.lines[meant!]?.trim()) return [];
    const successors = new Successors(old.block.lines, block.lines);
    const now = successors.moved(meant!) ?? successors.range(meant!, meant! + 1)[0];
    return now === row && !known.has(key) ? [] : [[key, String(number + now - row)]];
  });
}

/** What the next lock remembers. `last` is the finished code, and `original` the pages before a sync. */
export function lostAfter(
  known: Lost = new Map(),
  replaced: () => readonly Replaced[],
  last: Tree,
  { files, original = files }: { readonly files: readonly GuideFile[]; readonly original?: readonly GuideFile[] },
  rules: ReadingRules,
): Lost {
  const all = ifPresent(replaced) ?? [];
  const [texts, paths] = [all.flatMap((one) => one.texts), all.flatMap((one) => one.paths)];
  if (texts.length + paths.length === 0) return known;
  let spoken: Set<string> | undefined;
  const readSpoken = (): Set<string> => {
    const pages = readPages(files, rules);
    const quoted = [
      ...quotesIn(pages).map(({ text }) => text),
      ...pages.blocks.flatMap(treeEntriesIn).map(({ name }) => name),
    ];
    return new Set([
      ...quoted.flatMap((text) => [...wordsIn(text), ...(text.match(/[\w.-]*\w/g) ?? [])]),
      ...citedLinesIn(pages).map(({ key }) => key),
    ]);
  };
  const isSpokenOf = (name: string): boolean => (spoken ??= readSpoken()).has(nameOf(name));
  const successors = new Set([...known.values()].map(nameOf));
  const matters = (name: string): boolean => successors.has(nameOf(name)) || isSpokenOf(name);
  const fresh = new Map([
    ...lostWords(texts, matters, last),
    ...paths
      .filter(([path]) => matters(path))
      .map((pair) => pair.map((path) => path && `./${path}`) as [string, string]),
    ...movedLines(original, files, known, rules),
  ]);
  const older = [...known].filter(([name]) => isSpokenOf(name));
  return new Map([
    ...older.map(([name, now]) => [name, fresh.get(now) ?? now] as const),
    ...[...fresh].filter(([name]) => isSpokenOf(name)),
  ]);
}
