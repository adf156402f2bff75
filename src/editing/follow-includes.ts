import { linesAround, rangeIn } from '../code/follow-range.js';
import { type CodeLine, GUESS, readCode, textsOf } from '../code/tokens.js';
import { withLines } from '../guide/guide-file.js';
import { includedLines, type OpenedInclude, openIncludes, shownIndexes } from '../guide/includes/shown.js';
import type { CodeBlock } from '../guide/linked-pages.js';
import type { Attribute, GuideFile, Range, SpanEdit } from '../model/format.js';
import { groupBy } from '../model/groups.js';
import { attributeOf, placeIn } from '../model/guide.js';
import type { LineRange, LockedInclude, LockedRun, OpenIncluded, WrittenRange } from '../model/include.js';
import { attempt, type Place, Problem } from '../model/problem.js';
import { keptLines } from '../text/line-diff.js';
import { sameLines, startsOf } from '../text/lines.js';
import { applySpans } from './apply-edits.js';
import { numberedAttributes, numberEdits } from './line-numbers.js';

// Keeps the numbers of includes on the code that they showed. It reads the files that the site reads, not the steps.

/** How a block with includes stands against the lock and its files. */
export interface IncludeState {
  readonly block: CodeBlock;
  readonly place: Place;
  readonly base?: LockedInclude;
  /** Why it cannot be read, or followed. */
  readonly fault?: Problem;
  /** What puts its ranges and highlights right. */
  readonly edits: readonly SpanEdit[];
}

export function includingBlocks(blocks: readonly CodeBlock[]): CodeBlock[] {
  return blocks.filter(({ includes, frame }) => includes.length > 0 && !attributeOf(frame.attributes, 'skip'));
}

export function placeOfInclude({ frame, includes }: CodeBlock): Place {
  return placeIn(frame.file, includes[0].span.line);
}

/** With `:diff:` the highlights count the lines of a diff, which is not made here. */
function highlightsOf({ frame }: CodeBlock): Attribute[] {
  return attributeOf(frame.attributes, ':diff:') ? [] : numberedAttributes(frame);
}

/** The attribute that gives the number shown beside the first line. Elsewhere than in Sphinx, 1 only turns numbers on. */
function firstNumberOf({ frame }: CodeBlock): Attribute | undefined {
  return frame.attributes.find(
    ({ key, value }) =>
      key === ':lineno-start:' || (/^(linenums|start|startlinenumber|showlinenumbers)$/.test(key) && Number(value) > 1),
  );
}

function asWritten(block: CodeBlock): Pick<LockedInclude, 'key' | 'ranges' | 'marks'> {
  const { includes } = block;
  const ranges = includes.flatMap((one) => one.ranges.map(({ first = '', last = '' }) => `${first}-${last}`));
  const marks = highlightsOf(block).map(({ value }) => value);
  return {
    key: includes.map(({ path, selectors }) => [path, ...selectors.map(({ label }) => label)].join(', ')).join('; '),
    ranges: ranges.join() || undefined,
    marks: marks.join(';') || undefined,
  };
}

function codeIn({ lines, scope }: OpenedInclude): CodeLine[] {
  return readCode(
    scope.map((at) => lines[at]),
    GUESS,
  );
}

function runsOf(opened: OpenedInclude): LockedRun[] {
  const code = opened.include.ranges.length > 0 ? codeIn(opened) : [];
  return opened.include.ranges.map(({ first = 1, last = code.length }) => {
    const start = Math.max(first - 1, 0);
    const { above, lines, below } = linesAround(code, { start, end: Math.min(last, code.length) });
    return { line: start + 1, above, lines, below, repeats: startsOf(textsOf(code), lines).length > 1 || undefined };
  });
}

/** What the lock keeps of a block whose numbers are right as they stand. */
export function lockInclude(block: CodeBlock, open: OpenIncluded): LockedInclude {
  const written = asWritten(block);
  const entry = attempt((): LockedInclude => {
    const opened = openIncludes(block, open);
    const [text, first] = [includedLines(block, opened), shownIndexes(block.frame, opened[0])[0] + 1];
    return {
      ...written,
      first: Number(firstNumberOf(block)?.value) === first ? first : undefined,
      runs: written.ranges === undefined ? undefined : opened.flatMap(runsOf),
      text: written.marks === undefined ? undefined : text,
    };
  });
  return entry instanceof Problem ? { ...written, broken: true } : entry;
}

/** Where the run's lines are now. Undefined where they are gone, even if a copy of them is left elsewhere. */
function followRun(run: LockedRun, code: readonly CodeLine[]): Range | undefined {
  const { above, lines, below, repeats } = run;
  const starts = startsOf(textsOf(code), lines);
  if (!repeats && starts.length === 1) return { start: starts[0], end: starts[0] + lines.length };
  const range = rangeIn({ ...run, line: run.line - 1 }, code);
  if (!range || range.start === range.end) return undefined;
  if (!repeats || !starts.includes(range.start)) return range;
  const hasNeighbours =
    (above.length > 0 && startsOf(textsOf(code), above).includes(range.start - above.length)) ||
    (below.length > 0 && startsOf(textsOf(code), below).includes(range.end));
  return hasNeighbours ? range : undefined;
}

