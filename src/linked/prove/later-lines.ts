import { enclosingLines, headAbove, levelOf } from '../../code/nesting.js';
import { type CodeLine, readCode, textsOf } from '../../code/tokens.js';
import type { Range } from '../../model/format.js';
import { applyHunks } from '../../text/line-diff.js';
import type { LineEdit } from '../spread/merge-hunks.js';

/** Where brackets or keywords close what a line stands in: the hunk that removes the close, and leaves the opening. */
function openedUp<T extends LineEdit>(
  file: readonly CodeLine[],
  line: number,
  hunkAt: (at: number) => T | undefined,
): T | undefined {
  const head = headAbove(file, line, levelOf(file[line]));
  if (head < 0) return undefined;
  const close = file.findIndex(
    (other, at) =>
      at > line && other.codeEnd > 0 && other.mode.kind !== 'string' && levelOf(other) <= levelOf(file[head]),
  );
  const hunk = hunkAt(close);
  const isRemoved =
    hunk &&
    file[close].wordCount <= 1 &&
    !hunk.lines.some((text) => text.trim().startsWith(file[close].text.trim()[0]));
  return isRemoved && hunkAt(head)?.lines.length !== 0 ? hunk : undefined;
}

/** The hunks of an earlier step that take a line which this step adds out of the loop, branch, key or table that it is in. */
export function displacedBy<T extends LineEdit>(
  file: readonly CodeLine[],
  hunks: readonly T[],
  added: readonly Range[],
): { hunks: T[]; reason: string }[] {
  const hunkAt = (at: number): T | undefined => hunks.find(({ start, end }) => start <= at && at < end);
  const lines = added
    .flatMap(({ start, end }) => [...file.keys()].slice(start, end))
    .filter((at) => file[at].wordCount > 0 && !hunkAt(at));
  if (lines.length === 0) return [];
  const fault = (line: number, own: readonly (T | number | undefined)[]): { hunks: T[]; reason: string }[] => [
    {
      hunks: own.filter((hunk) => typeof hunk === 'object'),
      reason: `"${file[line].text.trim()}" would stand inside other code`,
    },
  ];
  const { syntax } = file[0].mode;
  if (syntax.freeIndentation && !syntax.section) {
    const line = lines.find((at) => openedUp(file, at, hunkAt));
    return line === undefined ? [] : fault(line, [openedUp(file, line, hunkAt)]);
  }
  const sources = applyHunks<number | T>(
    [...file.keys()],
    hunks.map((hunk) => ({ ...hunk, lines: hunk.lines.map(() => hunk) })),
  );
  const [before, after] = [file, readCode(applyHunks(textsOf(file), hunks), file[0].mode)].map(enclosingLines);
  for (const line of lines) {
    const [was, is] = [hunkAt(before[line]) ?? before[line], sources[after[sources.indexOf(line)]] ?? -1];
    if (was !== is) return fault(line, [was, is]);
  }
  return [];
}
