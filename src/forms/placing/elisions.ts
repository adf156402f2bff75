import { aroundDots, elisionTest, isElisionComment, isLooseElision, looksLikeElision } from '../../code/elision.js';
import { bracketBalance, isTelling, keyOf } from '../../code/line-kinds.js';
import { LIKENESS } from '../../model/likeness.js';
import { hunksBetween } from '../../text/line-diff.js';
import { indentOf } from '../../text/lines.js';
import { looseKeyOf } from './anchors.js';
import { similarity } from './placing.js';

const LONG_QUOTES =
  /"""[^]*?"""|'''[^]*?'''|`[^`]*`|\/\*[^]*?(?:\*\/|$)|<pre\b[^]*?(?:<\/pre>|$)|(["'])(?:(?!\1).)*\1/g;

/** The lines, with those inside a string or comment of several lines left empty. */
function outsideQuotes(lines: readonly string[]): string[] {
  return lines
    .join('\n')
    .replace(LONG_QUOTES, (quoted) => quoted.replace(/(?<=\n).+/g, ''))
    .split('\n');
}

/** Whether the listing lacks lines of the file at one of the given places, and has no new version of them. */
function hidesLines(file: readonly string[], lines: readonly string[], places: readonly number[]): boolean {
  const listed = new Set(lines.map(looseKeyOf));
  return hunksBetween(file, lines).some(({ start, end, newStart, lines: added }) => {
    // A blank line that both texts have may part an elision from the lines that it stands for.
    if (!places.some((at) => at >= newStart - 2 && at <= newStart + added.length + 1)) return false;
    const isGone = (old: string): boolean =>
      isTelling(old) &&
      !listed.has(looseKeyOf(old)) &&
      !added.some(
        (line) =>
          (keyOf(old) !== undefined && keyOf(old) === keyOf(line)) || similarity(line, old) >= LIKENESS.nearCopy,
      );
    return file.slice(start, end).some(isGone);
  });
}

/**
 * The elisions that make a listing an excerpt. Guides hold loose spellings as real text too, with no `whole` to say so.
 * So those count only where they cannot be code, or where lines are missing.
 */
export function meantElisions(path: string, file: readonly string[], lines: readonly string[]): string[] {
  const isElision = elisionTest(path, file);
  const found = lines.filter(isElision);
  if (found.length === 0 || !found.every(isLooseElision)) return found;
  const code = outsideQuotes(lines);
  const places = [...lines.keys()].filter((at) => code[at] !== '' && isElision(lines[at]));
  return places.some((at) => !isElisionComment(lines[at])) || hidesLines(file, lines, places) ? found : [];
}

/** The lines of the file that a line such as `app = ...` may stand for. */
export function linesAbridgedBy(file: readonly string[], line: string): string[] {
  const [start] = aroundDots(line) ?? [];
  if (start === undefined || file.some((other) => other.trim() === line.trim())) return [];
  return file.filter((other) => other.trim().startsWith(start));
}

/** Whether a listing has new dots, read as its own text, where the file had code. */
export function hasDotsForCode(file: readonly string[], lines: readonly string[]): boolean {
  const places = [...lines.keys()].filter((at) => looksLikeElision(lines[at]) && !file.includes(lines[at]));
  if (places.length > 0 && hidesLines(file, lines, places)) return true;
  return lines.some((line) => linesAbridgedBy(file, line).some((full) => !lines.includes(full)));
}

/** The line as the file has it, where dots take the place of a part of exactly one. */
export function unabridged(file: readonly string[], line: string): string {
  const [full, other] = linesAbridgedBy(file, line);
  if (full === undefined || other !== undefined || !full.trimEnd().endsWith(aroundDots(line)![1])) return line;
  return bracketBalance([full]) === bracketBalance([line]) ? indentOf(line) + full.trimStart() : line;
}
