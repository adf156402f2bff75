import { depthOf } from '../code/brackets.js';
import { codeAt, codeOf, linesOf, modeAt, textFileAt, withoutStyle } from '../code/file-text.js';
import type { Mode } from '../code/lexer.js';
import { type CodeLine, GUESS, modeOf, readCode, wordsIn } from '../code/tokens.js';
import { fineHunks } from '../code/word-merge.js';
import { changesBetween } from '../model/changes.js';
import type { Piece, SourceStep } from '../model/link.js';
import { changesOf } from '../model/step.js';
import { chained } from '../model/target.js';
import type { Hunk } from '../text/line-diff.js';
import { isBlank } from '../text/lines.js';
import { renamedLines, renamedWords } from './carry/renames.js';
import { type OwnedEdit, spreadEdits } from './spread/spread.js';
import { type FileHunk, Timeline } from './timeline.js';

// New commits at the tip of a linked guide's repo: which of them change shown lines, and how a correction is folded.

/** The hunks in groups that make no sense apart: the ends of a bracket, of a move, and a new head with what goes under it. */
function unitsOf(file: readonly CodeLine[], hunks: readonly Hunk[], mode: Mode): Hunk[][] {
  const sides = hunks.map(({ start, end, lines }) => [
    file.slice(start, end),
    readCode(lines, file[start]?.mode ?? mode),
  ]);
  const isShifted = ([old, now]: CodeLine[][]): boolean => old.length > 0 && withoutStyle(old) === withoutStyle(now);
  const moves = (from: CodeLine[][], to: CodeLine[][]): boolean =>
    from[0].some(
      ({ key, wordCount }) =>
        wordCount > 1 && !from[1].some((line) => line.key === key) && to[1].some((line) => line.key === key),
    );
  const units: Hunk[][] = [];
  let [open, tiedUpTo] = [0, -1];
  hunks.forEach((hunk, at) => {
    const touches = hunks[at - 1]?.end === hunk.start && (isShifted(sides[at - 1]) || isShifted(sides[at]));
    if (open === 0 && at > tiedUpTo && !touches) units.push([]);
    units.at(-1)!.push(hunk);
    open += depthOf(sides[at][1]).change - depthOf(sides[at][0]).change;
    const lastTied = sides.findLastIndex((other) => moves(sides[at], other) || moves(other, sides[at]));
    tiedUpTo = Math.max(tiedUpTo, lastTied);
  });
  return units;
}

/** Each hunk goes to the step that wrote its lines, and those of one unit to the latest such step. */
function tracedBack(
  timeline: Timeline,
  step: number,
  path: string,
  hunks: readonly Hunk[],
  earliest: number,
): OwnedEdit<Hunk>[] {
  const units = unitsOf(codeAt(timeline.trees[step], path), hunks, modeOf(path));
  return units.flatMap((unit) => {
    const from = (first: number): ReturnType<Timeline['origin']>[] =>
      unit.map((hunk) => timeline.origin(step, path, hunk, first));
    const edits = from(unit.length > 1 ? Math.max(...from(earliest).map((own) => own.at(-1)!.step)) : earliest);
    return edits.flat().map((edit) => ({ ...edit, owner: unit[0] }));
  });
}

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
    const edits = changesBetween(trees[fix - 1], trees[fix]).flatMap(({ path }) => {
      const [old, now] = [fix - 1, fix].map((at) => timeline.linesAt(at, path));
      if (!old || !now) return [];
      const words = new Set(wordsIn(codeAt(trees[fix], path)));
      const renames = renamedWords([[old, now]], (word) => words.has(word));
      renamed.set(path, renames);
      return tracedBack(timeline, fix - 1, path, fineHunks(old, now), earliest);
    });
    // Every command folds anew, a check too, so no parser is asked here. It checks what is written to a block or a file.
    spreadEdits(trees.slice(0, fix), edits).trees.forEach((tree, at) => (trees[at] = tree));
    // Lines that a later step has rewritten get no edit, but still need a new name.
    for (const [path, renames] of renamed)
      for (let at = earliest; at < fix; at++) {
        const lines = renames.size > 0 ? timeline.linesAt(at, path) : undefined;
        if (lines) timeline.write(at, path, renamedLines(lines, renames));
      }
  }
  const corrected = steps.map((step, at) => ({ ...step, tree: trees[at] }));
  return chained(steps[0].parent, corrected);
}

/** What a step does to the lines that earlier pieces show. */
export class StepChanges {
  private readonly timeline: Timeline;
  /** Each line that the step changes, and each place where it adds some, in the files of the step before. */
  private readonly changes: (FileHunk & { bareCode: string; words: number })[];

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
            : { path, start, end, lines, bareCode: withoutStyle(codeOf(old, path).slice(start - 1, start)), words: 0 };
        return codeOf(old, path)
          .slice(start, end)
          .map((line, i) => ({
            ...{ path, start: start + i, end: start + i + 1, lines: end - start === 1 ? lines : [] },
            ...{ bareCode: withoutStyle([line]), words: line.wordCount },
          }))
          .filter(({ bareCode }) => bareCode !== '');
      });
    });
  }

  /** Whether it changes a line that can be traced back to the piece, or puts lines between two. */
  reaches(piece: Piece): boolean {
    if (piece.side === 'old' || piece.step >= this.at) return false;
    const [first, last] = [piece.line, piece.line + piece.lines.length];
    const shown = withoutStyle(readCode(piece.lines, modeAt(piece, this.steps)));
    // Tracing costs a comparison for each version, so it is done only for what may be in the piece.
    return this.changes
      .filter(({ path, bareCode }) => path === piece.path || shown.includes(bareCode))
      .some((change) => {
        const { step, path, hunks } = this.timeline.origin(this.at - 1, change.path, change, piece.step).at(-1)!;
        return step === piece.step && path === piece.path && hunks[0].start < last && hunks[0].end > first;
      });
  }

  /** A line of the piece that has the code of a line which the step changes, and which the piece's file then lacks. */
  lookalikeIn({ side, step, path, lines }: Piece): string | undefined {
    if (side === 'old' || step >= this.at) return undefined;
    const remains = (bareCode: string): boolean =>
      codeAt(this.steps[this.at].tree, path).some((line) => withoutStyle([line]) === bareCode);
    return readCode(lines, modeOf(path)).find((line) => {
      const own = withoutStyle([line]);
      return this.changes.some(
        ({ bareCode, words, path: changed }) =>
          words > 1 &&
          (changed === path ? own.includes(bareCode) : own === bareCode) &&
          !remains(bareCode) &&
          !remains(own),
      );
    })?.text;
  }
}

/** Whether the piece shows what the step has made. It may be linked to a later step that has those lines too. */
export function showsResult(steps: readonly SourceStep[], at: number, piece: Piece): boolean {
  if (piece.side === 'old' || piece.step <= at) return piece.side === 'new' && piece.step === at;
  const keysOf = (lines: readonly string[]): Set<string> => new Set(readCode(lines, GUESS).map(({ key }) => key));
  const blobs = [steps[at].parent, steps[at].tree].map((tree) => textFileAt(tree, piece.path));
  const [old, now] = blobs.map((blob) => keysOf(blob ? linesOf(blob) : []));
  return [...keysOf(piece.lines)].some((key) => now.has(key) && !old.has(key));
}
