import { groupBy } from './groups.js';

type KeyOf<T> = (item: T) => string | undefined;

/** Finds which of the new items continue which of the old ones. Each method pairs only what earlier calls have left. */
export class Pairing<Old, New = Old> {
  /** For each new item, the index of its old one. */
  readonly oldOf: (number | undefined)[];
  readonly takenOld = new Set<number>();

  constructor(
    private readonly old: readonly Old[],
    private readonly now: readonly New[],
  ) {
    this.oldOf = now.map(() => undefined);
  }

  pair(old: number | undefined, now: number): void {
    if (old === undefined || this.takenOld.has(old) || this.oldOf[now] !== undefined) return;
    this.takenOld.add((this.oldOf[now] = old));
  }

  unpaired(): { old: number[]; now: number[] } {
    return {
      old: [...this.old.keys()].filter((at) => !this.takenOld.has(at)),
      now: [...this.now.keys()].filter((at) => this.oldOf[at] === undefined),
    };
  }

  /** Items with the same key pair in order. With `unique`, they do so only if each side has that key once. */
  byKey(oldKey: KeyOf<Old>, newKey: KeyOf<New>, unique = true): void {
    const { old, now } = this.unpaired();
    if (old.length === 0 || now.length === 0) return;
    const candidates = groupBy(old, (at) => oldKey(this.old[at]));
    for (const [key, own] of groupBy(now, (at) => newKey(this.now[at]))) {
      const others = candidates.get(key) ?? [];
      if (!unique || (others.length === 1 && own.length === 1)) own.forEach((at, i) => this.pair(others[i], at));
    }
  }

  /** The best scores pair first. Of equal ones, the least distance wins. */
  byScore(scores: readonly { old: number; now: number; score: number; distance: number }[], least: number): void {
    const good = scores.filter(({ score }) => score >= least);
    for (const { old, now } of good.sort((a, b) => b.score - a.score || a.distance - b.distance)) this.pair(old, now);
  }

  /** The unpaired items, in groups that follow the same pair. */
  gaps(): { old: number[]; now: number[] }[] {
    const gaps: { old: number[]; now: number[] }[] = [];
    for (const at of this.unpaired().now) {
      if (gaps.at(-1)?.now.at(-1) !== at - 1) {
        const old: number[] = [];
        for (let next = (this.oldOf[at - 1] ?? -1) + 1; next in this.old && !this.takenOld.has(next);) old.push(next++);
        gaps.push({ old, now: [] });
      }
      gaps.at(-1)!.now.push(at);
    }
    return gaps;
  }
}
