import { distance } from 'fastest-levenshtein';
import { type Notice, Problem } from '../../model/problem.js';
import { rowsBetween } from '../../text/line-diff.js';

/** A block that fits its file nowhere, or in more than one place. */
export class PlacementError extends Problem {}

export class Ambiguity extends PlacementError {}

/** A file's new lines, with the ranges of them that the block shows. */
export interface Placed {
  readonly lines: readonly string[];
  readonly shown: readonly (readonly [start: number, end: number])[];
  readonly warning?: Notice;
}

export type Likeness = (line: string) => string;
export const EXACT: Likeness = (line) => line;
export const TRIMMED: Likeness = (line) => line.trim();
/** A site's formatter changes the quotes in listings, and leaves diffs alone. */
export const LOOSE: Likeness = (line) => line.trim().replaceAll("'", '"');

const MOST_PLACES = 1000;
const MOST_ROWS = 16;

/** Each line of the file, from `from` on, where the wanted lines begin. */
export function placesOf(file: readonly string[], wanted: readonly string[], likeness: Likeness, from = 0): number[] {
  const [sought, places] = [wanted.map(likeness), [] as number[]];
  const lines = likeness === EXACT ? file : file.map(likeness);
  // From the end too, so that a long run of equal lines is not compared again at every start.
  const fitsAt = (at: number): boolean =>
    sought.every((line, i) => lines[at + i] === line && lines[at + sought.length - 1 - i] === sought.at(-1 - i));
  for (let at = from; places.length < MOST_PLACES; at++) {
    if (sought.length > 0) at = lines.indexOf(sought[0], at);
    if (at < 0 || at + sought.length > file.length) break;
    if (fitsAt(at)) places.push(at);
  }
  return places;
}

export function similarity(a: string, b: string): number {
  const [x, y] = [a.trim().slice(0, 120), b.trim().slice(0, 120)];
  return x === y ? (x === '' ? 0.2 : 1) : 1 - distance(x, y) / Math.max(x.length, y.length);
}

function numbered(file: readonly string[], at: number, mark: string): string {
  return `${String(at + 1).padStart(4)} ${mark} ${file[at].slice(0, 200)}`;
}

/** The stretch of the file that is most like the wanted lines, with `!` where it differs. */
export function nearestMatch(path: string, file: readonly string[], wanted: readonly string[]): string | undefined {
  const sample = wanted.slice(0, 12);
  let [best, bestScore] = [-1, 0];
  for (let at = 0; at < Math.min(file.length, 20_000); at++) {
    const score = sample.reduce(
      (sum, line, i) => sum + (at + i < file.length ? similarity(line, file[at + i]) ** 3 : 0),
      0,
    );
    if (score > bestScore) [best, bestScore] = [at, score];
  }
  if (best < 0) return undefined;
  // Where the block lacks lines, the stretch is longer than the block, on either side.
  const start = Math.max(best - MOST_ROWS, 0);
  const reach = file.slice(start, best + wanted.length + MOST_ROWS);
  const isOpening = (line: string): boolean => line.trim() !== '' && LOOSE(line) === LOOSE(wanted[0]);
  let at = start + reach.slice(0, best - start + 1).findLastIndex(isOpening);
  if (at < start) at = best;
  let index = 0;
  const rows = rowsBetween(reach.slice(at - start).map(LOOSE), wanted.map(LOOSE)).map(({ sign }) => {
    if (sign === '+') return { sign, text: `block: ${wanted[index++].slice(0, 200)}` };
    if (sign === ' ') index++;
    return { sign, text: numbered(file, at++, sign === ' ' ? ' ' : '!') };
  });
  // Of the file's lines after the last shared one, as many as the block has there.
  const shared = rows.findLastIndex(({ sign }) => sign === ' ') + 1;
  const unshared = rows.slice(shared).filter(({ sign }) => sign === '+');
  const competitors = rows.slice(shared, shared + unshared.length).filter(({ sign }) => sign === '-');
  const all = [...rows.slice(0, shared), ...competitors.slice(0, MOST_ROWS / 2), ...unshared];
  const from = Math.max(all.findIndex(({ sign }) => sign !== ' ') - 3, 0);
  return [`The nearest match in ${path}:`, ...all.slice(from, from + MOST_ROWS).map(({ text }) => text)].join('\n');
}

export function fitsNowhere(
  what: string,
  path: string,
  file: readonly string[],
  wanted: readonly string[],
): PlacementError {
  return new PlacementError(`this ${what} fits nowhere in ${path}`, {
    detail: nearestMatch(path, file, wanted),
    hint: 'Make its unchanged lines match the file, or mark it `skip`. If you edited them in an earlier step, run repo-builder sync --carry.',
  });
}

export function fitsTwice(
  what: string,
  path: string,
  file: readonly string[],
  places: readonly number[],
): PlacementError {
  const few = [...new Set(places)].sort((a, b) => a - b).slice(0, 5);
  return new Ambiguity(
    `this ${what} fits ${path} in more than one place: at lines ${few.map((at) => at + 1).join(', ')}`,
    {
      detail: few.flatMap((at) => (file[at] === undefined ? [] : [numbered(file, at, ' ')])).join('\n'),
      hint: 'Show more of the unchanged lines around it.',
    },
  );
}

/** The runs of items between breaks. */
export function splitAt<T>(items: readonly T[], isBreak: (item: T) => boolean): T[][] {
  const parts: T[][] = [[]];
  for (const item of items) {
    if (isBreak(item)) parts.push([]);
    else parts.at(-1)!.push(item);
  }
  return parts.filter((part) => part.length > 0);
}
