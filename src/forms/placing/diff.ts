import { looksLikeElision } from '../../code/elision.js';
import { isCloser } from '../../code/line-kinds.js';
import type { Row } from '../../model/guide.js';
import { indentOf, isBlank, withoutEdges } from '../../text/lines.js';
import { type DiffHunk, type Gutter, GUTTERS, readHunks, STANDARD, withSignColumn } from './diff-text.js';
import { reindenter } from './indentation.js';
import { depthOf, hasText } from './nesting.js';
import {
  Ambiguity,
  EXACT,
  fitsNowhere,
  fitsTwice,
  type Likeness,
  LOOSE,
  type Placed,
  PlacementError,
  placesOf,
  TRIMMED,
} from './placing.js';

function oldLines(rows: readonly Row[]): string[] {
  return rows.filter(({ sign }) => sign !== '+').map(({ text }) => text);
}

/** Every place for each hunk that leaves room, in order, for the others. Undefined where one has none. */
function placesFor(file: readonly string[], hunks: readonly DiffHunk[], likeness: Likeness): number[][] | undefined {
  const olds = hunks.map(({ rows }) => oldLines(rows));
  let from = 0;
  const places: number[][] = [];
  for (const [i, old] of olds.entries()) {
    const { claimed } = hunks[i];
    const unanchored =
      file.length === 0
        ? [0]
        : claimed !== undefined && claimed >= from && claimed <= file.length
          ? [claimed]
          : [from, file.length];
    const found = old.length > 0 ? placesOf(file, old, likeness, from) : [...new Set(unanchored)];
    if (found.length === 0) return undefined;
    places.push(claimed !== undefined && found.includes(claimed) ? [claimed] : found);
    from = places[i][0] + old.length;
  }
  for (let i = places.length - 2; i >= 0; i--)
    places[i] = places[i].filter((at) => at + olds[i].length <= places[i + 1].at(-1)!);
  return places;
}

/** The hunk with the file's own blank lines, where only those keep it from fitting in exactly one place. */
function withBlanksOf(file: readonly string[], { rows }: DiffHunk): DiffHunk {
  const solid = [...file.keys()].filter((at) => !isBlank(file[at]));
  const wanted = oldLines(rows).filter((line) => !isBlank(line));
  const texts = solid.map((at) => file[at]);
  const places = wanted.length > 0 ? placesOf(texts, wanted, LOOSE) : [];
  if (places.length !== 1) return { rows };
  let at = solid[places[0]];
  const isAtBlank = (): boolean => at < file.length && isBlank(file[at]);
  return {
    rows: rows.flatMap((row, i): Row[] => {
      if (row.sign === '+') return [row];
      if (!isBlank(row.text)) {
        const start = at;
        while (isAtBlank()) at++;
        return [...file.slice(start, at++).map((text): Row => ({ sign: ' ', text })), row];
      }
      if (isAtBlank()) return [{ ...row, text: file[at++] }];
      const setsOffNewLines = row.sign === ' ' && [rows[i - 1], rows[i + 1]].some((near) => near?.sign === '+');
      return setsOffNewLines ? [{ ...row, sign: '+' }] : [];
    }),
  };
}

function applyFit(file: readonly string[], { hunks, places }: Fit): Placed {
  const lines: string[] = [];
  const shown: [number, number][] = [];
  let at = 0;
  for (const [i, { rows }] of hunks.entries()) {
    while (at < places[i][0]) lines.push(file[at++]);
    const [start, old] = [lines.length, oldLines(rows)];
    // Added lines move by as much as the block's indentation differs from the file's, at the line above them.
    const sample = old.findIndex((line) => !isBlank(line));
    let reindent = sample < 0 ? EXACT : reindenter(indentOf(old[sample]), indentOf(file[at + sample]));
    for (const { sign, text } of rows) {
      if (sign !== '+' && !isBlank(text) && (indentOf(text) || indentOf(file[at])))
        reindent = reindenter(indentOf(text), indentOf(file[at]));
      if (sign !== '-') lines.push(sign === '+' ? reindent(text) : file[at]);
      if (sign !== '+') at++;
    }
    shown.push([start, lines.length]);
  }
  return { lines: lines.concat(file.slice(at)), shown };
}

/** How many added lines are indented by something other than the file's step. */
function oddIndents(file: readonly string[], hunks: readonly DiffHunk[]): number {
  const added = hunks
    .flatMap(({ rows }) => rows)
    .filter(({ sign, text }) => sign === '+' && !/^\s*(\*|$)/.test(text))
    .map(({ text }) => /^ */.exec(text)![0].length);
  if (added.every((width) => width % 4 === 0)) return 0;
  const widths = file.filter((line) => /^ +[^\s*]/.test(line)).map((line) => indentOf(line).length);
  const step = widths.length > 0 && widths.every((width) => width % 4 === 0) ? 4 : 2;
  return added.filter((width) => width % step !== 0).length;
}

