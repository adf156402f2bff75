import { codeAt, codeOf, modeAt, shownRange, textFileAt } from '../code/file-text.js';
import { type FoundRange, rangeIn } from '../code/follow-range.js';
import { lineGroups } from '../code/line-groups.js';
import { isForTestsOnly } from '../code/notation.js';
import { type CodeLine, readCode, readLike, textsOf, wordCountOf } from '../code/tokens.js';
import type { Blob } from '../model/blob.js';
import type { Range } from '../model/format.js';
import { LIKENESS } from '../model/likeness.js';
import type { Piece, SourceStep } from '../model/link.js';
import type { Notice } from '../model/problem.js';
import type { Tree } from '../model/tree.js';
import { isBlank } from '../text/lines.js';
import { align, fragmentFrom } from './locate/align.js';
import { candidatesFor } from './locate/candidates.js';
import type { RepoIndex } from './locate/repo-index.js';
import { changeOf } from './prove/block.js';

// Finds what has become of a piece's lines. It needs only the lock and today's repo, so it works after a force push.

/** The repo as it is now. */
export interface RepoNow {
  readonly steps: readonly SourceStep[];
  /** For each step of the lock, its index now. */
  readonly stepOf: readonly (number | undefined)[];
  readonly isNewStep: readonly boolean[];
  index(): RepoIndex;
  /** The tree that a step of the lock had, if the repo still has it. */
  formerTree(step: number): Tree | undefined;
}

export interface Followed {
  readonly piece: Piece;
  /** What the block should show in place of the old piece's lines. */
  readonly lines: readonly string[];
  readonly remarks?: readonly Omit<Notice, 'place'>[];
}

/** The one place in a step that has these lines now, and did not have them before. */
function movedTo(
  lines: readonly CodeLine[],
  step: number,
  former: Tree | undefined,
  repo: RepoNow,
  path: string,
): { path: string; range: Range } | undefined {
  const fragment = fragmentFrom(lines);
  const hadIt = (other: string): boolean =>
    other !== path && align(fragment, codeAt(former, other)).score >= LIKENESS.sureScore;
  const clues = { language: '', steps: { first: step, last: step } };
  // An exact place may be an older copy, and the lines may have changed as they moved.
  const found = candidatesFor(fragment, clues, repo.index(), { keepsNear: true }).filter(
    (candidate) => !hadIt(candidate.path) && candidate.alignment.matches.length === 1,
  );
  const [best, second] = found;
  if (!best || second?.alignment.score > best.alignment.score - LIKENESS.clearLead || best.alignment.isAmbiguous())
    return undefined;
  return { path: best.path, range: best.alignment.matches[0].file };
}

/** More new lines than this in one place are other code that came between two shown parts. */
const MOST_NEW_LINES = 60;

/** The range's lines, except that code which has only moved away stays, and a great deal of new code stays out. */
function linesToShow(old: Piece, now: Piece, repo: RepoNow): Required<Pick<Followed, 'lines' | 'remarks'>> {
  const [before, after] = [old.lines, now.lines].map((lines) => readCode(lines, modeAt(now, repo.steps)));
  const [remarks, isHidden]: [Omit<Notice, 'place'>[], boolean[]] = [[], isForTestsOnly(now.lines)];
  const lines = lineGroups(before, after).flatMap(({ start, end, newStart, newEnd, isAlike }) => {
    const [was, is] = [before.slice(start, end), after.slice(newStart, newEnd)];
    if (!isAlike && is.length - was.length > MOST_NEW_LINES) {
      remarks.push({
        message: `${is.length} new lines at ${now.path}:${now.line + newStart + 1} were left out of this block`,
      });
      return textsOf(was);
    }
    const hidden = was.length === 0 ? is.filter((_, i) => isHidden[newStart + i]) : [];
    if (hidden.length > 0) {
      const message = `new lines of ${now.path} are marked :remove:, and were left out of this block`;
      remarks.push({ message, detail: changeOf([[[], textsOf(hidden)]]) });
      return textsOf(is.filter((_, i) => !isHidden[newStart + i]));
    }
    const isSubstantial =
      is.length === 0 &&
      wordCountOf(was) >= LIKENESS.wordsOfMove &&
      was.filter(({ wordCount }) => wordCount > 0).length > 1;
    const moved = isSubstantial ? movedTo(was, now.step, repo.formerTree(old.step), repo, old.path) : undefined;
    const isWithin =
      moved?.path === now.path && moved.range.end > now.line && moved.range.start < now.line + now.lines.length;
    if (!moved || isWithin) return textsOf(is);
    remarks.push({
      message: `a part of this block's code has moved to ${moved.path}:${moved.range.start + 1}, and the block still shows it`,
    });
    return textsOf(was);
  });
  return { lines, remarks };
}

