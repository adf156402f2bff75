import { languageOf } from '../code/languages.js';
import type { Blob } from '../model/blob.js';
import type { Notice } from '../model/problem.js';
import { bareLines, isBlank, textOfLines } from '../text/lines.js';

/** Here a line may well start with a sign, and a file with spaces. */
const FREE_FORM = /^(text|markdown|mdx|textile|tex|diff|gettext|asm)$/;
/** Not `++i`, a rule such as `+---+`, or an Objective-C method. */
const ADDED = /^\+(?![-+=]| ?\(\w)/;

/** A line that seems to have a diff's sign, and that the file does not hold as it stands. */
function signedLine(path: string, lines: readonly string[], old: Blob | undefined): string | undefined {
  if (!['-', '+'].some((sign) => textOfLines(lines).includes(sign))) return undefined;
  const signed = lines.filter((line) => /^\s*[-+](?![-+])/.test(line));
  if (signed.length === 0) return undefined;
  const isFreeForm = FREE_FORM.test(languageOf(path));
  if (!old) return !isFreeForm && lines.every((line) => isBlank(line) || ADDED.test(line)) ? signed[0] : undefined;
  const known = new Set(bareLines(old.text).map((line) => line.trim()));
  const fresh = signed.filter((line) => !known.has(line.trim()) && line.trim().length > 1);
  const removed = fresh.find((line) => line.trim().startsWith('-') && known.has(line.trim().slice(1).trim()));
  if (removed && fresh.some((line) => ADDED.test(line.trim()))) return removed;
  if (isFreeForm) return undefined;
  // In YAML, a value may have become an item of a list.
  return removed?.startsWith('-') && languageOf(path) !== 'yaml' ? removed : fresh.find((line) => ADDED.test(line));
}

/** Where the lines of a listing are unlikely to be the file's own text, or all of it. */
export function warningOnListing(path: string, lines: readonly string[], old: Blob | undefined): Notice | undefined {
  const signed = signedLine(path, lines, old);
  if (signed !== undefined) {
    return {
      message: `this block is not read as a diff, so "${signed.trim().slice(0, 80)}" is written to ${path} with its sign`,
      hint: 'Give the block the language diff. If the file holds this very line, mark the block `whole`.',
    };
  }
  if (old || !/^( {2}|\t)/.test(lines.find((line) => !isBlank(line)) ?? '') || FREE_FORM.test(languageOf(path)))
    return undefined;
  return {
    message: `${path} does not exist yet, and this listing starts indented, so it may be a fragment`,
    hint: 'If it is the whole file, mark the block `whole`. Otherwise check the path, and allow the command that makes the file.',
  };
}
