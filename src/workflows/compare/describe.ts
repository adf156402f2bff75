import { groupBy } from '../../model/groups.js';
import type { Place } from '../../model/problem.js';
import type { Leaf, Tree } from '../../model/tree.js';
import type { ReaderSteps } from '../../project/results/reader-steps.js';
import { type Hunk, hunksBetween } from '../../text/line-diff.js';
import { bareLines, isBlank } from '../../text/lines.js';
import type { Match } from './nearest.js';
import { isText, type Mismatch, sameContent } from './reader-folder.js';

/** Lines in a row that differ. */
export interface DifferingLines {
  /** Where they start in the folder's file, counted from 1. */
  readonly line: number;
  /** Where they start in the step's file. */
  readonly stepLine: number;
  readonly expected: readonly string[];
  readonly found: readonly string[];
  /** The guide's line that shows the first of them, or else the block or command that writes it. */
  readonly place?: Place;
}

export interface FileDifference {
  /** A folder that holds only extra files ends with a slash. */
  readonly path: string;
  readonly status: 'changed' | 'missing' | 'extra' | 'misplaced' | 'not executable';
  /** For a misplaced file: the path that has its content. */
  readonly foundAt?: string;
  /** Where the guide shows the file, or its first line that differs. */
  readonly place?: Place;
  /** Only for a changed file that is text on both sides. */
  readonly lines: readonly DifferingLines[];
}

/** The step's line to look up: the first whose words differ, or else the nearest line above that has words. */
function lineToShow(step: readonly string[], { start, end, lines }: Hunk): number | undefined {
  const found = new Set(lines.map((line) => line.trim()));
  const own = Array.from({ length: end - start }, (_, i) => start + i).filter((at) => !isBlank(step[at]));
  if (own.length > 0) return own.find((at) => !found.has(step[at].trim())) ?? own[0];
  const above = step.slice(0, start).findLastIndex((line) => !isBlank(line));
  const at = above >= 0 ? above : step.findIndex((line) => !isBlank(line));
  return at < 0 ? undefined : at;
}

function differingLines(expected: Leaf, found: Leaf, placeOf: (line?: number) => Place | undefined): DifferingLines[] {
  if (!isText(expected) || !isText(found)) return [];
  const step = bareLines(expected.blob.text);
  return hunksBetween(step, bareLines(found.blob.text)).map((hunk) => ({
    line: hunk.newStart + 1,
    stepLine: hunk.start + 1,
    expected: step.slice(hunk.start, hunk.end),
    found: hunk.lines,
    place: placeOf(lineToShow(step, hunk)),
  }));
}

/** Several files in a folder that the step lacks are named by that folder, as `git status` does. */
function extraPaths(extras: readonly Mismatch[], step: Tree): string[] {
  const topOf = ({ path }: Mismatch): string => {
    let end = path.indexOf('/');
    while (end >= 0 && step.get(path.slice(0, end))) end = path.indexOf('/', end + 1);
    return end < 0 ? path : path.slice(0, end + 1);
  };
  return [...groupBy(extras, topOf)].map(([top, files]) => (files.length > 1 ? top : files[0].path));
}

/** What differs, with the places in the guide. Extra files come last, since they are seldom the mistake. */
export function describeMatch({ step, mismatches, misplaced }: Match, guide: ReaderSteps): FileDifference[] {
  const own = mismatches.flatMap((mismatch): FileDifference[] => {
    const { path, expected, found } = mismatch;
    if (!expected) return [];
    const placeOf = (line?: number): Place | undefined => guide.placeOf(step, path, line);
    const foundAt = misplaced.get(mismatch)?.path;
    if (!found) return [{ path, status: foundAt ? 'misplaced' : 'missing', foundAt, place: placeOf(), lines: [] }];
    if (sameContent(expected, found)) return [{ path, status: 'not executable', place: placeOf(), lines: [] }];
    const lines = differingLines(expected, found, placeOf);
    return [{ path, status: 'changed', place: lines.length > 0 ? lines[0].place : placeOf(), lines }];
  });
  const moved = new Set(misplaced.values());
  const extras = mismatches.filter((mismatch) => !mismatch.expected && !moved.has(mismatch));
  return [...own, ...extraPaths(extras, step.tree).map((path) => ({ path, status: 'extra' as const, lines: [] }))];
}
