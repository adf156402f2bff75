import { lineMatches, type OutputLine } from './compare.js';
import { isGap, WILDCARD } from './wildcards.js';

/** A line of the updated output: the index of a shown line that stays, or new text. */
export type UpdatedLine = number | string;

// Above all, keep the author's wildcards; then lines that still hold. A stale line is better
// replaced than dropped, or a `...` beside it would swallow what it was there to show.
const SCORE = { wildcard: 1000, kept: 10, replaced: 1, added: -1 };
const MOST_PAIRS = 20_000_000;
const [PAIR, ADD, PASS] = [0, 1, 2];

/** From 0 to 1, by what the two share at their ends. */
function likeness(a: string, b: string): number {
  const shortest = Math.min(a.length, b.length);
  let [head, tail] = [0, 0];
  while (head < shortest && a[head] === b[head]) head++;
  while (head + tail < shortest && a[a.length - 1 - tail] === b[b.length - 1 - tail]) tail++;
  return (head + tail) / Math.max(a.length, b.length, 1);
}

function scoreOfPair(shown: OutputLine, real: OutputLine): number {
  if (!lineMatches(shown, real)) return SCORE.replaced + likeness(shown.text, real.text);
  return shown.text.includes(WILDCARD) ? SCORE.wildcard : shown.text === '' ? SCORE.replaced * 2 : SCORE.kept;
}

/** For each place in the two lists, the move that begins the best alignment of what is left. */
function bestMoves(shown: readonly OutputLine[], real: readonly OutputLine[]): Uint8Array[] {
  const moves: Uint8Array[] = [];
  let below = Float64Array.from({ length: real.length + 1 }, (_, j) => (real.length - j) * SCORE.added);
  moves[shown.length] = new Uint8Array(real.length + 1).fill(ADD);
  for (let i = shown.length - 1; i >= 0; i--) {
    const [row, gap] = [below.slice(), isGap(shown[i].text)];
    moves[i] = new Uint8Array(real.length + 1).fill(PASS);
    for (let j = real.length - 1; j >= 0; j--) {
      const paired = gap ? -Infinity : below[j + 1] + scoreOfPair(shown[i], real[j]);
      const added = row[j + 1] + (gap ? 0 : SCORE.added);
      row[j] = Math.max(paired, added, below[j]);
      moves[i][j] = row[j] === paired ? PAIR : row[j] === below[j] ? PASS : ADD;
    }
    below = row;
  }
  return moves;
}

/** The least change to the shown lines that makes them match; undefined where they are too long to align. */
export function updatedOutput(shown: readonly OutputLine[], real: readonly OutputLine[]): UpdatedLine[] | undefined {
  if (shown.length * real.length > MOST_PAIRS) return undefined;
  const moves = bestMoves(shown, real);
  const updated: UpdatedLine[] = [];
  for (let i = 0, j = 0; i < shown.length || j < real.length;) {
    const [move, gap] = [moves[i][j], i < shown.length && isGap(shown[i].text)];
    if (move === PAIR) updated.push(lineMatches(shown[i], real[j]) ? shown[i].at : real[j].text);
    else if (move === ADD && !gap) updated.push(real[j].text);
    else if (move === PASS && gap) updated.push(shown[i].at);
    // Lines that scrubbing empties were not compared, so they stay.
    if (move !== ADD) for (let at = shown[i].at + 1; at < (shown[i + 1]?.at ?? 0); at++) updated.push(at);
    if (move !== ADD) i++;
    if (move !== PASS) j++;
  }
  return updated;
}
