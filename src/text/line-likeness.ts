import { LIKENESS } from '../model/likeness.js';

/** How often each item occurs. */
export type Counts = ReadonlyMap<string, number>;

export function countsOf(items: Iterable<string>): Counts {
  const counts = new Map<string, number>();
  for (const item of items) counts.set(item, (counts.get(item) ?? 0) + 1);
  return counts;
}

/** Each word, and each sign on its own. */
export function tokenCounts(text: string): Counts {
  return countsOf(text.match(/[\p{L}\p{N}_]+|\S/gu) ?? []);
}

export function totalOf(counts: Counts): number {
  let total = 0;
  for (const count of counts.values()) total += count;
  return total;
}

/** How many items only one of the two has. Order does not count, so this takes linear time. */
export function countUnshared(a: Counts, b: Counts): number {
  let shared = 0;
  for (const [item, count] of a) shared += Math.min(count, b.get(item) ?? 0);
  return totalOf(a) + totalOf(b) - 2 * shared;
}

/** From 0 to 1. */
function likeness(a: Counts | undefined, b: Counts | undefined): number {
  if (!a || !b) return 0;
  const total = totalOf(a) + totalOf(b);
  return total === 0 ? 1 : 1 - countUnshared(a, b) / total;
}

const NEIGHBOURS = [-4, -3, -2, -1, 1, 2, 3, 4];

/**
 * The line of a block that shows line `at` of a file, perhaps with a diff's sign, a callout or other quotes.
 * Among lines that are equally like it, their neighbours decide, and then the distance from `likely`.
 */
export function findLikeLine(
  block: readonly string[],
  file: readonly string[],
  at: number,
  likely: number,
): { index: number; likeness: number } | undefined {
  const tokensOf = (line: string): Counts => tokenCounts(line.replace(/^\++/, '').replace(/["`]/g, "'"));
  const shown = block.map(tokensOf);
  const around = new Map(
    [0, ...NEIGHBOURS].map((step) => [step, at + step in file ? tokensOf(file[at + step]) : undefined]),
  );
  let best: { index: number; likeness: number; score: number } | undefined;
  for (const index of shown.keys()) {
    const own = likeness(shown[index], around.get(0));
    if (own < LIKENESS.shownLine) continue;
    const context = NEIGHBOURS.map((step) => likeness(shown[index + step], around.get(step)) / Math.abs(step));
    const score = 20 * own + context.reduce((a, b) => a + b) - Math.abs(index - likely) / 1e6;
    if (!best || score > best.score) best = { index, likeness: own, score };
  }
  return best;
}
