import type { GuideFile, TracedLine } from '../../model/format.js';
import { findLine, indentOf, isBlank } from '../../text/lines.js';

const MYST_OPENING = /^\s*(:{3,}) ?\{[\w-]+\}/;

/** The line that closes the MyST directive which opens here, where only options stand between the two. */
function closingOfEmpty(lines: readonly string[], at: number): number | undefined {
  const colons = MYST_OPENING.exec(lines[at])?.[1];
  const next = colons && findLine(lines, at + 1, (line) => !isBlank(line) && !/^\s*:[\w-]+:/.test(line));
  return next && lines[next]?.trim() === colons ? next : undefined;
}

/** Sphinx refuses a directive with no content, so one that has lost all of it gets a comment of MyST's. */
export function repair(file: GuideFile, edited: readonly TracedLine[]): string[] {
  const lines = edited.map(({ text }) => text);
  const isCode = (line: number): boolean =>
    file.format.reader.outline(file).some(({ kind, start, end }) => kind === 'code' && start <= line && line < end);
  for (let at = lines.length - 1; at >= 0; at--) {
    const [{ was }, closing] = [edited[at], closingOfEmpty(lines, at)];
    if (closing !== undefined && was !== undefined && closingOfEmpty(file.lines, was) === undefined && !isCode(was))
      lines.splice(closing, 0, `${indentOf(lines[at])}%`);
  }
  return lines;
}
