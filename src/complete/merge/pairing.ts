import { changesBetween } from '../../model/changes.js';
import { groupBy } from '../../model/groups.js';
import { changesOf, commonStart, sameCommit, type Step } from '../../model/step.js';
import { overlapOf, tokensOf } from '../../text/likeness.js';

/** Neighbouring old steps and the neighbouring new steps that they became. Several old is a squash; several new, a split. */
export interface Pair {
  readonly old: number[];
  readonly now: number[];
  /** The new step that was recognised first, and so keeps the section. */
  readonly main: number;
}

const ENOUGH_LIKENESS = 0.35;
/** Among many unpaired steps, only those this near in order are compared. */
const REACH = 100;

function signatureOf(step: Step): string {
  return changesOf(step)
    .map(({ path, before, after }) => `${path}\0${before?.blob.id}${after?.mode}${after?.blob.id}`)
    .join('\0');
}

class Matching {
  readonly oldOf = new Map<number, number>();
  readonly nowOf = new Map<number, number>();

  constructor(
    private readonly old: readonly Step[],
    private readonly now: readonly Step[],
  ) {}

  /** Steps with the same key pair in order; where `unique`, only if the key is had once on each side. */
  byKey(key: (step: Step) => string | undefined, unique = false): void {
    const [old, now] = this.unpaired();
    if (old.length === 0 || now.length === 0) return;
    const candidates = groupBy(old, (i) => key(this.old[i]));
    for (const [found, indices] of groupBy(now, (j) => key(this.now[j]))) {
      const others = candidates.get(found) ?? [];
      if (!unique || (others.length === 1 && indices.length === 1))
        indices.slice(0, others.length).forEach((j, n) => this.link(others[n], j));
    }
  }

  byLikeness(): void {
    const [old, now] = this.unpaired();
    if (old.length === 0 || now.length === 0) return;
    const tokens = old.map((i) => tokensOf(changesOf(this.old[i])));
    const candidates = now.flatMap((j, rank) => {
      const own = tokensOf(changesOf(this.now[j]));
      const first = Math.max(Math.round((rank * old.length) / now.length) - REACH, 0);
      return old.slice(first, first + 2 * REACH).flatMap((i, n) => {
        const { ofBoth, ofSmaller } = overlapOf(tokens[first + n], own);
        const bonus = this.old[i].message === this.now[j].message ? 0.3 : 0;
        const score = Math.max(ofBoth, ofSmaller > 0.7 ? ofSmaller / 2 : 0) + bonus;
        return score >= ENOUGH_LIKENESS ? [{ i, j, score: score - Math.abs(i - j) * 1e-6 }] : [];
      });
    });
    for (const { i, j } of candidates.sort((a, b) => b.score - a.score)) this.link(i, j);
  }

  /** One step in the place of one other, on the same files or with the same message, is that step rewritten. */
  byPlace(): void {
    for (const j of this.unpaired()[1]) {
      const i = j === 0 ? 0 : (this.oldOf.get(j - 1) ?? -2) + 1;
      const isAlone =
        i >= 0 &&
        i < this.old.length &&
        (j + 1 === this.now.length ? i + 1 === this.old.length : this.oldOf.get(j + 1) === i + 1);
      if (!isAlone) continue;
      const [oldPaths, newPaths] = [this.old[i], this.now[j]].map((step) =>
        changesOf(step)
          .map(({ path }) => path)
          .join('\0'),
      );
      if (this.old[i].message === this.now[j].message || oldPaths === newPaths) this.link(i, j);
    }
  }

  private link(i: number, j: number): void {
    if (this.nowOf.has(i) || this.oldOf.has(j)) return;
    this.nowOf.set(i, j);
    this.oldOf.set(j, i);
  }

  private unpaired(): [number[], number[]] {
    return [
      [...this.old.keys()].filter((i) => !this.nowOf.has(i)),
      [...this.now.keys()].filter((j) => !this.oldOf.has(j)),
    ];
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
  const matching = new Matching(old, now);
  matching.byKey((step) => step.commit);
  matching.byKey((step) => `${step.message}\0${step.parent.id}${step.tree.id}`);
  matching.byKey((step) => `${step.message}\0${signatureOf(step)}`);
  matching.byKey((step) => signatureOf(step) || undefined);
  matching.byKey((step) => step.message, true);
  matching.byLikeness();
  matching.byPlace();
  const pairs = [...matching.oldOf].sort(([a], [b]) => a - b).map(([j, i]) => ({ old: [i], now: [j], main: j }));
  const taken = { old: new Set(matching.nowOf.keys()), now: new Set(matching.oldOf.keys()) };
  if (findsGroups) for (const pair of pairs) absorb(pair, old, now, taken);
  return pairs;
}
