import type { Range } from '../model/format.js';
import { LIKENESS } from '../model/likeness.js';
import type { Piece } from '../model/link.js';
import { isBlank, startsOf } from '../text/lines.js';
import { depthOf, depthsAt } from './brackets.js';
import { Comparison } from './compare.js';
import { followRange, type LineGroup, lineGroups } from './line-groups.js';
import { continuesAbove } from './statements.js';
import { bestChain, fileSequence, sequenceOf } from './token-chain.js';
import { type CodeLine, readLike, textsOf, wordCountOf } from './tokens.js';

// Finds some lines in a changed version of their file.

/** Some lines of a file, with their neighbours and their old place. */
type Sought = Pick<Piece, 'above' | 'lines' | 'below' | 'line'>;

export interface FoundRange extends Range {
  /** Lines that have come just above or below it. */
  readonly beside?: readonly string[];
}

/** An edge may move by this many lines to take in the rest of a statement or of a bracketed group. */
const MOST_MOVED = 60;
const MOST_BETWEEN = 6;

function nearest(starts: readonly number[], line: number): number | undefined {
  return starts.toSorted((a, b) => Math.abs(a - line) - Math.abs(b - line))[0];
}

/** Widens the range to a line of the piece that has moved just over its edge. */
function withSwapped(sought: readonly CodeLine[], old: Range, file: readonly CodeLine[], { start, end }: Range): Range {
  const lost = sought.slice(old.start, old.end).flatMap(({ key, wordCount }) => (wordCount > 1 ? key : []));
  for (const { key } of file.slice(start, end)) if (lost.includes(key)) lost.splice(lost.indexOf(key), 1);
  // The old neighbour may be the same line by chance.
  const isLost = (at: number, direction: 1 | -1): boolean => {
    const [key, neighbour] = [file[at]?.key, sought[direction === 1 ? old.end : old.start - 1]];
    const isOne = lost.includes(key) && (key !== neighbour?.key || key === file[at + direction]?.key);
    return isOne && lost.splice(lost.indexOf(key), 1).length > 0;
  };
  const range = { start, end };
  while (isLost(range.start - 1, -1)) range.start--;
  while (isLost(range.end, 1)) range.end++;
  return range;
}

/** The nearest range that opens and closes brackets as the old lines did, and cuts no statement that they did not cut. */
function madeWhole(sought: readonly CodeLine[], old: Range, file: readonly CodeLine[], range: Range): Range {
  const wanted = depthOf(sought.slice(old.start, old.end));
  const fits = (start: number, end: number): boolean => {
    if (start < 0 || end > file.length || start >= end) return false;
    const { change, lowest } = depthOf(file.slice(start, end));
    return (
      change === wanted.change &&
      lowest === wanted.lowest &&
      (!continuesAbove(file, start) || continuesAbove(sought, old.start)) &&
      (!continuesAbove(file, end) || continuesAbove(sought, old.end))
    );
  };
  const known = new Set([...sought.slice(0, old.start), ...sought.slice(old.end)].map(({ key }) => key));
  const isFree = (start: number, end: number): boolean =>
    file.slice(start, end).every(({ key, wordCount }) => wordCount === 0 || !known.has(key));
  const isBrackets = (start: number, end: number): boolean => wordCountOf(file.slice(start, end)) === 0;
  const { start, end } = range;
  for (let by = 0; by <= MOST_MOVED; by++) {
    if (fits(start, end + by) && isFree(end, end + by)) return { start, end: end + by };
    if (fits(start - by, end) && isFree(start - by, start)) return { start: start - by, end };
    if (fits(start, end - by) && isBrackets(end - by, end)) return { start, end: end - by };
    if (fits(start + by, end) && isBrackets(start, start + by)) return { start: start + by, end };
  }
  return range;
}

/** The new code that touches the range, where the old neighbour is still there beyond it. */
function linesBeside(sought: readonly CodeLine[], old: Range, file: readonly CodeLine[], range: Range): string[] {
  const isWhole = wordCountOf(sought) === wordCountOf(sought.slice(old.start, old.end));
  const walk = (from: number, neighbour: CodeLine | undefined, direction: 1 | -1): CodeLine[] => {
    const lines: CodeLine[] = [];
    const isOld = (line: CodeLine | undefined): boolean => line?.text.trim() === neighbour?.text.trim();
    for (let at = from; !isOld(file[at]); at += direction) {
      if (!file[at] || lines.length > MOST_MOVED || (isBlank(file[at].text) && !isWhole)) return [];
      if (!isBlank(file[at].text)) lines.push(file[at]);
    }
    return lines;
  };
  return textsOf([
    ...walk(range.start - 1, sought[old.start - 1], -1).reverse(),
    ...walk(range.end, sought[old.end], 1),
  ]);
}

