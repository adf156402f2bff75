import { hasInlineElision, isElisionComment } from '../../code/elision.js';
import { bracketBalance, isImport, isPreamble, isTelling, keyOf } from '../../code/line-kinds.js';
import type { Blob } from '../../model/blob.js';
import { hunksBetween } from '../../text/line-diff.js';
import { bareLines } from '../../text/lines.js';
import { looseKeyOf } from './anchors.js';
import { hasDotsForCode } from './elisions.js';
import { depthOf, hasText } from './nesting.js';

/** Listings often drop a generator's comments. */
export function codeIn(lines: readonly string[]): string[] {
  let isInComment = false;
  return lines.filter((line) => {
    const isComment = isInComment || /^\s*(?:\/\*(?:[*!\s]|$)|<!--)/.test(line);
    isInComment = isComment && !/\*\/|-->/.test(line);
    return !isComment && isTelling(line) && !isPreamble(line);
  });
}

/** Whether the lines begin deeper than a file does. */
function startsInside(lines: readonly string[]): boolean {
  return depthOf(lines.find(hasText) ?? '') > 0;
}

/** Whether the listing drops lines from beside a "..." comment that an earlier block wrote into the file. */
function dropsBesideElision(file: readonly string[], lines: readonly string[]): boolean {
  return hunksBetween(file, lines).some(
    ({ start, end }) =>
      file.slice(start, end).some(isTelling) &&
      [file[start - 1], file[end]].some((line) => isElisionComment(line ?? '')),
  );
}

/** Whether a listing would wipe much of a file while it seems to continue it. */
export function looksLikeFragment(lines: readonly string[], old: Blob | undefined, mayHoldElision = true): boolean {
  if (!old) return false;
  if (mayHoldElision && hasDotsForCode(bareLines(old.text), lines)) return true;
  const size = lines.reduce((sum, line) => sum + line.length + 1, 0);
  const mayElide = mayHoldElision && lines.some((line) => hasInlineElision(line) || isElisionComment(line));
  // Most listings start as their file does and are no shorter, and this spares splitting it.
  if (!mayElide && size >= old.text.length && old.text.startsWith(`${lines[0]}\n`)) return false;

  const file = bareLines(old.text);
  const listed = new Set(lines.map(looseKeyOf));
  const [telling, shown] = [codeIn(file), codeIn(lines)];
  const lost = telling.filter((line) => !listed.has(looseKeyOf(line)));
  if (lost.length === 0) return false;
  if (mayElide && dropsBesideElision(file, lines)) return true;
  if (lines.some((line) => hasInlineElision(line) && !file.includes(line))) return true;
  if (startsInside(lines) && !startsInside(file)) return true;
  if (lost.length * 2 < telling.length) return false;
  // Imports and the code that uses them are often shown apart.
  if (telling.some(isImport) && (!shown.some(isImport) || (shown.every(isImport) && !lost.every(isImport))))
    return true;
  const nameOf = (line: string): string => keyOf(line) ?? line;
  const spansFile = shown.length > 2 && [0, -1].every((at) => nameOf(shown.at(at)!) === nameOf(telling.at(at)!));
  if (lost.length < 2 || spansFile) return false;
  const opensAtInnerLine =
    lost[0] === telling[0] && telling.some((line) => looseKeyOf(line) === looseKeyOf(shown[0] ?? ''));
  return (
    opensAtInnerLine ||
    (bracketBalance(lines) !== 0 && bracketBalance(file) === 0) ||
    (telling.length >= 4 && shown.length * 3 <= telling.length * 2)
  );
}
