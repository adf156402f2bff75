import { Comparison } from '../../code/compare.js';
import { lineGroups } from '../../code/line-groups.js';
import { syntaxNamed } from '../../code/syntax.js';
import { bestChain, type Chain, fileSequence, type Search, sequenceOf } from '../../code/token-chain.js';
import { type CodeLine, hasElision, readCode, readLike, searchMode, textsOf, wordCountOf } from '../../code/tokens.js';
import { type BlockRow, isOnSide } from '../../guide/rows.js';
import type { Range } from '../../model/format.js';
import { LIKENESS } from '../../model/likeness.js';
import type { DiffSide } from '../../model/link.js';
import { cached, memoized } from '../../model/memo.js';
import { isBlank } from '../../text/lines.js';

/** The code that one side of a part shows. */
export interface Fragment {
  readonly lines: readonly CodeLine[];
  /** Each line's row in the block. */
  readonly rows: readonly number[];
  /** For each line, how many rows that are elisions stand above it. */
  readonly gapRowsAbove: readonly number[];
  /** The same, with the elisions within lines. */
  readonly gapsAbove: readonly number[];
  readonly wordCount: number;
}

export function fragmentOf(all: readonly BlockRow[], part: Range, side: DiffSide, language = ''): Fragment {
  const [rows, gapRowsAbove]: number[][] = [[], []];
  for (let at = part.start, gaps = 0; at < part.end; at++) {
    if (!isOnSide(all[at], side)) continue;
    if (all[at].role === 'gap') gaps++;
    if (all[at].role !== 'code') continue;
    rows.push(at);
    gapRowsAbove.push(gaps);
  }
  const texts = rows.map((at) => all[at].text);
  return fragmentFrom(readCode(texts, searchMode(syntaxNamed(language))), rows, gapRowsAbove);
}

export function fragmentFrom(
  lines: readonly CodeLine[],
  rows: readonly number[] = [...lines.keys()],
  gapRowsAbove: readonly number[] = lines.map(() => 0),
): Fragment {
  let inline = 0;
  const gapsAbove = lines.map((line, at) => gapRowsAbove[at] + (hasElision(line) ? inline++ : inline));
  return { lines, rows, gapRowsAbove, gapsAbove, wordCount: wordCountOf(lines) };
}

/** Lines of a fragment, and the lines of the file that they show. */
export interface Match extends Range {
  readonly file: Range;
}

export interface Alignment {
  readonly matches: readonly Match[];
  readonly sharedWords: number;
  /** Of the fragment, read in the file's language. */
  readonly wordCount: number;
  /** 1 where the file has exactly the fragment's code. Each difference and each unmarked jump lowers it. */
  readonly score: number;
  /** Whether another place in the file fits as well. */
  isAmbiguous(): boolean;
  /** The first line of this place, and of those that fit as well. */
  equalPlaces(): number[];
}

/** More code lines than this, left out with no elision, are a jump to another place and no difference. */
const MOST_LEFT_OUT = 3;

/** More equal places than this are not told apart. */
const MOST_EQUAL = 20;

/** Where the file has these very lines, whatever their style. */
function exactPlaces({ lines, gapsAbove }: Fragment, file: readonly CodeLine[]): Match[] {
  const [start, end] = [
    lines.findIndex(({ text }) => !isBlank(text)),
    lines.findLastIndex(({ text }) => !isBlank(text)) + 1,
  ];
  if (start < 0 || gapsAbove[start] !== gapsAbove[end - 1] || lines.some(hasElision)) return [];
  const isSame = (a: CodeLine, b: CodeLine): boolean =>
    a === b || (a.key === b.key && (a.key !== '' || a.text.trim() === b.text.trim()));
  const places: Match[] = [];
  for (let at = 0; at + end - start <= file.length; at++) {
    let count = 0;
    while (start + count < end && isSame(lines[start + count], file[at + count])) count++;
    if (start + count === end) places.push({ start, end, file: { start: at, end: at + count } });
  }
  return places;
}

