import { changesBetween } from '../../model/changes.js';
import { cached, memoized } from '../../model/memo.js';
import { isTree, type Leaf, Tree } from '../../model/tree.js';
import type { ReaderStep } from '../../project/results/reader-steps.js';
import { type Counts, countsOf, countUnshared, tokenCounts, totalOf } from '../../text/line-likeness.js';
import { bareLines } from '../../text/lines.js';
import { isText, type Mismatch, type ReaderFolder, sameContent } from './reader-folder.js';

/** How a folder stands against one step. */
export interface Match {
  readonly step: ReaderStep;
  readonly mismatches: readonly Mismatch[];
  /** For a missing file: the extra file that has its content. */
  readonly misplaced: ReadonlyMap<Mismatch, Mismatch>;
}

/** A binary file or a symlink weighs as much as this many words. */
const OPAQUE_WEIGHT = 10;
/** Lines only settle a tie of words, as between two steps that differ in their indentation. */
const LINE_WEIGHT = 0.01;
/** With more pairs of a missing and an extra file, such as a build's output gives, none is read to look for a move. */
const MOST_PAIRS = 2000;

function misplacedIn(mismatches: readonly Mismatch[], isSame: (a: Leaf, b: Leaf) => boolean): Map<Mismatch, Mismatch> {
  const missing = mismatches.filter(({ found }) => !found);
  const extra = new Set(mismatches.filter(({ expected }) => !expected));
  const pairs = new Map<Mismatch, Mismatch>();
  for (const one of missing.length * extra.size > MOST_PAIRS ? [] : missing) {
    const copy = one.expected!.blob.bytes.length > 0 && [...extra].find(({ found }) => isSame(one.expected!, found!));
    if (copy && extra.delete(copy)) pairs.set(one, copy);
  }
  return pairs;
}

/** Measures by words, so that a line with a slip in it is nearer to the step that adds it than to the one before. */
class Scales {
  private readonly known = new Map<string, number>();
  /** Only the folder's counts are kept: they meet every version of the file. */
  private readonly countsInFound = memoized(countsIn, new WeakMap());

  /** With no `found`, the weight of the whole file. */
  distance(leaf: Leaf, found?: Leaf): number {
    if (!isText(leaf) || (found && !isText(found))) return found ? OPAQUE_WEIGHT / 2 : OPAQUE_WEIGHT;
    return cached(this.known, leaf.blob.id + (found?.blob.id ?? ''), () => {
      if (!found) return totalOf(countsIn(leaf).words) + 1;
      const [a, b] = [countsIn(leaf), this.countsInFound(found)];
      return countUnshared(a.words, b.words) + LINE_WEIGHT * countUnshared(a.lines, b.lines) + LINE_WEIGHT;
    });
  }
}

function countsIn({ blob }: Leaf): { words: Counts; lines: Counts } {
  return { words: tokenCounts(blob.text), lines: countsOf(bareLines(blob.text)) };
}

/** Among steps that the folder equals: the one with more files, or more that agree to the byte and the mode, is nearer. */
function exactness(step: Tree, folder: Tree): number {
  let sum = 0;
  for (const [path, { mode, blob }] of step.leaves()) {
    const node = folder.get(path);
    sum += node && !isTree(node) && node.mode === mode && node.blob.id === blob.id ? 2 : 1;
  }
  return sum;
}

/** The step that the folder is nearest to, and the others that it equals. Of two that are as near, the earlier wins. */
export function findNearest(
  folder: ReaderFolder,
  steps: readonly ReaderStep[],
): { nearest: Match; alsoEquals: number[] } {
  const scales = new Scales();
  const paths = new Set(
    steps.flatMap(({ tree }, at) => changesBetween(steps[at - 1]?.tree ?? Tree.EMPTY, tree).map(({ path }) => path)),
  );
  const isSame = (a: Leaf, b: Leaf): boolean =>
    a.blob.id === b.blob.id || (scales.distance(a) === scales.distance(b) && sameContent(a, b));
  const equal: number[] = [];
  let best: (Match & { rank: number[] }) | undefined;
  for (const step of steps) {
    const mismatches = folder.mismatchesWith(step.tree);
    const misplaced = misplacedIn(mismatches, isSame);
    let distance = 0;
    for (const mismatch of mismatches) {
      const { path, expected, found } = mismatch;
      // A file that no step has would weigh the same against each, so it is not read.
      if (!expected) distance += paths.has(path) ? scales.distance(found!) : 0;
      else distance += misplaced.has(mismatch) ? 1 - scales.distance(expected) : scales.distance(expected, found);
    }
    if (mismatches.length === 0) equal.push(step.number);
    const rank =
      mismatches.length === 0 ? [0, -exactness(step.tree, folder.tree), 0] : [1, distance, mismatches.length];
    const lead = best && rank.map((value, i) => value - best!.rank[i]).find((gap) => gap !== 0);
    if (!best || (lead ?? 0) < 0) best = { step, mismatches, misplaced, rank };
  }
  return { nearest: best!, alsoEquals: equal.filter((number) => number !== best!.step.number) };
}
