import { elisionTest } from '../../code/elision.js';
import { isTelling, keyOf } from '../../code/line-kinds.js';
import { groupBy } from '../../model/groups.js';
import type { Row } from '../../model/guide.js';
import { LIKENESS } from '../../model/likeness.js';
import type { Notice } from '../../model/problem.js';
import { isBlank } from '../../text/lines.js';
import { looseKeyOf } from './anchors.js';
import { applyReadings, withDotsAsElisions } from './diff.js';
import { meantElisions } from './elisions.js';
import { applyExcerpt } from './excerpt.js';
import { depthOf } from './nesting.js';
import { Ambiguity, type Placed, PlacementError, similarity, splitAt } from './placing.js';

function haveSameKey(line: string, other: string): boolean {
  return keyOf(line) !== undefined && keyOf(line) === keyOf(other);
}

function mayBeEdit(old: string, line: string): boolean {
  return haveSameKey(old, line) || similarity(old, line) >= LIKENESS.editedMarkedLine;
}

/** Whether the line sets the same name as the old one, or still has all of its words. */
function isSurelyEdit(old: string, line: string): boolean {
  const [before, after] = [old, line].map((text): string[] => text.match(/[\p{L}_$][\p{L}\p{N}_$]*/gu) ?? []);
  return haveSameKey(old, line) || before.every((word) => after.includes(word));
}

/** The lines of the file that the new text loses, though no mark removes them and no line is a new version of them. */
function unmarkedLosses(file: readonly string[], rows: readonly Row[], result: readonly string[]): string[] {
  const [known, old] = [[...result, ...rows.map(({ text }) => text)], file].map(
    (lines) => new Set(lines.map(looseKeyOf)),
  );
  const fresh = rows.map(({ text }) => text).filter((text) => !old.has(looseKeyOf(text)));
  return file.filter((line) => {
    if (!isTelling(line) || known.has(looseKeyOf(line))) return false;
    const successor = fresh.findIndex((text) => mayBeEdit(line, text));
    if (successor >= 0) fresh.splice(successor, 1);
    return successor < 0;
  });
}

/** Warns where a line that is marked as added takes the place of one that may have been meant to stay. */
export function warningOfReplaced(
  path: string,
  file: readonly string[],
  rows: readonly Row[],
  result: readonly string[],
): Notice | undefined {
  const removed = rows.filter(({ sign }) => sign === '-').map(({ text }) => text);
  const [before, after] = [file, [...result, ...removed]].map((lines) => groupBy(lines, looseKeyOf));
  const fresh = rows.filter(({ sign, text }) => sign === '+' || (sign === ' ' && !before.has(looseKeyOf(text))));
  for (const [looseKey, [old, ...copies]] of before) {
    if ((after.get(looseKey)?.length ?? 0) > copies.length || !isTelling(old)) continue;
    const successors = fresh.filter(({ text }) => looseKeyOf(text) !== looseKey && mayBeEdit(old, text));
    if (successors.length === 0 || successors.some(({ sign, text }) => sign === ' ' || isSurelyEdit(old, text)))
      continue;
    const [line, lost] = [successors[0].text, old].map((text) => text.trim().slice(0, 80));
    return {
      message: `"${line}" is marked as added, but replaces "${lost}" in ${path}`,
      hint: 'Show the old line too: unmarked if it stays, and marked as removed if it goes.',
    };
  }
  return undefined;
}

/** Authors also mark a changed line as added. At the block's edge, that would leave both versions. */
function repeatsNeighbour({ lines, shown }: Placed, parts: readonly (readonly Row[])[]): boolean {
  const added = new Set(parts.flat().flatMap(({ sign, text }) => (sign === '+' ? [text.trim()] : [])));
  const repeats = (inside: readonly string[], outside: readonly string[]): boolean => {
    const solid = inside.filter((line) => !isBlank(line));
    const unmarked = solid.findIndex((line) => !added.has(line.trim()));
    const edge = solid.slice(0, unmarked < 0 ? undefined : unmarked);
    const depth = Math.min(...edge.map(depthOf));
    const near = outside.filter((line) => !isBlank(line)).slice(0, edge.length);
    const keys = new Set(edge.filter((line) => depthOf(line) === depth).map(keyOf));
    return near.some((line) => depthOf(line) === depth && keyOf(line) !== undefined && keys.has(keyOf(line)));
  };
  return shown.some(
    ([start, end]) =>
      repeats(lines.slice(start, end), lines.slice(0, start).reverse()) ||
      repeats(lines.slice(start, end).reverse(), lines.slice(end)),
  );
}

/** Places a block with marked lines. Undefined where it turns out to list the whole file. */
export function placeMarked(path: string, file: readonly string[], rows: readonly Row[]): Placed | undefined {
  const isElision = elisionTest(path, file);
  let placementError: PlacementError | undefined;
  try {
    const placed = withDotsAsElisions(isElision, (test) => {
      const parts = splitAt(rows, ({ sign, text }) => sign === ' ' && test(text));
      const change = applyReadings('change', path, file, [() => parts.map((part) => ({ rows: part }))]);
      return repeatsNeighbour(change, parts) ? undefined : change;
    });
    if (placed) return placed;
  } catch (error) {
    if (!(error instanceof PlacementError)) throw error;
    // An excerpt's nesting can place new lines, but cannot say which of two equal lines goes.
    if (error instanceof Ambiguity && rows.some(({ sign }) => sign === '-')) throw error;
    placementError = error;
  }
  // Authors often mark only some of what changed. Then the block is read as if it had no marks.
  const lines = rows.filter(({ sign }) => sign !== '-').map(({ text }) => text);
  const isElided = meantElisions(path, file, lines).length > 0;
  if (!isElided && unmarkedLosses(file, rows, lines).length === 0) return undefined;
  try {
    const placed = applyExcerpt(path, file, lines, isElision);
    const [lost] = unmarkedLosses(file, rows, placed.lines);
    const count = (texts: readonly string[], text: string): number =>
      texts.filter((other) => looseKeyOf(other) === looseKeyOf(text)).length;
    const isLeft = ({ sign, text }: Row): boolean =>
      sign === '-' &&
      isTelling(text) &&
      count(placed.lines, text) - count(lines, text) >= Math.max(count(file, text), 1);
    if (lost === undefined && !rows.some(isLeft)) return placed;
    placementError ??= new PlacementError(`this change to ${path} does more, or less, than its marks say`, {
      hint: 'Mark each line that goes as removed, and show an unchanged line before and after.',
    });
  } catch (error) {
    if (!(error instanceof PlacementError)) throw error;
    placementError ??= error;
  }
  throw placementError;
}
