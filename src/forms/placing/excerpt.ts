import { commentFor } from '../../code/comments.js';
import { hasInlineElision, looksLikeElision } from '../../code/elision.js';
import { languageOf } from '../../code/languages.js';
import { bracketBalance, isTelling } from '../../code/line-kinds.js';
import { counted, type Notice, unlessProblem } from '../../model/problem.js';
import { parseJson } from '../../text/json.js';
import { sameLines } from '../../text/lines.js';
import { findAmbiguity } from './ambiguity-checks.js';
import { bestChain, looseKeyOf, possibleAnchors, type Scoring } from './anchors.js';
import { assemble, type Assembly, placedOf } from './assembly.js';
import { linesAbridgedBy, unabridged } from './elisions.js';
import { indentations } from './indentation.js';
import type { Placement } from './look-alikes.js';
import { depthOf, hasText, type Nested, nested, type Shown } from './nesting.js';
import { fitsNowhere, fitsTwice, nearestMatch, type Placed, PlacementError } from './placing.js';
import { indentSections, outdentSections, showsSection } from './sections.js';

const scoringsFor = (costPerGap: number, costPerLostLine: number): Scoring[] =>
  [false, true].map((takesLatest) => ({ takesLatest, costPerGap, costPerLostLine }));
const SCORINGS = [...scoringsFor(0.05, 0.002), ...scoringsFor(0.05, 0)];
const NEUTRAL_SCORINGS = scoringsFor(0, 0);
const CLEAR_LEAD = 0.2;
const MOST_LINES = 2000;

function isJson(lines: readonly string[]): boolean {
  return typeof parseJson(lines.join('\n')) === 'object';
}

/** The best reading of the excerpt, then those that are about as good. */
function readingsOf(file: Nested, shown: Shown, scorings: readonly Scoring[]): Omit<Placement, 'assembly'>[] {
  const readings = indentations(file.lines, shown).map((lines) => {
    const excerpt = nested(lines);
    const anchors = possibleAnchors(file, excerpt);
    return { excerpt, anchors, score: bestChain(file, excerpt, anchors, scorings[0]).score };
  });
  const best = Math.max(...readings.map(({ score }) => score));
  return readings
    .filter(({ score }, i) => score > best - CLEAR_LEAD && (best > 0 || i === 0))
    .flatMap(({ excerpt, anchors }) =>
      scorings.map((scoring) => ({ file, excerpt, chain: bestChain(file, excerpt, anchors, scoring).anchors })),
    );
}

/** Authors also leave lines out without saying so. */
function warningAbout(path: string, { losses }: Assembly): Notice | undefined {
  for (const { lost, added } of losses) {
    const [gone, come] = [lost, added].map((pieces) => pieces.filter(({ text }) => isTelling(text)));
    const isShort = gone.length >= 3 && come.length * 3 <= gone.length && (come.length === 0 || gone.length >= 6);
    // Dots that can be code were written as code.
    if (!isShort && !(gone.length > 0 && added.some(({ text }) => looksLikeElision(text)))) continue;
    return {
      message: `this excerpt removes ${counted(lost.length, 'line')} from ${path}, starting with: ${gone[0].text.trim()}`,
      hint: 'If they are only left out, put a "..." comment in their place. If they go, a diff block says so.',
    };
  }
  return undefined;
}

/**
 * The file without the comment that ends a line, where the excerpt shows that line bare. It is the same line only
 * if neither has another like it, and both have the same line beside it.
 */
function withoutDroppedComments(path: string, file: readonly string[], shown: Shown): readonly string[] {
  if (languageOf(path) === 'text') return file;
  const opening = commentFor(path)[0].trim();
  const result = [...file];
  for (const [i, line] of shown.entries()) {
    if (!hasText(line) || !isTelling(line)) continue;
    const code = line.trim();
    const isCommented = (other: string): boolean =>
      other.trimStart().startsWith(`${code} `) && other.trimStart().slice(code.length).trimStart().startsWith(opening);
    const isLike = (other = ''): boolean => other.trim() === code || isCommented(other);
    const at = file.findIndex(isCommented);
    if (at < 0 || [file, shown].some((lines) => lines.filter(isLike).length > 1)) continue;
    const isShared = (side: number): boolean =>
      isTelling(shown[i + side] ?? '') && looseKeyOf(shown[i + side]!) === looseKeyOf(file[at + side] ?? '');
    if (isShared(-1) || isShared(1)) result[at] = file[at].slice(0, file[at].indexOf(code) + code.length);
  }
  return result;
}

