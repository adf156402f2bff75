import { distance } from 'fastest-levenshtein';
import { Problem } from '../../model/problem.js';

/** A block that fits its file nowhere, or in more than one place. */
export class Misfit extends Problem {}

/** A file's new lines, with the ranges of them that the block shows. */
export interface Placed {
  readonly lines: readonly string[];
  readonly shown: readonly (readonly [start: number, end: number])[];
}

export type Likeness = (line: string) => string;
export const EXACT: Likeness = (line) => line;
export const TRIMMED: Likeness = (line) => line.trim();

/** Each line of the file, from `from` on, where the wanted lines begin. */
export function placesOf(file: readonly string[], wanted: readonly string[], likeness: Likeness, from = 0): number[] {
  const [first, places] = [likeness(wanted[0]), [] as number[]];
  for (let at = from; at + wanted.length <= file.length && places.length < 1000; at++) {
    if (likeness(file[at]) === first && wanted.every((line, i) => likeness(file[at + i]) === likeness(line)))
      places.push(at);
  }
  return places;
}

export function similarity(a: string, b: string): number {
  const [x, y] = [a.trim().slice(0, 120), b.trim().slice(0, 120)];
  return x === y ? (x === '' ? 0.2 : 1) : 1 - distance(x, y) / Math.max(x.length, y.length);
}

/** The stretch of the file that is most like the wanted lines, with `!` where it differs. */
export function nearestMatch(path: string, file: readonly string[], all: readonly string[]): string | undefined {
  const wanted = all.slice(0, 12);
  let [best, bestScore] = [-1, 0];
  for (let at = 0; at < Math.min(file.length, 20_000); at++) {
    const score = wanted.reduce(
      (sum, line, i) => sum + (at + i < file.length ? similarity(line, file[at + i]) ** 3 : 0),
      0,
    );
    if (score > bestScore) [best, bestScore] = [at, score];
  }
  if (best < 0) return undefined;
  const rows = file.slice(best, best + wanted.length).flatMap((line, i) => {
    const number = String(best + i + 1).padStart(4);
    return line.trim() === wanted[i].trim() ? [`${number}   ${line}`] : [`${number} ! ${line}`, `block: ${wanted[i]}`];
  });
  return [`The nearest match in ${path}:`, ...rows].join('\n');
}

export function fitsNowhere(what: string, path: string, file: readonly string[], wanted: readonly string[]): Misfit {
  return new Misfit(`this ${what} fits nowhere in ${path}`, {
    detail: nearestMatch(path, file, wanted),
    hint: 'Make its unchanged lines match the file. If you edited them in an earlier step, run repo-builder sync --carry.',
  });
}

export function fitsTwice(what: string, path: string, places: readonly number[]): Misfit {
  return new Misfit(
    `this ${what} fits ${path} in more than one place: at lines ${places
      .slice(0, 5)
      .map((at) => at + 1)
      .join(', ')}`,
    {
      hint: 'Show more of the unchanged lines around it.',
    },
  );
}
