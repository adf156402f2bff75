import { headAbove, levelOf } from '../../code/nesting.js';
import { endsWithComma, withComma } from '../../code/statements.js';
import { type CodeLine, readCode, textsOf } from '../../code/tokens.js';
import { fineHunks, refinedHunk, shifted } from '../../code/word-merge.js';
import type { Range } from '../../model/format.js';
import { hunksBetween } from '../../text/line-diff.js';
import { indentOf, startsOf } from '../../text/lines.js';
import { type LineEdit, linesAfter, type Meeting, meetingsOf, mergedLines } from './merge-hunks.js';

// Restates the hunks of edits against the next version of their file.

export interface LiveHunk<T> extends LineEdit {
  readonly owners: readonly T[];
  /** The step in which it was made, and the last one in which it was merged. */
  readonly since: number;
  readonly mergedAt: number;
  /** The last step that it is for. */
  readonly latest: number;
}

type Met<T> = Meeting<LiveHunk<T>, LineEdit>;

export function trimmed(lines: readonly string[]): string[] {
  return lines.map((line) => line.trim());
}

/** The lines, moved in or out by as much as one line has moved. */
export function reindented(lines: readonly string[], from: string, to: string): string[] {
  return lines.map((line) => line && line.replace(indentOf(from), indentOf(to)));
}

/** The hunks that turn the lines at `offset` into `merged`, on behalf of all that went into that. */
export function joined<T>(
  parts: readonly LiveHunk<T>[],
  step: number,
  offset: number,
  [base, merged]: readonly (readonly string[])[],
): LiveHunk<T>[] {
  const owners = [...new Set(parts.flatMap((part) => part.owners))];
  const [since, latest] = (['since', 'latest'] as const).map((key) => Math.max(...parts.map((part) => part[key])));
  return shifted(fineHunks(base, merged), offset).map((hunk) => ({ ...hunk, owners, since, latest, mergedAt: step }));
}

/** Where an edit moves lines that the step changes, they arrive as the step has them. Says whether it does. */
function moveWithin<T>(old: readonly CodeLine[], from: Met<T>, all: readonly Met<T>[], step: number): boolean {
  const [base, ours, theirs] = [[], from.ours, from.theirs].map((hunks) => linesAfter(old, from, hunks));
  for (const { ours: hunks, theirs: others } of ours.length === 0 ? all : []) {
    const [hunk] = hunks;
    const [at] = hunk?.owners[0] === from.ours[0].owners[0] ? startsOf(trimmed(hunk.lines), trimmed(base)) : [];
    if (at === undefined || others.length > 0) continue;
    const lines = hunk.lines.toSpliced(at, base.length, ...reindented(theirs, base[0], hunk.lines[at]));
    hunks[0] = { ...hunk, lines, mergedAt: step };
    return true;
  }
  return false;
}

/** A step's new lines move in or out with the line that they stand under, or with both their neighbours. */
function indentAdded<T>(now: readonly CodeLine[], added: Range, hunks: LiveHunk<T>[], step: number): void {
  const { start, end } = added;
  const own = now.slice(start, end).filter(({ codeEnd }) => codeEnd > 0);
  const movedLine = (at: number): LiveHunk<T> | undefined =>
    hunks.find(
      (hunk) =>
        hunk.start === at &&
        hunk.end === at + 1 &&
        hunk.lines.length === 1 &&
        indentOf(hunk.lines[0]) !== indentOf(now[at].text),
    );
  if (own.length === 0 || hunks.some((hunk) => hunk.start < end && hunk.end > start)) return;
  const moved =
    movedLine(headAbove(now, start, Math.min(...own.map(levelOf)))) ?? (movedLine(end) && movedLine(start - 1));
  if (!moved) return;
  const lines = reindented(textsOf(now.slice(start, end)), now[moved.start].text, moved.lines[0]);
  const next = hunks.findIndex((hunk) => hunk.start >= end);
  hunks.splice(next < 0 ? hunks.length : next, 0, { ...moved, start, end, lines, mergedAt: step });
}

/** Where a step adds an item to a list, the item before it needs a comma, though an edit has made that one the last. */
function keepComma<T>(now: readonly CodeLine[], { start }: Range, hunks: LiveHunk<T>[]): void {
  if (!now[start - 1]?.mode.syntax.trailingComma || !endsWithComma(now[start - 1])) return;
  let [at, end] = [hunks.findLastIndex((hunk) => hunk.end <= start), start];
  while (hunks[at]?.end === end && hunks[at].lines.length === 0) end = hunks[at--].start;
  if (hunks[at]?.end !== end) return;
  const lines = readCode(hunks[at].lines, now[hunks[at].start].mode);
  const last = lines.findLastIndex(({ codeEnd }) => codeEnd > 0);
  if (last >= 0 && !'([{'.includes(lines[last].tokens.at(-1)!.key))
    hunks[at] = { ...hunks[at], lines: hunks[at].lines.with(last, withComma(lines[last], true)) };
}

export interface Rebased<T> {
  readonly hunks: LiveHunk<T>[];
  /** The hunks whose lines the new version rewrites or removes. */
  readonly lost: LiveHunk<T>[];
  /** The lines that the new version changes, and those of them that it adds. */
  readonly changed: Range[];
  readonly added: Range[];
}

export function rebase<T>(
  all: readonly LiveHunk<T>[],
  old: readonly CodeLine[],
  now: readonly CodeLine[],
  step: number,
): Rebased<T> {
  const before = textsOf(old);
  const theirs = hunksBetween(before, textsOf(now)).flatMap((hunk) =>
    all.some(({ start, end }) => start <= hunk.end && end >= hunk.start) ? refinedHunk(before, hunk) : hunk,
  );
  const meetings: Met<T>[] = meetingsOf(old, all, theirs);
  const results = new Map(
    meetings.filter((one) => one.ours.length * one.theirs.length > 0).map((one) => [one, mergedLines(old, one)]),
  );
  for (const [meeting, lines] of results)
    if (!lines && moveWithin(old, meeting, meetings, step)) results.set(meeting, []);
  const lost = new Set([...results].flatMap(([{ ours }, lines]) => (lines ? [] : ours)));
  // The lines that an edit put in beside a line are a part of that line's edit.
  for (const { start, end, owners } of lost)
    for (const other of all)
      if (other.start === other.end && other.owners[0] === owners[0] && [start, end].includes(other.start))
        lost.add(other);
  const hunks: LiveHunk<T>[] = [];
  let shift = 0;
  for (const meeting of meetings) {
    const { ours, theirs: others, start } = meeting;
    if (ours.some((hunk) => lost.has(hunk))) for (const hunk of ours) lost.add(hunk);
    else if (others.length === 0) hunks.push(...shifted(ours, shift));
    else if (ours.length > 0)
      hunks.push(...joined(ours, step, start + shift, [linesAfter(old, meeting, others), results.get(meeting)!]));
    for (const hunk of others) shift += hunk.lines.length - hunk.end + hunk.start;
  }
  const changed = theirs.map(({ newStart, lines }) => ({ start: newStart, end: newStart + lines.length }));
  const added = changed.filter((_, i) => theirs[i].start === theirs[i].end);
  for (const range of added) {
    indentAdded(now, range, hunks, step);
    keepComma(now, range, hunks);
  }
  return { hunks, lost: [...lost], changed, added };
}
