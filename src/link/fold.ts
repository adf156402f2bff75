import { changesBetween } from '../model/changes.js';
import type { Piece, SourceStep } from '../model/link.js';
import { changesOf } from '../model/step.js';
import { chained } from '../model/target.js';
import { isBlank } from '../text/lines.js';
import { fineHunks } from '../code/word-merge.js';
import { readCode, wordsIn } from '../code/tokens.js';
import { renamedLines, renamedWords } from './carry/renames.js';
import { codeOf, gistOf, linesOf, textFileAt } from './file-text.js';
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
      return fineHunks(old, now).flatMap((hunk) => timeline.origin(fix - 1, path, hunk, earliest));
    });
    for (const [revision, last] of revisions.map((edit) => [timeline.revisionOf(edit), edit.latest] as const))
      if (timeline.apply(revision)) timeline.spread(revision, last ?? fix - 1);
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

/** What a step does to the lines that earlier pieces show. */
export class StepChanges {
  private readonly timeline: Timeline;
  /** Each line that the step changes, and each place where it adds some, in the files of the step before. */
  private readonly changes: {
    path: string;
    start: number;
    end: number;
    lines: readonly string[];
    gist: string;
    words: number;
  }[];

  constructor(
    private readonly steps: readonly SourceStep[],
    private readonly at: number,
  ) {
    this.timeline = new Timeline(steps.map(({ tree }) => tree));
    this.changes = (at > 0 ? changesOf(steps[at]) : []).flatMap(({ path }) => {
      const old = textFileAt(steps[at - 1].tree, path);
      if (!old) return [];
      return fineHunks(linesOf(old), this.timeline.linesAt(at, path) ?? []).flatMap(({ start, end, lines }) => {
        if (start === end)
          return lines.every(isBlank)
            ? []
            : { path, start, end, lines, gist: gistOf(codeOf(old).slice(start - 1, start)), words: 0 };
        return codeOf(old)
          .slice(start, end)
          .map((line, i) => ({
            ...{ path, start: start + i, end: start + i + 1, lines: end - start === 1 ? lines : [] },
            ...{ gist: gistOf([line]), words: line.wordCount },
          }))
          .filter(({ gist }) => gist !== '');
      });
    });
  }

  /** Whether it changes a line that can be traced back to the piece, or puts lines between two. */
  reaches(piece: Piece): boolean {
    if (piece.side === 'old' || piece.step >= this.at) return false;
    const [first, last, shown] = [piece.line, piece.line + piece.lines.length, gistOf(readCode(piece.lines))];
    // Tracing costs a comparison for each version, so it is done only for what may be in the piece.
    return this.changes
      .filter(({ path, gist }) => path === piece.path || shown.includes(gist))
      .some((change) => {
        const {
          step,
          path,
          hunks: [{ start, end }],
        } = this.timeline.origin(this.at - 1, change.path, change, piece.step).at(-1)!;
        return step === piece.step && path === piece.path && start < last && end > first;
      });
  }

  /** A line of the piece that has the code of a line which the step changes, and which the piece's file then lacks. */
  lookalikeIn({ side, step, path, lines }: Piece): string | undefined {
    if (side === 'old' || step >= this.at) return undefined;
    const blob = textFileAt(this.steps[this.at].tree, path);
    const remains = (gist: string): boolean =>
      blob !== undefined && codeOf(blob).some((line) => gistOf([line]) === gist);
    return readCode(lines).find((line) => {
      const own = gistOf([line]);
      return this.changes.some(
        ({ gist, words, path: changed }) =>
          words > 1 && (changed === path ? own.includes(gist) : own === gist) && !remains(gist) && !remains(own),
      );
    })?.text;
  }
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