/** Whether each line that differs from the file's is one that the excerpt shows, and has no copy. */
function showsChanged(file: readonly string[], bare: readonly string[], { lines }: Placed): boolean {
  return bare.every(
    (line, at) => line === file[at] || lines.filter((other) => other.trim() === line.trim()).length === 1,
  );
}

/** Puts an excerpt into its file, by the lines that they share. */
export function applyExcerpt(
  path: string,
  file: readonly string[],
  lines: readonly string[],
  isElision: (line: string) => boolean,
): Placed {
  const shown = lines.map((line) => (isElision(line) ? undefined : unabridged(file, line)));
  try {
    return placeInSections(path, file, shown, lines);
  } catch (error) {
    if (!(error instanceof PlacementError) || lines.length > MOST_LINES) throw error;
    // Only an excerpt that is refused is tried again, so that no other is placed differently for it.
    const bare = withoutDroppedComments(path, file, shown);
    const placed = sameLines(bare, file) ? undefined : unlessProblem(() => placeInSections(path, bare, shown, lines));
    if (placed && showsChanged(file, bare, placed)) return placed;
    throw error;
  }
}

function placeInSections(path: string, file: readonly string[], shown: Shown, lines: readonly string[]): Placed {
  if (!showsSection(path, lines)) return place(path, file, shown, lines);
  const placed = place(path, indentSections(file), indentSections(shown), lines);
  return { ...placed, lines: outdentSections(placed.lines) };
}

function place(path: string, file: readonly string[], shown: Shown, lines: readonly string[]): Placed {
  const text = shown.filter((line) => line !== undefined);
  const refusal = (reason: string, hint = 'Show an unchanged line before and after each change'): PlacementError =>
    new PlacementError(`this excerpt has no sure place in ${path}: ${reason}`, {
      detail: nearestMatch(path, file, text),
      hint: `${hint}, or use a diff block. If it is the whole file, mark it \`whole\`.`,
    });
  if (lines.length > MOST_LINES) throw refusal(`it is over the limit of ${MOST_LINES} lines`, 'Leave more out');
  const inline = text.find(
    (line) => (hasInlineElision(line) && !file.includes(line)) || linesAbridgedBy(file, line).length > 0,
  );
  if (inline) throw refusal(`"${inline.trim()}" leaves out part of a line`, 'Put the "..." on a line of its own');

  const readings = readingsOf(nested(file), shown, SCORINGS);
  const [first] = readings;
  // An excerpt that would change nothing here may be meant to remove lines from a place like it.
  const own = assemble(file, first.excerpt, first.chain, lines);
  if (sameLines(own ? placedOf(own).lines : [], file))
    readings.push(...readingsOf(first.file, shown, NEUTRAL_SCORINGS));
  const isAnchored = first.chain.some(({ at }) => isTelling(file[at]));
  const isAtMargin = first.chain.length > 0 || depthOf(text.find(hasText) ?? '') === 0;
  const assemblies = readings.map(({ excerpt, chain }) => assemble(file, excerpt, chain, lines));
  const [assembly] = assemblies;
  if (!isAnchored && !(shown.includes(undefined) && isAtMargin)) throw fitsNowhere('excerpt', path, file, text);
  if (!assembly) throw refusal('the lines between two elisions share none with the file');

  const placed = placedOf(assembly);
  const competitor = readings.find((_, i) => !assemblies[i] || !sameLines(placedOf(assemblies[i]).lines, placed.lines));
  if (competitor) {
    const differing = first.chain.findIndex(({ at }, i) => at !== competitor.chain[i]?.at);
    const parting = Math.max(differing, 0);
    const places = [first, competitor].map(({ chain }) => (chain[parting] ?? chain[0])?.at ?? file.length - 1);
    throw fitsTwice('excerpt', path, file, places);
  }
  const ambiguity = findAmbiguity({ ...first, assembly });
  if (ambiguity) throw refusal(`"${ambiguity.line.trim()}" ${ambiguity.reason}`);
  if (bracketBalance(placed.lines) !== bracketBalance(file)) throw refusal('its brackets would not match');
  if (path.endsWith('.json') && isJson(file) && !isJson(placed.lines))
    throw refusal('the result would not be JSON', 'Show the line that gains or loses a comma');
  return { ...placed, warning: warningAbout(path, assembly) };
}
