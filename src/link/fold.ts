import { changesBetween } from '../model/changes.js';
import type { Piece, SourceStep } from '../model/link.js';
import { changesOf } from '../model/step.js';
import { chained } from '../model/target.js';
import { keptLines } from '../text/line-diff.js';
import { fineHunks } from '../text/word-merge.js';
import { readCode, wordsIn } from '../text/words.js';
import { renamedLines, renamedWords } from './carry/renames.js';
import { linesOf, textFileAt } from './file-text.js';
import { Timeline } from './timeline.js';

// New commits at the tip of a linked guide's repo: which of them change shown lines, and how a correction is folded.

/**
 * The steps as the guide shows them: each folded commit's change stands in the steps that wrote those lines.
 * `folded` gives for each such commit the earliest step that it may correct. The repo itself stays as it is.
 */
export function withFolded(steps: readonly SourceStep[], folded: ReadonlyMap<number, number>): readonly SourceStep[] {
  if (folded.size === 0) return steps;
  const timeline = new Timeline(steps.map(({ tree }) => tree));
  const { trees } = timeline;
  for (const [fix, earliest] of [...folded].filter(([at]) => at > 0).sort(([a], [b]) => a - b)) {
    for (const [from, to] of timeline.renamesAt(fix))
      for (let at = fix - 1; at >= 0 && trees[at].leaf(from) && !trees[at].get(to); at--)
        trees[at] = trees[at].set(to, trees[at].leaf(from)).set(from, undefined);
    const renamed = new Map<string, Map<string, string>>();
    const revisions = changesBetween(trees[fix - 1], trees[fix]).flatMap(({ path }) => {
      const [old, now] = [fix - 1, fix].map((at) => timeline.linesAt(at, path));
      if (!old || !now) return [];
      const words = new Set(wordsIn(readCode(now)));
      renamed.set(
        path,
        renamedWords([[old, now]], (word) => words.has(word)),
      );
      return fineHunks(old, now).map((hunk) => timeline.origin(fix - 1, path, hunk, earliest));
    });
    for (const revision of revisions.map((edit) => timeline.revisionOf(edit)))
      if (timeline.apply(revision)) timeline.spread(revision, fix - 1);
    // Lines that a later step has rewritten get no edit, but still need a new name.
    for (const [path, renames] of renamed)
      for (let at = earliest; at < fix; at++) {
        const lines = renames.size > 0 ? timeline.linesAt(at, path) : undefined;
        if (lines) timeline.write(at, path, renamedLines(lines, renames));
      }
  }
  return chained(
    steps[0].parent,
    steps.map((step, at) => ({ ...step, tree: trees[at] })),
  );
}

/** Whether the step changes a line of the piece that is still there before it, or puts lines between two. */
export function changesShownLines(steps: readonly SourceStep[], at: number, piece: Piece): boolean {
  const { path } = piece;
  if (piece.side === 'old' || piece.step >= at || !changesOf(steps[at]).some((change) => change.path === path))
    return false;
  let blob = textFileAt(steps[piece.step].tree, path)!;
  let isShown = linesOf(blob).map((_, line) => line >= piece.line && line < piece.line + piece.lines.length);
  for (const { tree } of steps.slice(piece.step + 1, at)) {
    const next = textFileAt(tree, path);
    if (!next) return false;
    if (next.id !== blob.id)
      isShown = keptLines(linesOf(blob), linesOf(next)).map((old) => isShown[old ?? -1] ?? false);
    blob = next;
  }
  const [old, now] = [linesOf(blob), textFileAt(steps[at].tree, path)];
  return fineHunks(old, now ? linesOf(now) : []).some(({ start, end, lines }) =>
    start === end
      ? isShown[start - 1] && isShown[start] && lines.join('').trim() !== ''
      : old.slice(start, end).some((line, i) => isShown[start + i] && line.trim() !== ''),
  );
}

/** Whether the piece shows what the step has made. It may be linked to a later step that has those lines too. */
export function showsResult(steps: readonly SourceStep[], at: number, piece: Piece): boolean {
  if (piece.side === 'old' || piece.step <= at) return piece.side === 'new' && piece.step === at;
  const [old, now, shown] = [steps[at].parent, steps[at].tree]
    .map((tree) => textFileAt(tree, piece.path))
    .map((blob) => (blob ? linesOf(blob) : []))
    .concat([[...piece.lines]])
    .map((lines) => new Set(readCode(lines).map(({ key }) => key)));
  return [...shown].some((key) => now.has(key) && !old.has(key));
}
