import { nameOf } from '../../model/files/paths.js';
import { goingForward } from '../../model/going-forward.js';
import { groupBy } from '../../model/groups.js';
import { LIKENESS } from '../../model/likeness.js';
import { type Candidate, hasLanguage, namesPath } from './candidates.js';

/** The steps between which a block stands, going by the sure links before and after it. */
export interface Window {
  readonly first: number;
  readonly last: number;
  /** The step that the block's page is about, which is then all of the window. */
  readonly own?: number;
}

/** The candidates that content cannot rule out. `least` is the score below which a place is no link. */
export function closeCalls(
  candidates: readonly Candidate[],
  wordCount: number,
  least = 0,
  window?: Window,
): Candidate[] {
  const scoreOf = ({ alignment: { score }, firstStep, lastStep }: Candidate): number =>
    window && score < 1 && distanceFrom(window, firstStep, lastStep) > 0 ? score - LIKENESS.outOfOrderCost : score;
  const best = Math.max(...candidates.map(scoreOf));
  // An exact place beats a near one. Among near ones, a word or two is no evidence.
  const margin = best === 1 ? 0 : Math.max(LIKENESS.clearLead, 1.5 / wordCount);
  return best < least ? [] : candidates.filter((candidate) => scoreOf(candidate) >= best - margin);
}

/** Gives each block its window. `steps` has the step of each block that is sure, and outliers among them are ignored. */
export function windowsFor(steps: readonly (number | undefined)[]): Window[] {
  const forward = goingForward(steps);
  let [first, last] = [0, Infinity];
  const lasts = forward.toReversed().map((step) => (last = step ?? last));
  return forward.map((step, at) => ({ first: (first = step ?? first), last: lasts[steps.length - 1 - at] }));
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
