import type { Blob } from '../model/blob.js';
import type { Change } from '../model/changes.js';
import { LIKENESS } from '../model/likeness.js';
import { cached } from '../model/memo.js';
import { type Leaf, MODE, sameLeaf } from '../model/tree.js';

const knownLines = new WeakMap<Blob, ReadonlySet<string>>();
const NONE: ReadonlySet<string> = new Set();

/** A file's distinct lines. What is binary or missing counts as one line, its id. */
export function linesIn(leaf: Leaf | undefined): ReadonlySet<string> {
  if (!leaf) return NONE;
  const { blob, mode } = leaf;
  return cached(knownLines, blob, () => {
    const text = mode === MODE.submodule ? undefined : blob.textAtHand;
    return new Set((text?.split('\n').map((line) => line.trim()) ?? [blob.id]).filter(Boolean));
  });
}

function shared(a: ReadonlySet<string>, b: ReadonlySet<string>): number {
  let count = 0;
  for (const item of a) if (b.has(item)) count++;
  return count;
}

/** How many lines only one of two files has; 0 only where they are the same. */
export function distanceBetween(a: Leaf | undefined, b: Leaf | undefined): number {
  if (sameLeaf(a, b)) return 0;
  const [x, y] = [linesIn(a), linesIn(b)];
  return 1 + x.size + y.size - 2 * shared(x, y);
}

/** The paths and the added and removed lines of a change, which a rebase leaves as they are. */
export function tokensOf(changes: readonly Change[]): Set<string> {
  const tokens = new Set<string>();
  for (const { path, before, after } of changes) {
    const [old, now] = [linesIn(before), linesIn(after)];
    tokens.add(`@${path}`);
    for (const line of old) if (!now.has(line)) tokens.add(`-${line}`);
    for (const line of now) if (!old.has(line)) tokens.add(`+${line}`);
  }
  return tokens;
}

/** From 0 to 1: the share of all tokens that both have, and the share of the smaller set. */
export function overlapOf(a: ReadonlySet<string>, b: ReadonlySet<string>): { ofBoth: number; ofSmaller: number } {
  const count = a.size < b.size ? shared(a, b) : shared(b, a);
  return { ofBoth: count / (a.size + b.size - count || 1), ofSmaller: count / (Math.min(a.size, b.size) || 1) };
}

const MOST_RENAME_PAIRS = 40_000;

/** Old path to new path, for removed files that an added file continues. */
export function renamesIn(changes: readonly Change[]): Map<string, string> {
  const renames = new Map<string, string>();
  const gone = changes.filter(({ after }) => !after);
  const fresh = new Set(gone.length > 0 ? changes.filter(({ before }) => !before) : []);
  const scores = [
    (a: Leaf, b: Leaf): number => Number(a.blob.id === b.blob.id),
    (a: Leaf, b: Leaf): number =>
      gone.length * fresh.size > MOST_RENAME_PAIRS ? 0 : overlapOf(linesIn(a), linesIn(b)).ofBoth,
  ];
  for (const score of scores) {
    for (const { path, before } of gone.filter((change) => !renames.has(change.path))) {
      let best: { change: Change; likeness: number } | undefined;
      for (const change of fresh) {
        const isSameKind = change.after!.mode.slice(0, 3) === before!.mode.slice(0, 3);
        const sameName = change.path.split('/').at(-1) === path.split('/').at(-1) ? 0.01 : 0;
        const likeness = isSameKind ? score(before!, change.after!) + sameName : 0;
        if (likeness > (best?.likeness ?? LIKENESS.renamedFile)) best = { change, likeness };
      }
      if (best && fresh.delete(best.change)) renames.set(path, best.change.path);
    }
  }
  return renames;
}