function followRanges(block: CodeBlock, opened: OpenedInclude, runs: LockedRun[]): LineRange[] {
  const { include, file } = opened;
  const code = include.ranges.length > 0 ? codeIn(opened) : [];
  return include.ranges.map(({ first, last }) => {
    const run = runs.shift();
    const range = run && followRun(run, code);
    if (!range)
      throw new Problem(`the code that this include showed from line ${first ?? 1} is gone from ${file.name}`, {
        place: placeIn(block.frame.file, include.span.line),
        hint: 'Correct its range, or delete it. If it is right as it is, run repo-builder link.',
      });
    const reachesPastEnd = last !== undefined && last >= run.line + run.lines.length && last >= range.end;
    return { first: first && range.start + 1, last: reachesPastEnd ? last : last && range.end };
  });
}

function rangeEdit(old: WrittenRange, range: LineRange): SpanEdit[] {
  return old.first === range.first && old.last === range.last ? [] : [{ span: old.span, text: old.spell(range) }];
}

function highlightEdits(
  block: CodeBlock,
  before: readonly string[],
  after: readonly string[],
  firstMoves: number,
): SpanEdit[] {
  return numberEdits(block.frame, before, after, firstMoves).map(({ span, text }) => {
    if (text === '')
      throw new Problem(`the lines that this include highlights are gone from ${block.includes[0].path}`, {
        place: placeIn(block.frame.file, span.line),
        hint: 'Correct the highlight, or delete it. If it is right as it is, run repo-builder link.',
      });
    const isOpen = block.frame.file.lines[span.line][span.end - 1] === '-';
    return { span, text: isOpen ? `${text.replace(/-\d+$/, '')}-` : text };
  });
}

/** Numbers that the author has changed since the lock are taken to be right. */
function editsFor(block: CodeBlock, base: LockedInclude | undefined, open: OpenIncluded): SpanEdit[] {
  const [opened, written] = [openIncludes(block, open), asWritten(block)];
  if (!base || base.broken || base.ranges !== written.ranges) return (includedLines(block, opened), []);
  const runs = [...(base.runs ?? [])];
  const ranges = opened.map((one) => followRanges(block, one, runs));
  const edits = block.includes.flatMap((one, i) => one.ranges.flatMap((old, j) => rangeEdit(old, ranges[i][j])));
  const text = includedLines(block, opened, ranges);
  const [number, first] = [firstNumberOf(block), shownIndexes(block.frame, opened[0], ranges[0])[0] + 1];
  const firstMoves = number && Number(number.value) === base.first && first > 0 ? first - base.first : 0;
  if (base.text && base.marks === written.marks) edits.push(...highlightEdits(block, base.text, text, firstMoves));
  if (firstMoves !== 0) edits.push({ span: number!.valueSpan, text: String(first) });
  return edits;
}

/** For each include, the lock's entry for it. Those of one file are told apart by their numbers and their order. */
function pairIncludes(locked: readonly LockedInclude[], now: readonly LockedInclude[]): (LockedInclude | undefined)[] {
  const numbersOf = ({ ranges, marks }: LockedInclude): string => `${ranges} ${marks}`;
  const byKey = groupBy(locked, ({ key }) => key);
  const pairs = new Map<LockedInclude, LockedInclude | undefined>();
  for (const [key, own] of groupBy(now, (one) => one.key)) {
    const old = byKey.get(key) ?? [];
    const [before, after] = [old.map(numbersOf), own.map(numbersOf)];
    // A range that was corrected by hand may now have the numbers that its neighbour had.
    const isInPlace = old.length === own.length && !sameLines(before.toSorted(), after.toSorted());
    const kept = isInPlace ? [...own.keys()] : keptLines(before, after);
    own.forEach((one, i) => {
      kept[i] ??= before.findIndex((numbers, at) => numbers === after[i] && !kept.includes(at));
      pairs.set(one, old[kept[i]]);
    });
  }
  return now.map((one) => pairs.get(one));
}

export function followIncludes(
  all: readonly CodeBlock[],
  locked: readonly LockedInclude[],
  open: OpenIncluded,
): IncludeState[] {
  const blocks = includingBlocks(all);
  const bases = pairIncludes(locked, blocks.map(asWritten));
  return blocks.map((block, at) => {
    const [base, place] = [bases[at], placeOfInclude(block)];
    const edits = attempt(() => editsFor(block, base, open));
    return edits instanceof Problem ? { block, place, base, fault: edits, edits: [] } : { block, place, base, edits };
  });
}

/** Whether it has numbers that the lock does not know yet, and so cannot keep right. */
export function hasNewNumbers({ block, base }: IncludeState): boolean {
  const { ranges, marks } = asWritten(block);
  const known = base?.broken ? undefined : base;
  return (ranges ?? marks) !== undefined && (ranges !== known?.ranges || marks !== known?.marks);
}

/** The pages with the numbers of their includes put right. */
export function renumberIncludes(files: readonly GuideFile[], states: readonly IncludeState[]): GuideFile[] {
  return files.map((file) => {
    const edits = states.flatMap((state) => (state.block.frame.file === file ? state.edits : []));
    if (edits.length === 0) return file;
    const lines = [...file.lines];
    applySpans(lines, edits);
    return withLines(file, lines);
  });
}
