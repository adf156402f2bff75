import { createHash } from 'node:crypto';
import type { CodeBlock } from '../guide/linked-pages.js';
import { groupBy } from '../model/groups.js';
import type { LockedBlock, LockedStep, SourceStep } from '../model/link.js';
import { subjectOf } from '../model/step.js';
import { overlapOf } from '../text/likeness.js';
import { keptLines } from '../text/line-diff.js';
import { sameLines } from '../text/lines.js';
import { type Files, filesOf, lockedFiles } from './fixes.js';

// Finds the lock's blocks in the guide, and the lock's steps in the repo.

export function fingerprintOf(lines: readonly string[]): string {
  return createHash('sha1').update(lines.join('\n')).digest('hex').slice(0, 10);
}

function fingerprintOfFiles(files: Files): string {
  return fingerprintOf([...files].map(String).sort());
}

/** For each new item, the index of the old one that it continues. */
type Pairs = (number | undefined)[];

function unpairedOld(pairs: Pairs, count: number): number[] {
  const taken = new Set(pairs);
  return Array.from({ length: count }, (_, at) => at).filter((at) => !taken.has(at));
}

/** Pairs the remaining items whose key no other remaining item has. */
function pairUnique(pairs: Pairs, old: readonly (string | undefined)[], now: readonly (string | undefined)[]): void {
  const before = groupBy(unpairedOld(pairs, old.length), (at) => old[at]);
  for (const [key, after] of groupBy(pairs.keys(), (at) => (pairs[at] === undefined ? now[at] : undefined)))
    if (after.length === 1 && before.get(key)?.length === 1) pairs[after[0]] = before.get(key)![0];
}

/** The remaining items, in groups that stand between the same two paired ones. */
function gapsOf(pairs: Pairs, count: number): { old: number[]; now: number[] }[] {
  const free = new Set(unpairedOld(pairs, count));
  const gaps: { old: number[]; now: number[] }[] = [];
  pairs.forEach((paired, at) => {
    if (paired !== undefined) return;
    if (at > 0 && pairs[at - 1] === undefined) return void gaps.at(-1)!.now.push(at);
    const old: number[] = [];
    for (let next = (pairs[at - 1] ?? -1) + 1; free.has(next); next++) old.push(next);
    gaps.push({ old, now: [at] });
  });
  return gaps;
}

/** For each step of the repo, the lock's step that it is. A rebase changes ids, but mostly keeps subjects and dates. */
export function pairLockedSteps(locked: readonly LockedStep[], steps: readonly SourceStep[]): Pairs {
  const pairs: Pairs = steps.map(() => undefined);
  const keys = (
    old: (step: LockedStep) => string | undefined,
    now: (step: SourceStep) => string | undefined,
  ): [string[], string[]] => [locked.map(old), steps.map(now)] as [string[], string[]];
  // Branches and folders are renumbered when one is put in, so then their content counts before their names.
  if (
    locked.some(({ files }) => files) &&
    !sameLines(
      locked.map(({ name }) => name),
      steps.map(({ name }) => name),
    )
  )
    pairUnique(
      pairs,
      lockedFiles(locked).map(fingerprintOfFiles),
      steps.map(({ tree }) => fingerprintOfFiles(filesOf(tree))),
    );
  pairUnique(
    pairs,
    ...keys(
      ({ name }) => name,
      ({ name }) => name,
    ),
  );
  if (locked.some(({ subject }) => subject !== undefined)) {
    pairUnique(
      pairs,
      ...keys(
        ({ subject, date }) => `${date} ${subject}`,
        (step) => `${step.date} ${subjectOf(step)}`,
      ),
    );
    pairUnique(pairs, ...keys(({ subject }) => subject, subjectOf));
    for (const { old, now } of gapsOf(pairs, locked.length))
      keptLines(
        old.map((at) => locked[at].subject ?? ''),
        now.map((at) => subjectOf(steps[at])),
      ).forEach((i, j) => (pairs[now[j]] = old[i ?? -1]));
    pairUnique(
      pairs,
      ...keys(
        ({ date }) => date,
        ({ date }) => date,
      ),
    );
  }
  for (const { old, now } of gapsOf(pairs, locked.length))
    if (old.length === now.length) now.forEach((at, i) => (pairs[at] = old[i]));
  return pairs;
}

function phrasesOf(lines: readonly string[]): Set<string> {
  const words = lines.join('\n').match(/[\p{L}\p{N}_]+/gu) ?? [];
  return new Set([...words, ...words.slice(1).map((word, i) => `${words[i]} ${word}`)]);
}

