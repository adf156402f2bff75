import { isTelling } from '../code/line-kinds.js';
import { GUESS, readCode } from '../code/tokens.js';
import { highlightsOf } from '../editing/line-numbers.js';
import { rowsOf } from '../guide/rows.js';
import { cached } from '../model/memo.js';
import { counted } from '../model/problem.js';
import type { ShownBlock } from '../project/results/audit.js';
import { type Counts, countsOf } from '../text/line-likeness.js';
import { showLineNumbers } from '../text/line-numbers.js';
import { type AuditedGuide, type Found, wholeLine } from './guide.js';

/** For a reader who has followed the guide so far. A line such as `}`, or one that the file has often, is neither. */
type Age = 'new' | 'old' | undefined;

interface Aged extends ShownBlock {
  readonly ages: readonly Age[];
}

/** Highlights mark what is new only in a guide where this share of them does. Others point at what the prose explains. */
const CONVENTION = 0.7;
const MOST_ADDED = 6;
const FURTHEST_PAST_END = 1000;

function keysOf(lines: readonly string[]): string[] {
  // Each line is read alone, since a block may start within a string or a comment.
  return lines.map((line) => readCode([line], GUESS)[0].key);
}

/** The marked blocks that change a file which the reader has. */
function agedBlocks(guide: AuditedGuide): Aged[] {
  const known = new WeakMap<object, Counts>();
  const countsAt = (step: number, path: string): Counts => {
    const lines = guide.linesAt(step, path);
    return cached(known, lines, () => countsOf(keysOf(lines)));
  };
  const isMarked = ({ block, lines }: ShownBlock): boolean =>
    highlightsOf(block.frame, lines.length).length > 0 || rowsOf(block, lines).some(({ sign }) => sign === '+');
  const [seen, last] = [new Set<string>(), guide.blocks.findLastIndex(isMarked)];
  return guide.blocks.slice(0, last + 1).flatMap((one): Aged | [] => {
    const { block, lines, step, ranges } = one;
    const rows = rowsOf(block, lines);
    const keys = keysOf(rows.map(({ role, text }) => (role === 'code' ? text : '')));
    const count = (at: number, key: string): number =>
      [...new Set(ranges.map(({ path }) => path))].reduce((sum, path) => sum + (countsAt(at, path).get(key) ?? 0), 0);
    const ageOf = (key: string, at: number): Age => {
      if (!isTelling(rows[at].text) || key === '' || count(step!, key) === 0) return undefined;
      if (count(step! - 1, key) === 0) return seen.has(key) ? undefined : 'new';
      return count(step!, key) <= count(step! - 1, key) ? 'old' : undefined;
    };
    const changesFile = ranges.length > 0 && ranges.every(({ path }) => guide.linesAt(step! - 1, path).length > 0);
    const ages = changesFile && isMarked(one) ? keys.map(ageOf) : undefined;
    for (const key of keys) seen.add(key);
    return ages?.includes('new') ? { ...one, ages } : [];
  });
}

function wrongSigns({ block, lines, ages, step }: Aged): Found[] {
  const rows = rowsOf(block, lines);
  if (block.includes.length > 0 || !rows.some(({ sign }, at) => sign === '+' && ages[at] === 'new')) return [];
  // Where lines go too, a diff may add an old line in moving it.
  const onlyAdds = rows.every(({ sign }) => sign !== '-');
  const [lacking, extra] = [
    [...rows.keys()].filter((at) => rows[at].sign === ' ' && ages[at] === 'new'),
    [...rows.keys()].filter((at) => rows[at].sign === '+' && ages[at] === 'old' && onlyAdds),
  ];
  const finding = (own: number[], what: string): Found[] =>
    own.slice(0, 1).map((first) => ({
      ...wholeLine(block.frame.file, block.frame.body.start + first),
      ...{
        code: 'wrong-mark',
        subject: rows[first].text.trim(),
        detail: own
          .map((at) => lines[at])
          .slice(0, 5)
          .join('\n'),
      },
      message: `the diff ${what.replace('LINES', own.length > 1 ? `these ${own.length} lines` : 'this line')}`,
    }));
  return [
    ...finding(lacking, `shows LINES as unchanged, but step ${step! + 1} adds ${lacking.length > 1 ? 'them' : 'it'}`),
    // A long diff may well repeat a line by chance, or show a whole function again.
    ...finding(
      extra.length <= 2 && rows.filter(({ sign }) => sign === '+').length <= MOST_ADDED ? extra : [],
      `adds LINES, which the file already has before step ${step! + 1}`,
    ),
  ];
}

function wrongHighlights(aged: readonly Aged[]): Found[] {
  const judged = aged.flatMap((one) => {
    const highlights = highlightsOf(one.block.frame, one.lines.length);
    const marked = new Set(highlights.flatMap(({ rows }) => rows));
    const old = [...marked].filter((at) => one.ages[at] === 'old');
    const missed = [...one.ages.keys()].filter((at) => one.ages[at] === 'new' && !marked.has(at));
    return marked.size > 0 ? { ...one, highlights, marked, old, missed } : [];
  });
  const right = judged.filter(({ old, missed }) => old.length + missed.length === 0);
  const wrong = judged.filter(({ old, missed }) => old.length > 0 && missed.length > 0);
  if (right.length < 2 || right.length < CONVENTION * (right.length + wrong.length)) return [];
  return wrong.map(({ block, step, highlights: [{ attribute, first }, ...others], marked, old, missed }): Found => {
    const numbers = (rows: readonly number[]): string =>
      showLineNumbers(
        rows.map((at) => at + first),
        ', ',
      );
    const isSure = others.length === 0 && marked.size === 1 && missed.length === 1;
    return {
      ...{
        code: 'wrong-mark',
        file: block.frame.file,
        span: attribute.valueSpan,
        subject: `${attribute.key} ${attribute.value}`,
      },
      message: `the highlight marks line ${numbers(old)}, which step ${step! + 1} does not change, and misses the new line ${numbers(missed)}`,
      replacement: isSure ? numbers(missed) : undefined,
    };
  });
}

export function wrongMarks(guide: AuditedGuide): Found[] {
  const aged = agedBlocks(guide);
  const pastEnd = guide.blocks.flatMap(({ block, lines }) =>
    // The lines of an include that cannot be read are not known.
    (block.includes.length > 0 && lines === block.lines
      ? []
      : highlightsOf(block.frame, lines.length + FURTHEST_PAST_END)
    )
      // A range that only ends too late does no harm.
      .filter(({ rows }) => rows.some((row) => row >= lines.length && !rows.includes(row - 1)))
      .map(({ attribute: { key, value, valueSpan: span } }): Found => ({
        ...{ code: 'wrong-mark', file: block.frame.file, span, subject: `${key} ${value}` },
        message: `the highlight goes past the end of the block, which has ${counted(lines.length, 'line')}`,
      })),
  );
  return [...aged.flatMap(wrongSigns), ...wrongHighlights(aged), ...pastEnd];
}