/** How many lines around a change are indented though no block opens above them, or are not though one does. */
function oddSteps({ lines, shown }: Placed): number {
  const isOdd = (above: string, line: string): boolean =>
    /[{([:]$/.test(above.trimEnd())
      ? depthOf(line) <= depthOf(above) && !isCloser(line)
      : depthOf(line) > depthOf(above) || (depthOf(line) < depthOf(above) && !isCloser(line));
  return shown
    .map(([start, end]) => lines.slice(Math.max(start - 2, 0), end + 2).filter(hasText))
    .flatMap((near) => near.filter((line, i) => /^ +\t/.test(line) || isOdd(near[i - 1] ?? '', line))).length;
}

interface Fit {
  readonly reading: number;
  readonly hunks: readonly DiffHunk[];
  readonly places: readonly (readonly number[])[];
}

/** The reading whose new lines are indented most like the file. The standard one needs no more than its step. */
function bestFit(file: readonly string[], fits: readonly Fit[]): Fit {
  if (fits.length === 1) return fits[0];
  const odd = fits.map(({ hunks }) => oddIndents(file, hunks));
  const best = fits.filter((_, i) => odd[i] === Math.min(...odd));
  if (best[0].reading === 0) return best[0];
  const steps = best.map((fit) => oddSteps(applyFit(file, fit)));
  return best[steps.indexOf(Math.min(...steps))];
}

/** One way to read a change, made only when it is tried. It gives undefined where the block cannot be read so. */
type Reading = () => readonly DiffHunk[] | undefined;

/** Places the first of several readings of a change that fits: exactly if any does, else ever more loosely. */
export function applyReadings(
  what: string,
  path: string,
  file: readonly string[],
  readings: readonly Reading[],
): Placed & { reading: number } {
  const asWritten = (hunk: DiffHunk): DiffHunk => hunk;
  // Blank lines at a hunk's edge are often there for looks.
  const trimmed = ({ rows }: DiffHunk): DiffHunk => ({
    rows: withoutEdges(rows, ({ sign, text }) => sign !== ' ' || !isBlank(text)),
  });
  for (const [likeness, adjust] of [
    [EXACT, asWritten],
    [EXACT, trimmed],
    [TRIMMED, asWritten],
    [TRIMMED, trimmed],
    [LOOSE, (hunk: DiffHunk) => withBlanksOf(file, trimmed(hunk))],
  ] as const) {
    const fits: Fit[] = [];
    let isFirst = true;
    for (const [reading, read] of readings.entries()) {
      const written = read();
      if (!written) continue;
      const hunks = written.map(adjust).filter(({ rows }) => rows.length > 0);
      const places = placesFor(file, hunks, likeness);
      if (places) fits.push({ reading, hunks, places });
      const isPlain = (): boolean =>
        hunks.some(({ claimed }) => claimed !== undefined) ||
        (hunks.some(({ rows }) => !oldLines(rows).every(isBlank)) && oddIndents(file, hunks) === 0);
      if (places && isFirst && likeness === EXACT && isPlain()) break;
      isFirst = false;
    }
    if (fits.length === 0) continue;
    const fit = bestFit(file, fits);
    const { reading, hunks, places } = fit;
    const unclear = places.findIndex((found, i) => found.length > 1 && hunks[i].rows.some(({ sign }) => sign !== ' '));
    if (unclear >= 0 && oldLines(hunks[unclear].rows).length === 0) {
      throw new PlacementError(`this ${what} has no unchanged line that places it in ${path}`, {
        hint: 'Show a line before or after the new ones, or use a block marked `append`.',
      });
    }
    if (unclear >= 0) throw fitsTwice(what, path, file, places[unclear]);
    return { ...applyFit(file, fit), reading };
  }
  const olds = (readings.map((read) => read()).find(Boolean) ?? [])
    .map(({ rows }) => oldLines(rows))
    .filter((old) => old.length > 0);
  throw fitsNowhere(what, path, file, olds.find((old) => placesOf(file, old, LOOSE).length === 0) ?? olds[0] ?? []);
}

/** Unchanged dots that can be code, as in Python, are an elision after all where the file lacks them at that place. */
export function withDotsAsElisions<T>(isElision: (line: string) => boolean, place: (test: typeof isElision) => T): T {
  try {
    return place(isElision);
  } catch (error) {
    if (!(error instanceof PlacementError) || error instanceof Ambiguity) throw error;
    return place(looksLikeElision);
  }
}

export function applyDiff(
  path: string,
  file: readonly string[],
  body: readonly string[],
  isElision: (line: string) => boolean,
): Placed & { gutter: Gutter } {
  const place = (lines: readonly string[], gutters: readonly Gutter[]): Placed & { gutter: Gutter } => {
    const readingsFor = (test: typeof isElision): Reading[] =>
      gutters.map((gutter) => () => readHunks(lines, gutter, test));
    const placed = withDotsAsElisions(isElision, (test) => applyReadings('diff', path, file, readingsFor(test)));
    return { ...placed, gutter: gutters[placed.reading] };
  };
  try {
    return place(body, GUTTERS);
  } catch (error) {
    const signed = error instanceof PlacementError && !(error instanceof Ambiguity) && withSignColumn(body, file);
    if (!signed) throw error;
    return place(signed, [STANDARD]);
  }
}
