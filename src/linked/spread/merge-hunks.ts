import { withoutStyle } from '../../code/file-text.js';
import type { Mode } from '../../code/lexer.js';
import { levelOf } from '../../code/nesting.js';
import { type CodeLine, readCode, textsOf } from '../../code/tokens.js';
import { mergeWordsOfLines, shifted } from '../../code/word-merge.js';
import type { Range } from '../../model/format.js';
import { applyHunks } from '../../text/line-diff.js';
import { isBlank, sameLines } from '../../text/lines.js';
import { carryEdit } from '../carry/carry-edit.js';

// Two sets of changes to one version of a file: where they meet, and what the lines there become.

export interface LineEdit extends Range {
  readonly lines: readonly string[];
}

/** A stretch of the file, with the changes of each side that lie in it. */
export interface Meeting<A, B> extends Range {
  readonly ours: A[];
  readonly theirs: B[];
}

function isRestyled(file: readonly CodeLine[], { start, end, lines }: LineEdit): boolean {
  const old = file.slice(start, end);
  return start < end && withoutStyle(old) !== '' && withoutStyle(old) === withoutStyle(readCode(lines, old[0].mode));
}

/** Groups the changes that touch the same lines. New lines also meet a new style of the lines beside them. */
export function meetingsOf<A extends LineEdit, B extends LineEdit>(
  file: readonly CodeLine[],
  ours: readonly A[],
  theirs: readonly B[],
): Meeting<A, B>[] {
  const own = new Set<LineEdit>(ours);
  const meetings: { start: number; end: number; ours: A[]; theirs: B[] }[] = [];
  let previous: LineEdit | undefined;
  const takesStyle = (one: LineEdit, other: LineEdit): boolean =>
    own.has(one) &&
    one.start === one.end &&
    !own.has(other) &&
    isRestyled(file, other) &&
    !theirs.some(({ start, end }) => start === one.start && end === start);
  for (const hunk of [...ours, ...theirs].sort((a, b) => a.start - b.start || a.end - b.end)) {
    const last = meetings.at(-1);
    const touches =
      last?.end === hunk.start &&
      ((hunk.start === hunk.end && previous!.start === hunk.start) ||
        takesStyle(hunk, previous!) ||
        takesStyle(previous!, hunk));
    if (last && (hunk.start < last.end || touches)) last.end = Math.max(last.end, hunk.end);
    else meetings.push({ start: hunk.start, end: hunk.end, ours: [], theirs: [] });
    if (own.has(hunk)) meetings.at(-1)!.ours.push(hunk as A);
    else meetings.at(-1)!.theirs.push(hunk as B);
    previous = hunk;
  }
  return meetings;
}

/** The lines of a stretch of the file, after the changes that lie in it. */
export function linesAfter(file: readonly CodeLine[], { start, end }: Range, hunks: readonly LineEdit[]): string[] {
  return applyHunks(textsOf(file.slice(start, end)), shifted(hunks, -start));
}

/**
 * Lines that both sides put in at one place all belong there. Those that go on with the code above come first: the deeper
 * ones, or those that no blank line parts from it.
 */
function bothInserted(ours: readonly string[], theirs: readonly string[], mode: Mode): string[] {
  if (theirs.join('\n').includes(ours.join('\n'))) return [...theirs];
  const closeness = (lines: readonly string[]): number => {
    const first = readCode(lines, mode).find(({ text }) => !isBlank(text));
    return (first ? levelOf(first) : 0) - (isBlank(lines[0]) ? 0.1 : 0);
  };
  return closeness(theirs) > closeness(ours) ? [...theirs, ...ours] : [...ours, ...theirs];
}

/** Undefined where both sides change the same words. */
export function mergedLines(
  file: readonly CodeLine[],
  meeting: Meeting<LineEdit, LineEdit>,
): readonly string[] | undefined {
  const [base, ours, theirs] = [[], meeting.ours, meeting.theirs].map((hunks) => linesAfter(file, meeting, hunks));
  // Where both go on with one statement, nothing says in which order, and each brings its own end.
  const reopens = (lines: readonly string[]): boolean =>
    base.length === 1 && file[meeting.start].tokens.at(-1)?.kind === 'sign' && `${lines[0]};` === base[0];
  if (reopens(ours) && reopens(theirs)) return undefined;
  if (sameLines(ours, base) || sameLines(ours, theirs)) return theirs;
  if (sameLines(theirs, base)) return ours;
  const mode = file[meeting.start]?.mode ?? file.at(-1)!.next;
  if (base.length === 0) return bothInserted(ours, theirs, mode);

  const byTokens = (): readonly string[] | undefined => {
    const { result, misses, failure } = carryEdit([base, ours, theirs], mode);
    return failure === undefined && misses.every(({ kind }) => kind === 'style') ? result : undefined;
  };
  return (
    (isRestyled(file, { ...meeting, lines: theirs }) ? byTokens() : undefined) ?? mergeWordsOfLines(base, ours, theirs)
  );
}
