import { createHash } from 'node:crypto';
import type { CodeBlock } from '../guide/linked-pages.js';
import { groupBy } from '../model/groups.js';
import { LIKENESS } from '../model/likeness.js';
import type { LockedBlock, LockedStep, SourceStep } from '../model/link.js';
import { memoized } from '../model/memo.js';
import { Pairing } from '../model/pairing.js';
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

/** For each step of the repo, the lock's step that it is. A rebase changes ids, but mostly keeps subjects and dates. */
export function pairLockedSteps(locked: readonly LockedStep[], steps: readonly SourceStep[]): (number | undefined)[] {
  const pairing = new Pairing(locked, steps);
  const nameOf = ({ name }: { name: string }): string => name;
  const dateOf = ({ date }: { date?: string }): string | undefined => date;
  // Branches and folders are renumbered when one is put in, so then their content counts before their names.
  if (locked.some(({ files }) => files) && !sameLines(locked.map(nameOf), steps.map(nameOf))) {
    const contents = new Map(lockedFiles(locked).map((files, at) => [locked[at], fingerprintOfFiles(files)]));
    pairing.byKey(
      (step) => contents.get(step),
      ({ tree }) => fingerprintOfFiles(filesOf(tree)),
    );
  }
  pairing.byKey(nameOf, nameOf);
  if (locked.some(({ subject }) => subject !== undefined)) {
    pairing.byKey(
      ({ subject, date }) => `${date} ${subject}`,
      (step) => `${step.date} ${subjectOf(step)}`,
    );
    pairing.byKey(({ subject }) => subject, subjectOf);
    for (const { old, now } of pairing.gaps())
      keptLines(
        old.map((at) => locked[at].subject ?? ''),
        now.map((at) => subjectOf(steps[at])),
      ).forEach((i, j) => pairing.pair(old[i ?? -1], now[j]));
    pairing.byKey(dateOf, dateOf);
  }
  for (const { old, now } of pairing.gaps())
    if (old.length === now.length) now.forEach((at, i) => pairing.pair(old[i], at));
  return pairing.oldOf;
}

const phrasesOf = memoized((lines: readonly string[]): Set<string> => {
  const words = lines.join('\n').match(/[\p{L}\p{N}_]+/gu) ?? [];
  return new Set([...words, ...words.slice(1).map((word, i) => `${words[i]} ${word}`)]);
}, new WeakMap());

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
      (other) => likenessOf(phrasesOf(block.text), phrasesOf(blocks[other].lines)) >= LIKENESS.movedBlock,
    );
    if (edited === undefined || copies.some((copy) => proseAbove(blocks[copy]) === block.prose)) return;
    for (const copy of copies) now[copy] = '\0';
    now[edited] = old[at];
  });
}

/** For each block of the guide, the lock's block that it is. */
export function pairLockedBlocks(locked: readonly LockedBlock[], blocks: readonly CodeBlock[]): Pairing<string> {
  const texts = new Set(locked.filter((block) => typeof block === 'string'));
  const old = locked.map((block) => (typeof block === 'string' ? block : block.text.join('\n')));
  const linked = new Set(old);
  const now = blocks.map(({ lines }) => {
    const text = lines.join('\n');
    return texts.size > 0 && texts.has(fingerprintOf(lines)) && !linked.has(text) ? fingerprintOf(lines) : text;
  });
  if (!now.every((text) => linked.has(text))) preferEdited(locked, blocks, old, now);
  const pairing = new Pairing(old, now);
  keptLines(old, now).forEach((was, at) => pairing.pair(was, at));
  pairing.byKey(String, String);
  const pairAlike = (gap: { old: number[]; now: number[] }, least: number): void => {
    const links = (gap.now.length > 0 ? gap.old : []).flatMap((at, rank) =>
      typeof locked[at] === 'string' ? [] : { at, rank, phrases: phrasesOf(locked[at].text) },
    );
    const reach = Math.ceil(MOST_COMPARISONS / (gap.now.length + 1) / 2);
    const scores = gap.now.flatMap((at, i) => {
      const phrases = phrasesOf(blocks[at].lines);
      return links.slice(Math.max(i - reach, 0), i + reach).map((link) => ({
        now: at,
        old: link.at,
        score: likenessOf(link.phrases, phrases),
        distance: Math.abs(link.rank - i),
      }));
    });
    pairing.byScore(scores, least);
  };
  const { editedBlock, movedBlock } = LIKENESS;
  for (const gap of pairing.gaps())
    pairAlike(gap, gap.old.length === gap.now.length ? editedBlock : (editedBlock + movedBlock) / 2);
  pairAlike(pairing.unpaired(), movedBlock);
  return pairing;
}