function isAnchored(groups: readonly LineGroup[], sought: readonly CodeLine[], from: number, to: number): boolean {
  return (
    wordCountOf(sought.slice(from, to)) === 0 ||
    groups.some(({ isAlike, start }) => isAlike && start >= from && start < to && sought[start].wordCount > 0)
  );
}

/** The range that has most of the old lines, or that took their place between their neighbours. */
function nearRange(
  sought: readonly CodeLine[],
  old: Range,
  line: number,
  file: readonly CodeLine[],
): Range | undefined {
  const found = [...bestChain(sequenceOf(sought), fileSequence(file), { near: line - old.start }).found].sort(
    ([a], [b]) => a - b,
  );
  const [[first, top] = [0, { start: 0 }], [last, bottom] = [0, { end: 0 }]] = [found[0], found.at(-1)];
  // Short lines at the edges are in no chain, and new lines may have come before them.
  const reach = (lines: number): number => (lines > 0 ? 2 * lines + MOST_BETWEEN : 0);
  const offset = Math.max(top.start - reach(first), 0);
  const window = file.slice(offset, bottom.end + reach(sought.length - last - 1));
  const groups = lineGroups(sought, window);
  const { start, end } = followRange(groups, old.start, old.end);
  const { tokens, partners, sharedWords } = new Comparison(sought.slice(old.start, old.end), window.slice(start, end));
  const share = partners.filter((partner) => partner >= 0).length / Math.max(tokens.length, 1);
  const isBetween = isAnchored(groups, sought, 0, old.start) && isAnchored(groups, sought, old.end, sought.length);
  return (share >= LIKENESS.editedRange && sharedWords > 0) || (isBetween && share >= LIKENESS.editedRangeInPlace)
    ? withSwapped(sought, old, file, { start: offset + start, end: offset + end })
    : undefined;
}

/** For lines that are one bracketed group: the group under the same head, whatever has become of its body. */
function underHead(old: readonly CodeLine[], file: readonly CodeLine[]): Range | undefined {
  const endOf = (lines: readonly CodeLine[]): number => depthsAt(lines).findIndex((depth, at) => at > 0 && depth <= 0);
  const starts = startsOf(textsOf(file), [old[0].text]);
  if (starts.length !== 1 || old[0].wordCount < 2 || old.length < 3 || endOf(old) !== old.length) return undefined;
  const length = endOf(file.slice(starts[0]));
  return length > 0 ? { start: starts[0], end: starts[0] + length } : undefined;
}

/** Where the lines are now. With `isUnique`, the file had them only once, so a place that has them to the letter is theirs. */
export function rangeIn(
  { above, lines, below, line }: Sought,
  file: readonly CodeLine[],
  isUnique = false,
): FoundRange | undefined {
  const [texts, old] = [textsOf(file), { start: above.length, end: above.length + lines.length }];
  const inContext = nearest(startsOf(texts, [...above, ...lines, ...below]), line - old.start);
  const sought = readLike([...above, ...lines, ...below], file);
  const exact =
    inContext !== undefined ? inContext + old.start : isUnique ? nearest(startsOf(texts, lines), line) : undefined;
  const found =
    exact === undefined
      ? (nearRange(sought, old, line, file) ?? underHead(sought.slice(old.start, old.end), file))
      : { start: exact, end: exact + lines.length };
  const range = found && (inContext === undefined ? madeWhole(sought, old, file, found) : found);
  return range && { ...range, beside: linesBeside(sought, old, file, range) };
}

const CONTEXT_LINES = 2;

export function linesAround(
  code: readonly CodeLine[],
  { start, end }: Range,
): Pick<Piece, 'lines' | 'above' | 'below'> {
  const reach = (from: number, direction: 1 | -1): number => {
    let at = from;
    for (let seen = 0; at in code && seen < CONTEXT_LINES && Math.abs(at - from) < 3 * CONTEXT_LINES; at += direction)
      if (code[at].wordCount > 0) seen++;
    return at;
  };
  return {
    lines: textsOf(code.slice(start, end)),
    above: textsOf(code.slice(reach(start - 1, -1) + 1, start)),
    below: textsOf(code.slice(end, reach(end, 1))),
  };
}