function isHead({ wordCount, tokens }: CodeLine): boolean {
  return wordCount > 1 && /^[{:]$/.test(tokens.at(-1)!.key);
}

/** For each key, the one line of the file that has it, or -1 where several do. */
const linesByKey = memoized((file: readonly CodeLine[]) => {
  const found = new Map<string, number>();
  file.forEach(({ key }, at) => found.set(key, found.has(key) ? -1 : at));
  return found;
}, new WeakMap());

/** The lines that the chain has found for the most part, joined where the file has them together. */
function matchesIn({ found }: Chain, { lines, gapsAbove }: Fragment, file: readonly CodeLine[]): Match[] {
  const matches: Match[] = [];
  const codeCount = (some: readonly CodeLine[]): number => some.filter(({ ids }) => ids.length > 0).length;
  for (const [at, range] of [...found].sort(([a], [b]) => a - b)) {
    const last = matches.at(-1);
    const isElsewhere = range.words < lines[at].wordCount && isHead(lines[at]) && linesByKey(file).has(lines[at].key);
    if (range.words * 2 < lines[at].wordCount || (isElsewhere && file[range.start].key !== lines[at].key)) continue;
    const between = last ? lines.slice(last.end, at) : [];
    const leftOut = last ? codeCount(file.slice(last.file.end, range.start)) - codeCount(between) : 0;
    const isAtBreak = between.some(({ text }) => isBlank(text)) && !/^\s/.test(lines[at].text);
    if (last && gapsAbove[at] === gapsAbove[last.start] && Math.abs(leftOut) <= (isAtBreak ? 0 : MOST_LEFT_OUT))
      matches[matches.length - 1] = {
        start: last.start,
        end: at + 1,
        file: { start: last.file.start, end: range.end },
      };
    else matches.push({ start: at, end: at + 1, file: { start: range.start, end: range.end } });
  }
  return matches.filter(({ start, end }) =>
    lines.slice(start, end).some(({ wordCount }, i) => wordCount > 0 && found.has(start + i)),
  );
}

/** A block may show code in another order than the file has it, so what one chain leaves is sought again. */
function findMatches(
  fragment: Fragment,
  range: Range,
  file: readonly CodeLine[],
  search: Search & { taken: Set<number> },
): Match[] {
  const { lines } = fragment;
  const isRest = search.taken.size > 0;
  if (isRest && wordCountOf(lines.slice(range.start, range.end)) < LIKENESS.wordsOfPart) return [];
  const chain = bestChain(sequenceOf(lines, [range]), fileSequence(file), search);
  const matches = matchesIn(chain, fragment, file).filter(({ start, end }) => {
    const words = wordCountOf(lines.slice(start, end));
    const shared = lines.slice(start, end).reduce((sum, _, i) => sum + (chain.found.get(start + i)?.words ?? 0), 0);
    return !isRest || (shared >= LIKENESS.wordsOfPart && shared >= LIKENESS.reorderedShare * words);
  });
  if (matches.length === 0) return [];
  for (const { file: shown } of matches) for (let at = shown.start; at < shown.end; at++) search.taken.add(at);
  const rest = (start: number, end: number): Match[] => findMatches(fragment, { start, end }, file, search);
  return [
    ...matches.flatMap((match, i) => [...rest(matches[i - 1]?.end ?? range.start, match.start), match]),
    ...rest(matches.at(-1)!.end, range.end),
  ];
}

/** Adds the heads that are too short for a run, and that the file has once: a class shown for context, or a new function. */
function withHeads(
  matches: readonly Match[],
  { lines }: Fragment,
  file: readonly CodeLine[],
  taken: Set<number>,
): Match[] {
  const heads = (matches.length > 0 ? lines : []).flatMap((line, at): Match | [] => {
    const there = linesByKey(file).get(line.key) ?? -1;
    if (!isHead(line) || there < 0 || taken.has(there) || matches.some(({ start, end }) => start <= at && at < end))
      return [];
    taken.add(there);
    return { start: at, end: at + 1, file: { start: there, end: there + 1 } };
  });
  return [...matches, ...heads].sort((a, b) => a.start - b.start);
}

/** Adds the neighbouring lines that no run was long enough to find: comments, brackets, and lines that differ. */
function widened(
  matches: readonly Match[],
  { lines, gapsAbove }: Fragment,
  file: readonly CodeLine[],
  taken: Set<number>,
): Match[] {
  const result: Match[] = [];
  const grow = (
    edge: number,
    fileEdge: number,
    direction: 1 | -1,
    limit: number,
  ): [lines: number, fileLines: number] => {
    const [own, other]: CodeLine[][] = [[], []];
    for (let at = edge + direction; at !== limit && gapsAbove[at] === gapsAbove[edge]; at += direction)
      own.push(lines[at]);
    for (let at = fileEdge + direction; at in file && !taken.has(at) && other.length < own.length + 2; at += direction)
      other.push(file[at]);
    const groups =
      direction === 1 ? lineGroups(own, other) : lineGroups(own.toReversed(), other.toReversed()).reverse();
    let reach: [number, number] = [0, 0];
    for (const { start, end, newStart, newEnd, isAlike } of groups) {
      const [count, fileCount] = direction === 1 ? [end, newEnd] : [own.length - start, other.length - newStart];
      const shown = own.slice(count - (end - start), count);
      const isNext = count - (end - start) === reach[0] && fileCount - (newEnd - newStart) === reach[1];
      const sharesWords = (): boolean => new Comparison(shown, other.slice(fileCount - 1, fileCount)).sharedWords > 0;
      if (
        isAlike
          ? isNext || wordCountOf(shown) > 1
          : isNext && shown.length === 1 && newEnd - newStart === 1 && sharesWords()
      )
        reach = [count, fileCount];
    }
    while (reach[0] * reach[1] > 0 && isBlank(own[reach[0] - 1].text) && isBlank(other[reach[1] - 1].text))
      reach = [reach[0] - 1, reach[1] - 1];
    for (let i = 1; i <= reach[1]; i++) taken.add(fileEdge + i * direction);
    return reach;
  };
  matches.forEach(({ start, end, file: shown }, i) => {
    const up = grow(start, shown.start, -1, (result.at(-1)?.end ?? 0) - 1);
    const down = grow(end - 1, shown.end - 1, 1, matches[i + 1]?.start ?? lines.length);
    const match = {
      start: start - up[0],
      end: end + down[0],
      file: { start: shown.start - up[1], end: shown.end + down[1] },
    };
    const last = result.at(-1);
    const between = last && file.slice(last.file.end, match.file.start);
    // Where the file has nothing between two matches, the block's lines between them are a difference within one.
    const joins =
      last &&
      gapsAbove[last.start] === gapsAbove[start] &&
      last.file.end <= match.file.start + 1 &&
      last.file.start <= match.file.start;
    if (joins && between!.every(({ ids }) => ids.length === 0))
      result[result.length - 1] = {
        start: last.start,
        end: match.end,
        file: { start: last.file.start, end: match.file.end },
      };
    else result.push(match);
  });
  return result;
}

const known = new WeakMap<Fragment, Map<readonly CodeLine[], Alignment>>();

/** Finds the ranges of the file that the fragment shows. Of equal places, the nearest to the line `near` wins. */
export function align(sought: Fragment, file: readonly CodeLine[], near?: number): Alignment {
  if (near !== undefined) return alignAnew(sought, file, near);
  return cached(
    cached(known, sought, () => new Map()),
    file,
    () => alignAnew(sought, file),
  );
}

function alignAnew(sought: Fragment, file: readonly CodeLine[], near?: number): Alignment {
  const { rows, gapRowsAbove } = sought;
  const fragment = fragmentFrom(readLike(textsOf(sought.lines), file, gapRowsAbove), rows, gapRowsAbove);
  const { lines, gapsAbove, wordCount } = fragment;
  const distance = (match: Match): number => Math.abs(match.file.start - (near ?? 0));
  const places = exactPlaces(fragment, file).sort((a, b) => distance(a) - distance(b));
  if (places.length > 0)
    return {
      matches: [places[0]],
      sharedWords: wordCount,
      wordCount,
      score: 1,
      isAmbiguous: () => places.length > 1,
      equalPlaces: () => places.map((place) => place.file.start),
    };

  const taken = new Set<number>();
  const matches = widened(
    withHeads(
      findMatches(fragment, { start: 0, end: lines.length }, file, { gapsAbove, near, taken }),
      fragment,
      file,
      taken,
    ),
    fragment,
    file,
    taken,
  );
  let [sharedWords, faults] = [0, 0];
  matches.forEach(({ start, end, file: shown }, i) => {
    const comparison = new Comparison(lines.slice(start, end), file.slice(shown.start, shown.end));
    sharedWords += comparison.sharedWords;
    for (const { otherStart, otherEnd } of comparison.differences())
      faults += 0.5 + Math.min(otherEnd - otherStart, 10) / 10;
    if (i > 0 && gapsAbove[start] === gapsAbove[matches[i - 1].start]) faults += 0.5;
  });
  const chainWithout = (without?: Set<number>): Chain =>
    bestChain(sequenceOf(lines), fileSequence(file), { gapsAbove, taken: without });
  const equalPlaces = memoized((most: number): number[] => {
    const [starts, used, best] = [[matches[0].file.start], new Set(taken), chainWithout().score];
    for (let next; starts.length < most && (next = chainWithout(used)).score > Math.max(best - 0.1, 0);) {
      const ranges = [...next.found.values()];
      starts.push(Math.min(...ranges.map(({ start }) => start)));
      for (const { start, end } of ranges) for (let at = start; at < end; at++) used.add(at);
    }
    return starts;
  });
  return {
    matches,
    sharedWords,
    wordCount,
    score: (sharedWords - faults) / Math.max(wordCount, 1),
    isAmbiguous: () => equalPlaces(2).length > 1,
    equalPlaces: () => equalPlaces(MOST_EQUAL),
  };
}
