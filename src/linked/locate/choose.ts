import { nameOf } from '../../model/files/paths.js';
import { groupBy } from '../../model/groups.js';
import { type Candidate, hasLanguage, namesPath } from './candidates.js';

/** The steps between which a block stands, going by the sure links before and after it. */
export interface Window {
  readonly first: number;
  readonly last: number;
}

/** What it costs a place that is not exact to lie outside the block's window. */
const OUT_OF_ORDER = 0.12;

/** The candidates that content cannot rule out. `least` is the score below which a place is no link. */
export function closeCalls(
  candidates: readonly Candidate[],
  wordCount: number,
  least = 0,
  window?: Window,
): Candidate[] {
  const scoreOf = ({ alignment: { score }, firstStep, lastStep }: Candidate): number =>
    window && score < 1 && distanceFrom(window, firstStep, lastStep) > 0 ? score - OUT_OF_ORDER : score;
  const best = Math.max(...candidates.map(scoreOf));
  // An exact place beats a near one. Among near ones, a word or two is no evidence.
  const margin = best === 1 ? 0 : Math.max(0.03, 1.5 / wordCount);
  return best < least ? [] : candidates.filter((candidate) => scoreOf(candidate) >= best - margin);
}

/** Gives each block its window. `steps` has the step of each block that is sure, and outliers among them are ignored. */
export function windowsFor(steps: readonly (number | undefined)[]): Window[] {
  // The longest row of blocks whose steps never go back.
  const [ends, previous]: [number[], Map<number, number | undefined>] = [[], new Map()];
  steps.forEach((step, at) => {
    if (step === undefined) return;
    const length = ends.findLastIndex((end) => steps[end]! <= step) + 1;
    previous.set(at, ends[length - 1]);
    ends[length] = at;
  });
  const inRow = new Set<number>();
  for (let at = ends.at(-1); at !== undefined; at = previous.get(at)) inRow.add(at);
  let [first, last] = [0, Infinity];
  const lasts = steps.toReversed().map((step, i) => (inRow.has(steps.length - 1 - i) ? (last = step!) : last));
  return steps.map((step, at) => ({
    first: inRow.has(at) ? (first = step!) : first,
    last: lasts[steps.length - 1 - at],
  }));
}

function distanceFrom({ first, last }: Window, from: number, to = from): number {
  return Math.max(first - to, from - last, 0);
}

/** Of the versions of one file, the one that is there when the block's turn comes. */
function bestVersion(candidates: readonly Candidate[], window: Window): Candidate {
  const distance = ({ firstStep, lastStep }: Candidate): number => distanceFrom(window, firstStep, lastStep);
  return candidates.toSorted(
    (a, b) =>
      Math.sign(distance(a)) - Math.sign(distance(b)) ||
      b.alignment.score - a.alignment.score ||
      distance(a) - distance(b) ||
      distanceFrom(window, a.firstStep) - distanceFrom(window, b.firstStep) ||
      a.firstStep - b.firstStep,
  )[0];
}

/** The candidates that the prose names last, by their path or else by their name without its ending. */
function namedIn(prose: string, candidates: readonly Candidate[]): Candidate[] {
  const words = prose.replace(/\]\([^)]*\)|https?:\S+/g, ' ').match(/[\w.@/[\]-]*\w/g) ?? [];
  const spans = [...prose.matchAll(/`<?([\w-]+)[ />]*`/g)].map(([, word]) => word);
  return (
    [
      ...words.toReversed().map((word) => candidates.filter(({ path }) => namesPath(word, path))),
      ...spans.toReversed().map((word) => candidates.filter(({ path }) => nameOf(path).split('.')[0] === word)),
    ].find((named) => named.length > 0) ?? []
  );
}

/** One candidate for each file that the evidence leaves. More than one is a tie. */
export function choose(
  close: readonly Candidate[],
  window: Window,
  language: string,
  prose: () => string,
): Candidate[] {
  let left = [...groupBy(close, ({ path }) => path).values()].map((versions) => bestVersion(versions, window));
  const narrow = (kept: (all: Candidate[]) => Candidate[]): void => {
    const rest = left.length > 1 ? kept(left) : [];
    if (rest.length > 0) left = rest;
  };
  narrow((all) => all.filter(({ path }) => hasLanguage(path, language)));
  narrow((all) => all.filter(({ firstStep, lastStep }) => distanceFrom(window, firstStep, lastStep) === 0));
  narrow((all) => namedIn(prose(), all));
  narrow((all) => all.filter(({ firstStep }) => distanceFrom(window, firstStep) === 0));
  return left;
}