/** Undefined where the piece's code is gone. `isWhole`: it is all of its file, and stays so. `isAlone`: it is all of its block. */
export function followPiece(
  old: Piece,
  { isWhole, isAlone }: { isWhole?: boolean; isAlone?: boolean },
  repo: RepoNow,
): Followed | undefined {
  const { steps, stepOf, isNewStep } = repo;
  const at = (step: number, path: string, blob: Blob, range: FoundRange): Followed => {
    const piece = { ...old, step, ...shownRange(blob, path, range) };
    const [{ lines, remarks }, beside] = [linesToShow(old, piece, repo), range.beside ?? []];
    const message = `${path} has new lines that touch those of this block, and the block does not get them`;
    const touching = { message, detail: changeOf([[[], beside]]), hint: 'If it should show them, add them to it.' };
    return { piece, lines, remarks: beside.length > 0 && old.side === 'new' ? [...remarks, touching] : remarks };
  };
  const oldCode = (file: readonly CodeLine[]): CodeLine[] =>
    file.length > 0 ? readLike(old.lines, file) : readCode(old.lines, modeAt(old, []));
  const exactlyAt = (step: number): Followed | undefined => {
    const blob = textFileAt(steps[step].tree, old.path);
    const alignment = blob && align(fragmentFrom(oldCode([])), codeOf(blob, old.path), old.line);
    return alignment?.score === 1 ? at(step, old.path, blob!, alignment.matches[0].file) : undefined;
  };
  const step = old.blob === '' ? undefined : stepOf[old.step];
  if (step !== undefined) {
    if (steps[step].tree.leaf(old.path)?.blob.id.startsWith(old.blob))
      return { piece: step === old.step ? old : { ...old, step }, lines: old.lines };
    // A commit that was split has its old result in a new commit beside it.
    const isSplit = (other: number): boolean => isNewStep[other] && isNewStep.includes(false, other);
    for (let next = step + 1; isSplit(next) && !exactlyAt(step); next++) {
      const found = exactlyAt(next);
      if (found) return found;
    }
    const blob = textFileAt(steps[step].tree, old.path);
    const file = codeAt(steps[step].tree, old.path);
    const range =
      blob && rangeIn(old, file, !old.repeats && (isAlone || wordCountOf(oldCode(file)) >= LIKENESS.wordsOfMove));
    const whole = { start: 0, end: file.findLastIndex(({ text }) => !isBlank(text)) + 1 };
    if (range) return at(step, old.path, blob, isWhole ? whole : range);
    const moved = movedTo(oldCode(file), step, repo.formerTree(old.step), repo, old.path);
    if (moved) return at(step, moved.path, textFileAt(steps[step].tree, moved.path)!, moved.range);
  }
  // Its step was squashed or dropped, or its lines went to another. Only the very same code is taken from there.
  const expected = step ?? stepOf.slice(0, old.step).findLast((index) => index !== undefined) ?? 0;
  const starts = (repo.index().byPath.get(old.path) ?? []).map(({ firstStep }) => firstStep);
  const later = starts.filter((start) => start >= expected);
  for (const start of step === undefined
    ? [...later, ...starts.filter((other) => other < expected).reverse()]
    : later) {
    const found = exactlyAt(start);
    if (found) return found;
  }
  return undefined;
}
