import { unbalancedBy } from '../../code/brackets.js';
import { topLevelStarts } from '../../code/nesting.js';
import { layoutErrors, syntaxErrors } from '../../code/syntax-errors.js';
import { type CodeLine, readCode, textsOf } from '../../code/tokens.js';
import { shifted } from '../../code/word-merge.js';
import type { Range } from '../../model/format.js';
import { memoized } from '../../model/memo.js';
import { applyHunks, type Hunk } from '../../text/line-diff.js';
import { indentOf, isBlank } from '../../text/lines.js';

// Whether an edit leaves a block or a file as well-formed as it was.

export const NEW_SYNTAX_ERROR = 'it would gain a syntax error';

export function balanceFault(before: readonly CodeLine[], after: readonly CodeLine[]): string | undefined {
  const name = unbalancedBy(before, after);
  return name && `a "${name}" would lack its partner`;
}

/** The errors of some lines from a file, read as if they were all of it. */
export function errorsInFragment(lines: readonly CodeLine[]): number {
  if (lines.length === 0) return 0;
  const margin = lines.reduce(
    (least, { text }) => (isBlank(text) ? least : Math.min(least, indentOf(text).length)),
    999,
  );
  const flushLeft = lines.map(({ text }) => text.slice(margin));
  return syntaxErrors(readCode(flushLeft, lines[0].mode));
}

const statementStartsOf = memoized(topLevelStarts, new WeakMap());

/** The top-level statements that lines stand in or touch. Parsing only those keeps a long history cheap. */
export function statementsAround(file: readonly CodeLine[], range: Range): Range {
  const isStart = statementStartsOf(file);
  let [start, end] = [Math.max(Math.min(range.start, file.length) - 1, 0), Math.min(range.end + 1, file.length)];
  while (start > 0 && !isStart[start]) start--;
  while (end < file.length && !isStart[end]) end++;
  return { start, end };
}

/** What is wrong with a file after these hunks, and the hunks that may be to blame. Only `isNew` ones are looked at. */
export function faultsAfter<T extends Omit<Hunk, 'newStart'>>(
  file: readonly CodeLine[],
  hunks: readonly T[],
  isNew: (range: Range, hunks: readonly T[]) => boolean,
  parses: boolean,
): { hunks: T[]; reason: string }[] {
  const parts: { start: number; end: number; hunks: T[] }[] = [];
  for (const hunk of hunks) {
    const [range, last] = [statementsAround(file, hunk), parts.at(-1)];
    if (!last || range.start >= last.end) parts.push({ ...range, hunks: [hunk] });
    else [last.end] = [Math.max(last.end, range.end), last.hunks.push(hunk)];
  }
  const faultIn = ({ start, end }: Range, own: readonly T[]): string | undefined => {
    const before = file.slice(start, end);
    const after = readCode(applyHunks(textsOf(before), shifted(own, -start)), file[0].mode);
    const errorsIn = parses ? syntaxErrors : layoutErrors;
    const gainsErrors = (): boolean => errorsIn(after) > 0 && errorsIn(after) > errorsIn(before);
    return balanceFault(before, after) ?? (gainsErrors() ? NEW_SYNTAX_ERROR : undefined);
  };
  const faults = (file.length > 0 ? parts : []).flatMap((part) => {
    const reason = isNew(part, part.hunks) ? faultIn(part, part.hunks) : undefined;
    return reason === undefined ? [] : { hunks: part.hunks, reason };
  });
  // A bracket may open before one statement and close after another.
  return faults.length > 1 && !faultIn({ start: 0, end: file.length }, hunks) ? [] : faults;
}