/** An edited block is known by its words: by fewer of them where it stands between the same neighbours. */
const [IN_PLACE, ELSEWHERE] = [0.3, 0.6];
const MOST_COMPARISONS = 250_000;

/** A fingerprint of the last line of prose above the block. */
export function proseAbove({ frame, proseStart }: CodeBlock): string | undefined {
  const line = frame.file.lines.slice(proseStart, frame.opening).findLast((text) => /\p{L}/u.test(text));
  return line && fingerprintOf([line]).slice(0, 6);
}

function likenessOf(a: ReadonlySet<string>, b: ReadonlySet<string>): number {
  const { ofBoth, ofSmaller } = overlapOf(a, b);
  return (ofBoth + ofSmaller) / 2;
}

/** Where a block was edited and its old text pasted elsewhere, the edited one is made to look like the old, and the copy is not. */
function preferEdited(
  locked: readonly LockedBlock[],
  blocks: readonly CodeBlock[],
  old: readonly string[],
  now: string[],
): void {
  const known = new Set(old);
  const [byText, oldByText] = [groupBy(now.keys(), (at) => now[at]), groupBy(old.keys(), (at) => old[at])];
  const fresh = groupBy(now.keys(), (at) => (known.has(now[at]) ? undefined : proseAbove(blocks[at])));
  locked.forEach((block, at) => {
    if (typeof block === 'string' || block.prose === undefined || oldByText.get(old[at])!.length > 1) return;
    const copies = byText.get(old[at]) ?? [];
    const edited = (copies.length > 0 ? fresh.get(block.prose) : undefined)?.find(
      (other) => likenessOf(phrasesOf(block.text), phrasesOf(blocks[other].lines)) >= ELSEWHERE,
    );
    if (edited === undefined || copies.some((copy) => proseAbove(blocks[copy]) === block.prose)) return;
    for (const copy of copies) now[copy] = '\0';
    now[edited] = old[at];
  });
}

/** The new blocks that stand where an unlinked block has gone. */
export function editedUnlinked(locked: readonly LockedBlock[], pairs: Pairs): Set<number> {
  return new Set(
    gapsOf(pairs, locked.length).flatMap(({ old, now }) =>
      old.some((at) => typeof locked[at] === 'string') ? now : [],
    ),
  );
}

/** For each block of the guide, the lock's block that it is. */
export function pairLockedBlocks(locked: readonly LockedBlock[], blocks: readonly CodeBlock[]): Pairs {
  const texts = new Set(locked.filter((block) => typeof block === 'string'));
  const old = locked.map((block) => (typeof block === 'string' ? block : block.text.join('\n')));
  const linked = new Set(old);
  const now = blocks.map(({ lines }) => {
    const text = lines.join('\n');
    return texts.size > 0 && texts.has(fingerprintOf(lines)) && !linked.has(text) ? fingerprintOf(lines) : text;
  });
  if (!now.every((text) => linked.has(text))) preferEdited(locked, blocks, old, now);
  const pairs = keptLines(old, now);
  pairUnique(pairs, old, now);
  const pairAlike = (before: readonly number[], after: readonly number[], least: number): void => {
    const links = before.flatMap((at, rank) =>
      typeof locked[at] === 'string' ? [] : { at, rank, phrases: phrasesOf(locked[at].text) },
    );
    const reach = Math.ceil(MOST_COMPARISONS / (after.length + 1) / 2);
    const scores = after.flatMap((at, i) => {
      const phrases = phrasesOf(blocks[at].lines);
      return links.slice(Math.max(i - reach, 0), i + reach).map((link) => ({
        at,
        old: link.at,
        score: likenessOf(link.phrases, phrases),
        distance: Math.abs(link.rank - i),
      }));
    });
    const taken = new Set<number>();
    for (const { at, old: was } of scores
      .filter(({ score }) => score >= least)
      .sort((a, b) => b.score - a.score || a.distance - b.distance)) {
      if (pairs[at] !== undefined || taken.has(was)) continue;
      pairs[at] = was;
      taken.add(was);
    }
  };
  for (const gap of gapsOf(pairs, old.length))
    pairAlike(gap.old, gap.now, gap.old.length === gap.now.length ? IN_PLACE : (IN_PLACE + ELSEWHERE) / 2);
  pairAlike(
    unpairedOld(pairs, old.length),
    [...pairs.keys()].filter((at) => pairs[at] === undefined),
    ELSEWHERE,
  );
  return pairs;
}
