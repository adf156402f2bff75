import type { Range } from '../model/format.js';
import { addTo } from '../model/groups.js';
import type { CodeLine } from './tokens.js';

// Finds some lines in a long file: first every run of tokens that both have, then the best chain of those runs.

/** The words and signs of some lines, as one row of numbers. */
export interface Sequence {
  readonly ids: readonly number[];
  readonly lineOf: readonly number[];
}

export function sequenceOf(
  lines: readonly CodeLine[],
  ranges: readonly Range[] = [{ start: 0, end: lines.length }],
): Sequence {
  const [ids, lineOf]: number[][] = [[], []];
  for (const { start, end } of ranges) {
    for (let at = start; at < end; at++) {
      for (const id of lines[at].ids) {
        // In a rule such as `~~~~~~`, each place would be a run with each place of any other rule.
        if (
          id === ids[ids.length - 1] &&
          id === ids[ids.length - 2] &&
          id === ids[ids.length - 3] &&
          lineOf.at(-1) === at
        )
          continue;
        ids.push(id);
        lineOf.push(at);
      }
    }
  }
  return { ids, lineOf };
}

interface Run {
  readonly at: number;
  readonly fileAt: number;
  readonly length: number;
  score: number;
  previous?: Run;
  /** How many of its first tokens the previous run has taken. */
  overlap: number;
}

export interface Search {
  /** For each line that is sought, how many elisions stand above it. A chain may jump freely at one. */
  readonly gapsAbove?: readonly number[];
  /** Lines of the file that are taken already. */
  readonly taken?: ReadonlySet<number>;
  /** Of equal chains, the one that starts nearest to this line wins. */
  readonly near?: number;
}

export interface Chain {
  readonly score: number;
  /** For each sought line that was found: the file's lines that have it, and how many of its words they have. */
  readonly found: ReadonlyMap<number, Range & { readonly words: number }>;
}

const SEED = 3;
const MOST_RUNS = 500;
const MOST_PLACES_OF_SEED = 50;
const [WORD_WEIGHT, SIGN_WEIGHT] = [2, 0.5];

function seedAt(ids: readonly number[], at: number, size: number): number {
  let hash = 0;
  for (let i = at; i < at + size; i++) hash = (Math.imul(hash, 31) + ids[i]) & 0x3fffffff;
  return hash;
}

function findRuns({ ids, lineOf }: Sequence, file: Sequence, { taken, gapsAbove }: Search): Run[] {
  const size = Math.min(SEED, ids.length);
  const seeds = new Map<number, number[]>();
  for (let at = 0; at + size <= ids.length; at++) addTo(seeds, seedAt(ids, at, size), at);
  // A seed that is all over the lines says nothing of their place, and would take time by the square.
  for (const places of seeds.values()) places.splice(MOST_PLACES_OF_SEED);
  const isSame = (at: number, fileAt: number): boolean =>
    at in ids && ids[at] === file.ids[fileAt] && !taken?.has(file.lineOf[fileAt]);
  // What follows an elision may begin like the code that it hides.
  const followsGap = (at: number): boolean =>
    gapsAbove !== undefined && gapsAbove[lineOf[at]] !== gapsAbove[lineOf[at - 1]];
  let [runs, shortest]: [Run[], number] = [[], size];
  const keepLongest = (): Run[] => runs.sort((a, b) => b.length - a.length).slice(0, MOST_RUNS);
  for (let fileAt = 0; fileAt + size <= file.ids.length; fileAt++) {
    for (const at of seeds.get(seedAt(file.ids, fileAt, size)) ?? []) {
      if (isSame(at - 1, fileAt - 1) && !followsGap(at)) continue;
      let length = 0;
      while (isSame(at + length, fileAt + length) && (length < size || !followsGap(at + length))) length++;
      if (length >= shortest) runs.push({ at, fileAt, length, score: 0, overlap: 0 });
    }
    if (runs.length > 4 * MOST_RUNS) shortest = (runs = keepLongest()).at(-1)!.length + 1;
  }
  return keepLongest().sort((a, b) => a.at - b.at);
}

export function bestChain(sought: Sequence, file: Sequence, { gapsAbove, taken, near }: Search = {}): Chain {
  const weights = [0];
  for (const id of sought.ids) weights.push(weights.at(-1)! + (id & 1 ? WORD_WEIGHT : SIGN_WEIGHT));
  /** A jump must win more than a few common tokens could by chance. */
  const costOfGap = (from: Run, at: number, fileAt: number): number => {
    const [line, lastLine] = [sought.lineOf[at], sought.lineOf[from.at + from.length - 1]];
    const skipped = file.lineOf[fileAt] - file.lineOf[from.fileAt + from.length - 1] - (line - lastLine);
    const distance = (fileAt - from.fileAt - from.length) * 1e-4;
    if (gapsAbove && gapsAbove[line] > gapsAbove[lastLine]) return 1 + distance;
    if (skipped <= 0) return 1 + distance;
    return distance + (line === lastLine ? 1 + skipped * 1.5 : 2 + Math.min(skipped, 12) / 2);
  };
  const runs = findRuns(sought, file, { taken, gapsAbove });
  let best: Run | undefined;
  for (const [i, run] of runs.entries()) {
    const end = run.at + run.length;
    const offset = near === undefined ? 0 : Math.abs(file.lineOf[run.fileAt] - sought.lineOf[run.at] - near);
    run.score = weights[end] - weights[run.at] - offset * 1e-6;
    for (let j = i - 1; j >= 0; j--) {
      const from = runs[j];
      // No gap costs less than 1.
      if (from.score + weights[end] - weights[run.at] - 1 <= run.score) continue;
      const overlap = Math.max(from.at + from.length - run.at, from.fileAt + from.length - run.fileAt, 0);
      if (overlap >= run.length) continue;
      const at = run.at + overlap;
      const score = from.score + weights[end] - weights[at] - costOfGap(from, at, run.fileAt + overlap);
      if (score > run.score) Object.assign(run, { score, overlap, previous: from });
    }
    if (!best || run.score > best.score) best = run;
  }
  const found = new Map<number, Range & { words: number }>();
  for (let run = best; run; run = run.previous) {
    for (let i = run.length - 1; i >= run.overlap; i--) {
      const [line, fileLine] = [sought.lineOf[run.at + i], file.lineOf[run.fileAt + i]];
      const known = found.get(line);
      found.set(line, {
        start: fileLine,
        end: known?.end ?? fileLine + 1,
        words: (known?.words ?? 0) + (sought.ids[run.at + i] & 1),
      });
    }
  }
  return { score: best?.score ?? 0, found };
}

const sequences = new WeakMap<readonly CodeLine[], Sequence>();

export function fileSequence(file: readonly CodeLine[]): Sequence {
  if (!sequences.has(file)) sequences.set(file, sequenceOf(file));
  return sequences.get(file)!;
}
