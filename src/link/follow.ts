import type { Blob } from '../model/blob.js';
import type { Range } from '../model/guide.js';
import type { Piece, SourceStep } from '../model/link.js';
import type { Tree } from '../model/tree.js';
import { followRange, lineGroups } from '../code/line-groups.js';
import { isBlank } from '../text/lines.js';
import { type CodeLine, readCode, wordCountOf } from '../code/tokens.js';
import { Comparison } from '../code/compare.js';
import { codeOf, shownRange, textFileAt, textsOf } from './file-text.js';
import { align, fileSequence, type Fragment } from './locate/align.js';
import { candidatesFor } from './locate/candidates.js';
import { bestChain, sequenceOf } from './locate/chain.js';
import type { RepoIndex } from './locate/repo-index.js';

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
  readonly remark?: string;
}

function fragmentFrom(lines: readonly CodeLine[]): Fragment {
  return { lines, rows: [...lines.keys()], gapsAbove: lines.map(() => 0), wordCount: wordCountOf(lines) };
}

/** Some lines of a file, with their neighbours and their old place. */
type Sought = Pick<Piece, 'above' | 'lines' | 'below' | 'line'>;

function exactStart({ above, lines, below, line }: Sought, file: readonly CodeLine[]): number | undefined {
  const sought = [...above, ...lines, ...below];
  const isAt = (at: number): boolean => sought.every((text, i) => file[at + i]?.text === text);
  const starts = [...file.keys()].filter(isAt).map((at) => at + above.length);
  return starts.sort((a, b) => Math.abs(a - line) - Math.abs(b - line))[0];
}

/** Widens the range to a line of the piece that has moved just over its edge. */
function withSwapped({ above, lines, below }: Sought, file: readonly CodeLine[], { start, end }: Range): Range {
  const known = new Set([...readCode([...above, ...below]), ...file.slice(start, end)].map(({ key }) => key));
  const lost = new Set(readCode(lines).flatMap(({ key, wordCount }) => (wordCount > 1 && !known.has(key) ? key : [])));
  const isLost = (line: CodeLine | undefined): boolean => line !== undefined && lost.delete(line.key);
  const range = { start, end };
  while (isLost(file[range.start - 1])) range.start--;
  while (isLost(file[range.end])) range.end++;
  return range;
}

/** The range that has most of the piece's lines, or that took their place between its neighbours. */
export function rangeIn(piece: Sought, file: readonly CodeLine[]): Range | undefined {
  const exact = exactStart(piece, file);
  if (exact !== undefined) return { start: exact, end: exact + piece.lines.length };
  const { above, lines, below } = piece;
  const sought = readCode([...above, ...lines, ...below]);
  const found = [...bestChain(sequenceOf(sought), fileSequence(file), { near: piece.line - above.length }).found].sort(
    ([a], [b]) => a - b,
  );
  const [[first, top] = [0, { start: 0 }], [last, bottom] = [0, { end: 0 }]] = [found[0], found.at(-1)];
  const offset = Math.max(top.start - 2 * first, 0);
  const window = file.slice(offset, bottom.end + 2 * (sought.length - last - 1));
  const groups = lineGroups(sought, window);
  const { start, end } = followRange(groups, above.length, above.length + lines.length);
  const { tokens, partners, sharedWords } = new Comparison(
    sought.slice(above.length, above.length + lines.length),
    window.slice(start, end),
  );
  const share = partners.filter((partner) => partner >= 0).length / Math.max(tokens.length, 1);
  const isAnchored = (from: number, to: number): boolean =>
    wordCountOf(sought.slice(from, to)) === 0 ||
    groups.some(
      (group) => group.isAlike && group.start >= from && group.start < to && sought[group.start].wordCount > 0,
    );
  const isBetween = isAnchored(0, above.length) && isAnchored(above.length + lines.length, sought.length);
  return (share >= 0.5 && sharedWords > 0) || (isBetween && share >= 0.3)
    ? withSwapped(piece, file, { start: offset + start, end: offset + end })
    : undefined;
}

/** The one place in a step that has these lines now, and did not have them before. */
function movedTo(
  lines: readonly string[],
  step: number,
  former: Tree | undefined,
  repo: RepoNow,
  path: string,
): { path: string; range: Range } | undefined {
  const fragment = fragmentFrom(readCode(lines));
  const hadIt = (other: string): boolean => {
    const blob = former && other !== path ? textFileAt(former, other) : undefined;
    return blob !== undefined && align(fragment, codeOf(blob)).score >= 0.9;
  };
  const clues = { language: '', steps: { first: step, last: step } };
  // An exact place may be an older copy, and the lines may have changed as they moved.
  const found = candidatesFor(fragment, clues, repo.index(), { keepsNear: true }).filter(
    (candidate) => !hadIt(candidate.path) && candidate.alignment.matches.length === 1,
  );
  const [best, second] = found;
  if (!best || second?.alignment.score > best.alignment.score - 0.05 || best.alignment.hasRival()) return undefined;
  return { path: best.path, range: best.alignment.matches[0].file };
}

/** More new lines than this in one place are other code that came between two shown parts. */
const MOST_NEW_LINES = 60;

/** The range's lines, except that code which has only moved away stays, and a great deal of new code stays out. */
function linesToShow(old: Piece, now: Piece, repo: RepoNow): Pick<Followed, 'lines' | 'remark'> {
  const [before, after] = [readCode(old.lines), readCode(now.lines)];
  let remark: string | undefined;
  const lines = lineGroups(before, after).flatMap(({ start, end, newStart, newEnd, isAlike }) => {
    const [was, is] = [before.slice(start, end), after.slice(newStart, newEnd)];
    if (!isAlike && is.length - was.length > MOST_NEW_LINES) {
      remark = `${is.length} new lines at ${now.path}:${now.line + newStart + 1} were left out of this block`;
      return textsOf(was);
    }
    const isSubstantial =
      is.length === 0 && wordCountOf(was) >= 8 && was.filter(({ wordCount }) => wordCount > 0).length > 1;
    const moved = isSubstantial
      ? movedTo(textsOf(was), now.step, repo.formerTree(old.step), repo, old.path)
      : undefined;
    const isWithin =
      moved?.path === now.path && moved.range.end > now.line && moved.range.start < now.line + now.lines.length;
    if (!moved || isWithin) return textsOf(is);
    remark = `a part of this block's code has moved to ${moved.path}:${moved.range.start + 1}, and the block still shows it`;
    return textsOf(was);
  });
  return { lines, remark };
}

/** Undefined where the piece's code is gone. With `isWhole`, the piece is all of its file, and stays so. */
export function followPiece(old: Piece, isWhole: boolean, repo: RepoNow): Followed | undefined {
  const { steps, stepOf, isNewStep } = repo;
  const at = (step: number, path: string, blob: Blob, range: Range): Followed => {
    const piece = { ...old, step, path, ...shownRange(blob, range) };
    return { piece, ...linesToShow(old, piece, repo) };
  };
  const exactlyAt = (step: number): Followed | undefined => {
    const blob = textFileAt(steps[step].tree, old.path);
    const alignment = blob && align(fragmentFrom(readCode(old.lines)), codeOf(blob), old.line);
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
    const range = blob && rangeIn(old, codeOf(blob));
    const whole = blob && { start: 0, end: codeOf(blob).findLastIndex(({ text }) => !isBlank(text)) + 1 };
    if (range) return at(step, old.path, blob, isWhole ? whole! : range);
    const moved = movedTo(old.lines, step, repo.formerTree(old.step), repo, old.path);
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
