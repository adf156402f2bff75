import type { Span } from '../../model/format.js';
import type { LineRange, WrittenRange } from '../../model/include.js';

/** How a site writes a range of lines. */
export interface RangeSyntax {
  /** Stands between the two numbers. */
  readonly dash: string;
  /** Stands before each number. */
  readonly lead?: string;
  /** Whether a number alone means all lines from there on, and not that one line. */
  readonly isAloneOpen?: boolean;
}

/** The range that GitHub and remark-code-import put after a path. */
export const PATH_RANGE = /#(L\d+(?:-(?:L?\d+)?)?)$/;

function readRange(text: string, span: Span, { dash, lead = '', isAloneOpen }: RangeSyntax): WrittenRange | undefined {
  const [from, to, more] = text.split(dash);
  // AsciiDoc writes the end of the file as -1.
  const ends = [from, to === '-1' ? '' : (to ?? '')].map((end) =>
    end.startsWith(lead) ? end.slice(lead.length) : end,
  );
  if (more !== undefined || !ends.every((end) => /^\d*$/.test(end.trim()))) return undefined;
  const [first, last] = ends.map((end) => (end.trim() === '' ? undefined : Number(end)));
  const spell = (range: LineRange): string => {
    const start = range.first === undefined ? '' : lead + range.first;
    if (to === undefined && (range.last ?? range.first) === range.first) return start;
    return start + dash + (range.last === undefined ? to : (/^\d/.test(to ?? '') ? '' : lead) + range.last);
  };
  return { first, last: to === undefined && !isAloneOpen ? first : last, span, spell };
}

/** The ranges in a list that starts at `span`. Undefined where it is no such list. */
export function readRanges(text: string, { line, start }: Span, syntax: RangeSyntax): WrittenRange[] | undefined {
  const ranges = [...text.matchAll(/[^,;\s](?:[^,;]*[^,;\s])?/g)].map(({ 0: item, index }) =>
    readRange(item, { line, start: start + index, end: start + index + item.length }, syntax),
  );
  return ranges.every((range) => range !== undefined) ? ranges : undefined;
}
