import { renamesIn } from '../merge/likeness.js';
import { Blob } from '../model/blob.js';
import { changesBetween } from '../model/changes.js';
import type { Tree } from '../model/tree.js';
import { applyHunks, type Hunk, keptLines } from '../text/line-diff.js';
import { indentOf, sameLines } from '../text/lines.js';
import { fineHunks, mergeLines } from '../text/word-merge.js';
import { readCode, wordsIn } from '../text/words.js';
import { linesOf, textFileAt, textWith } from './file-text.js';

/** One version of a file, and what it should be. */
export interface Revision {
  readonly step: number;
  readonly path: string;
  readonly from: readonly string[];
  readonly to: readonly string[];
}

/** Hunks of one version of a file, in order. */
export interface StepEdit {
  readonly step: number;
  readonly path: string;
  readonly hunks: readonly Omit<Hunk, 'newStart'>[];
}

/** The trees of all steps, while edits are taken back to where they belong and merged forward from there. */
export class Timeline {
  readonly trees: Tree[];
  private readonly kept = new Map<readonly string[], { old: readonly string[]; lines: (number | undefined)[] }>();
  private readonly renames = new Map<number, Map<string, string>>();

  constructor(trees: readonly Tree[]) {
    this.trees = [...trees];
  }

  linesAt(step: number, path: string): readonly string[] | undefined {
    const blob = textFileAt(this.trees[step], path);
    return blob && linesOf(blob);
  }

  write(step: number, path: string, lines: readonly string[]): void {
    const leaf = this.trees[step].leaf(path)!;
    const text = textWith(leaf.blob, lines);
    if (text !== leaf.blob.text) this.trees[step] = this.trees[step].set(path, { ...leaf, blob: Blob.of(text) });
  }

  /** Old path to new path, for the files that a step renames. */
  renamesAt(step: number): Map<string, string> {
    if (!this.renames.has(step))
      this.renames.set(step, renamesIn(changesBetween(this.trees[step - 1], this.trees[step])));
    return this.renames.get(step)!;
  }

  /**
   * The hunk as an edit of the step that wrote its lines, or for new lines, the step that made their neighbours adjacent.
   * It goes back no further than `earliest`, nor to a version that lacks one of the words in `needs`.
   */
  origin(step: number, path: string, hunk: Hunk, earliest = 0, needs: readonly string[] = []): StepEdit {
    let [at, name, { start }, lines] = [step, path, hunk, this.linesAt(step, path)!];
    const length = hunk.end - hunk.start;
    for (; at > earliest; at--) {
      const earlier = this.trees[at - 1].leaf(name) ? name : [...this.renamesAt(at)].find(([, to]) => to === name)?.[0];
      if (earlier === undefined) break;
      if (this.trees[at - 1].leaf(earlier)!.blob.id !== this.trees[at].leaf(name)!.blob.id) {
        const old = this.linesAt(at - 1, earlier) ?? [];
        const [first, end] = length > 0 ? [start, start + length] : [Math.max(start - 1, 0), start + 1];
        const kept = this.keptBetween(old, lines).slice(first, end);
        const words = new Set(needs.length > 0 ? wordsIn(readCode(old)) : []);
        if (
          kept.length === 0 ||
          !kept.every((line, i) => line !== undefined && line === kept[0]! + i) ||
          !needs.every((word) => words.has(word))
        )
          break;
        [start, lines] = [start + kept[0]! - first, old];
      }
      name = earlier;
    }
    return { step: at, path: name, hunks: [{ start, end: start + length, lines: hunk.lines }] };
  }

  revisionOf({ step, path, hunks }: StepEdit): Revision {
    const from = this.linesAt(step, path)!;
    return { step, path, from, to: applyHunks(from, hunks) };
  }

  private keptBetween(old: readonly string[], now: readonly string[]): (number | undefined)[] {
    if (this.kept.get(now)?.old !== old) this.kept.set(now, { old, lines: keptLines(old, now) });
    return this.kept.get(now)!.lines;
  }

  /** Makes the edit in its step, and says whether no earlier edit there had changed the same words. */
  apply({ step, path, from, to }: Revision): boolean {
    let isClean = true;
    this.write(
      step,
      path,
      mergeLines(from, to, this.linesAt(step, path)!, ({ theirs }) => ((isClean = false), theirs)),
    );
    return isClean;
  }

  /** Merges an edit into the steps after its own, up to `last`. Gives the step that rewrites or removes its lines, if one does. */
  spread(revision: Revision, last = this.trees.length - 1): number | undefined {
    let { path, from, to } = revision;
    let stoppedAt: number | undefined;
    let previous: [before: Blob, after: Blob] | undefined;
    for (let step = revision.step + 1; step <= last && !sameLines(from, to); step++) {
      if (!this.trees[step].leaf(path)) path = this.renamesAt(step).get(path) ?? path;
      const leaf = this.trees[step].leaf(path);
      if (leaf && previous && (leaf.blob === previous[0] || leaf.blob.id === previous[0].id)) {
        this.trees[step] = this.trees[step].set(path, { ...leaf, blob: previous[1] });
        continue;
      }
      const current = this.linesAt(step, path);
      const lost: { base: readonly string[]; ours: readonly string[] }[] = [];
      const merged = mergeLines(from, to, current ?? [], ({ base, ours, theirs }) => {
        // Lines that both put in at one place all belong there.
        if (base.length === 0) return theirs.join('\n').includes(ours.join('\n')) ? theirs : [...ours, ...theirs];
        lost.push({ base, ours });
        return theirs;
      });
      if (current) this.write(step, path, merged);
      const moved = lost.flatMap(({ base, ours }) => this.movedLines(step, base, ours));
      if (moved.includes(undefined) || (!current && moved.length === 0)) stoppedAt ??= step;
      for (const again of moved.filter((found) => found !== undefined)) {
        this.apply(again);
        const stop = this.spread(again, last);
        stoppedAt ??= stop;
      }
      if (!current) break;
      [from, to, previous] = [
        current,
        [...merged],
        moved.length > 0 ? undefined : [leaf!.blob, this.trees[step].leaf(path)!.blob],
      ];
    }
    return stoppedAt;
  }

  /** For each edited line that a step takes away: the same edit where the step puts that line, if it only moves it. */
  private movedLines(step: number, base: readonly string[], edited: readonly string[]): (Revision | undefined)[] {
    const paths = changesBetween(this.trees[step - 1], this.trees[step]).map(({ path }) => path);
    return fineHunks(base, edited).map(({ start, end, lines }) => {
      const sought = base.slice(start, end).map((line) => line.trim());
      const places = paths.flatMap((path) => {
        const from = this.linesAt(step, path) ?? [];
        const kept = this.keptBetween(this.linesAt(step - 1, path) ?? [], from);
        const isThere = (at: number): boolean =>
          kept[at] === undefined && sought.every((line, i) => from[at + i]?.trim() === line);
        return [...from.keys()].filter(isThere).map((at) => ({ path, from, at }));
      });
      if (places.length !== 1 || wordsIn(readCode(sought)).length < 2) return undefined;
      const [{ path, from, at }] = places;
      const moved = lines.map((line) => line.replace(indentOf(base[start]), indentOf(from[at])));
      return { step, path, from, to: from.toSpliced(at, sought.length, ...moved) };
    });
  }
}
