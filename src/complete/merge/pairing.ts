import { type Change, changesBetween } from '../../model/changes.js';
import { LIKENESS } from '../../model/likeness.js';
import { Pairing } from '../../model/pairing.js';
import { changesOf, commonStart, sameCommit, type Step } from '../../model/step.js';
import { overlapOf, tokensOf } from '../../text/likeness.js';

/** Neighbouring old steps and the neighbouring new steps that they became. Several old is a squash; several new, a split. */
export interface Pair {
  readonly old: number[];
  readonly now: number[];
  /** The new step that was recognised first, and so keeps the section. */
  readonly main: number;
}

/** Among many unpaired steps, only those this near in order are compared. */
const REACH = 100;

export function signatureOf(changes: readonly Change[]): string {
  return changes
    .map(({ path, before, after }) => `${path}\0${before?.blob.id}${after?.mode}${after?.blob.id}`)
    .join('\0');
}

function pairAlike(pairing: Pairing<Step>, oldSteps: readonly Step[], newSteps: readonly Step[]): void {
  const { old, now } = pairing.unpaired();
  if (old.length === 0 || now.length === 0) return;
  const tokens = old.map((i) => tokensOf(changesOf(oldSteps[i])));
  const scores = now.flatMap((j, rank) => {
    const own = tokensOf(changesOf(newSteps[j]));
    const first = Math.max(Math.round((rank * old.length) / now.length) - REACH, 0);
    return old.slice(first, first + 2 * REACH).map((i, n) => {
      const { ofBoth, ofSmaller } = overlapOf(tokens[first + n], own);
      const bonus = oldSteps[i].message === newSteps[j].message ? LIKENESS.sameMessageBonus : 0;
      const score = Math.max(ofBoth, ofSmaller > LIKENESS.containedStep ? ofSmaller / 2 : 0) + bonus;
      return { old: i, now: j, score, distance: Math.abs(i - j) };
    });
  });
  pairing.byScore(scores, LIKENESS.rewrittenStep);
}

/** One step in the place of one other, on the same files or with the same message, is that step rewritten. */
function pairInPlace(pairing: Pairing<Step>, oldSteps: readonly Step[], newSteps: readonly Step[]): void {
  const pathsOf = (step: Step): string =>
    changesOf(step)
      .map(({ path }) => path)
      .join('\0');
  for (const { old, now } of pairing.gaps()) {
    const [i, j] = [old[0], now[0]];
    const isAlone = j + 1 === newSteps.length ? i + 1 === oldSteps.length : pairing.oldOf[j + 1] === i + 1;
    if (isAlone && (oldSteps[i].message === newSteps[j].message || pathsOf(oldSteps[i]) === pathsOf(newSteps[j])))
      pairing.pair(i, j);
  }
}

/** Takes unpaired neighbours into a pair for as long as that makes its two sides more alike. */
function absorb(
  pair: Pair,
  old: readonly Step[],
  now: readonly Step[],
  taken: { old: Set<number>; now: Set<number> },
): void {
  const tokens = (steps: readonly Step[], span: readonly number[]): Set<string> =>
    tokensOf(changesBetween(steps[span[0]].parent, steps[span.at(-1)!].tree));
  const likeness = (sides: Pick<Pair, 'old' | 'now'>): number =>
    overlapOf(tokens(old, sides.old), tokens(now, sides.now)).ofBoth;
  let best: number | undefined;
  for (const side of ['old', 'now'] as const) {
    for (const direction of [1, -1]) {
      const next = (): number => (direction > 0 ? pair[side].at(-1)! : pair[side][0]) + direction;
      while (next() in { old, now }[side] && !taken[side].has(next())) {
        best ??= likeness(pair);
        const wider = likeness({ ...pair, [side]: [...pair[side], next()].sort((a, b) => a - b) });
        if (wider <= best) break;
        best = wider;
        taken[side].add(next());
        pair[side][direction > 0 ? 'push' : 'unshift'](next());
      }
    }
  }
}

/** In the order of the new steps. A step that is in no pair was dropped or added. */
export function pairSteps(old: readonly Step[], now: readonly Step[], findsGroups = true): Pair[] {
  if (old.length === now.length && commonStart(old, now, sameCommit) === old.length)
    return old.map((_, i) => ({ old: [i], now: [i], main: i }));
  const pairing = new Pairing(old, now);
  const byKey = (key: (step: Step) => string | undefined, unique = false): void => pairing.byKey(key, key, unique);
  byKey((step) => step.commit);
  byKey((step) => `${step.message}\0${step.parent.id}${step.tree.id}`);
  byKey((step) => `${step.message}\0${signatureOf(changesOf(step))}`);
  byKey((step) => signatureOf(changesOf(step)) || undefined);
  byKey((step) => step.message, true);
  pairAlike(pairing, old, now);
  pairInPlace(pairing, old, now);
  const pairs = pairing.oldOf.flatMap((i, j) => (i === undefined ? [] : { old: [i], now: [j], main: j }));
  const taken = { old: pairing.takenOld, now: new Set(pairs.map(({ main }) => main)) };
  if (findsGroups) for (const pair of pairs) absorb(pair, old, now, taken);
  return pairs;
}
