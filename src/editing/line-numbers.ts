import { Successors } from '../code/line-successors.js';
import { HIGHLIGHT } from '../formats/attributes.js';
import { rangeAttributes } from '../forms/marks.js';
import type { Attribute, Frame } from '../model/format.js';
import { attributeOf, type FileBlock, type Row } from '../model/guide.js';
import { lineNumbers, showLineNumbers } from '../text/line-numbers.js';
import { type Edit, type FileSpanEdit, inFile } from './edit.js';

const NUMBERS = /^(?:[\d\s,;-]|\.\.)+$/;

export function addAttribute(frame: Frame, text: string): Edit {
  return inFile(frame.file, frame.file.format.writer.addAttribute(frame, text));
}

export function removeAttribute({ file }: Frame, { span }: Attribute): FileSpanEdit {
  const start = span.start - (file.lines[span.line][span.start - 1] === ' ' ? 1 : 0);
  return inFile(file, { span: { ...span, start }, text: '' });
}

function setValue(frame: Frame, attribute: Attribute, value: string): FileSpanEdit[] {
  if (value === attribute.value) return [];
  if (value === '') return [removeAttribute(frame, attribute)];
  return [inFile(frame.file, { span: attribute.valueSpan, text: value })];
}

/** The site counts a name line too, but not MyST's options. */
function offsetOf({ start, frame, naming }: FileBlock): number {
  return naming.span.line > frame.opening && naming.kind !== 'option' ? start - naming.span.line : 0;
}

function isHighlight({ key, value, countsFrom }: Attribute): boolean {
  return (
    (countsFrom !== undefined && /^[\d\s,;.!-]+$/.test(value)) ||
    ((key === HIGHLIGHT || /^(hl_lines|highlight|lines|mark|:emphasize-lines:|collapse)$/.test(key)) &&
      NUMBERS.test(value))
  );
}

/** Where the page's own numbers count, a range may be open as in `3..`, and `!4` takes a line out again. */
function markedBy({ value, countsFrom }: Attribute, last: number): number[] {
  if (countsFrom === undefined) return [...lineNumbers(value, last)];
  return value.split(/[,;]/).reduce((marked: number[], entry) => {
    const own = lineNumbers(entry.trim().replace(/(?:\.\.(?:-1)?|-)$/, `-${last}`), last);
    return entry.includes('!') ? marked.filter((number) => !own.has(number)) : [...marked, ...own];
  }, []);
}

/** The block's highlights, each with the indexes of its lines up to `most`, and the number that it gives the first. */
export function highlightsOf(frame: Frame, most: number): { attribute: Attribute; rows: number[]; first: number }[] {
  return frame.attributes
    .filter((attribute) => isHighlight(attribute) && !/^(collapse|lines)$/.test(attribute.key))
    .map((attribute) => {
      const first = attribute.countsFrom ?? 1;
      return { attribute, first, rows: markedBy(attribute, most + first - 1).map((number) => number - first) };
    });
}

/**
 * Keeps each attribute's numbers on the lines that they marked. `above` counts the numbered lines above the text,
 * and `firstMoves` is how far the number of the first line changes.
 */
function renumbered(
  frame: Frame,
  attributes: readonly Attribute[],
  [before, after]: readonly (readonly string[])[],
  above: number,
  firstMoves = 0,
): FileSpanEdit[] {
  if (attributes.length === 0) return [];
  const successors = new Successors(before, after);
  const follow = (old: readonly number[], offset: number): number[] => {
    const marked = new Set(old.map((number) => number - offset - 1));
    const lines = [...marked].flatMap((at) => {
      const elsewhere = at < 0 ? at : successors.moved(at);
      if (elsewhere !== undefined) return [elsewhere];
      if (at > 0 && marked.has(at - 1) && successors.moved(at - 1) === undefined) return [];
      // Lines that are put in between two marked ones are marked too.
      let next = at + 1;
      while (marked.has(next) && successors.moved(next) === undefined) next++;
      const [start, end] = successors.range(at, next);
      return Array.from({ length: end - start }, (_, i) => start + i);
    });
    return lines.map((at) => at + 1 + offset);
  };
  return attributes.flatMap((attribute) => {
    const { key, value, countsFrom = 1 } = attribute;
    const offset = above + countsFrom - 1;
    const moved = (numbers: readonly number[]): number[] =>
      follow(numbers, offset).map((number) => number + (countsFrom > 1 ? firstMoves : 0));
    const old = markedBy(attribute, before.length + offset);
    if (showLineNumbers(moved(old)) === showLineNumbers(old)) return [];
    if ((NUMBERS.test(value) || attribute.countsFrom) && key !== 'data-diff') {
      // Among attributes that commas part, a comma would end a value that has no quotes.
      const isInList = /^=[^"',]*[,\]]/.test(
        frame.file.lines[attribute.valueSpan.line].slice(attribute.valueSpan.start - 1),
      );
      const separator = /[,;]\s*|(?<=\d) (?=\d)/.exec(value)?.[0] ?? (key === 'hl_lines' ? ' ' : isInList ? ';' : ',');
      return setValue(frame, attribute, showLineNumbers(moved(old), separator));
    }
    // Signs, quotes or labels stand between the numbers, so each range moves by itself.
    const range = (found: string): string => showLineNumbers(moved([...lineNumbers(found, before.length + offset)]));
    return setValue(frame, attribute, value.replace(/(?<![\w])\d+(?:-\d+)?(?![\w])/g, range));
  });
}

function signAttributes(frame: Frame): Attribute[] {
  return ['ins', 'del'].flatMap((key) => rangeAttributes(frame.attributes, key, frame.file.lines));
}

/** With `signsOnlyPoint`, as on an excerpt, `ins` is one more highlight. */
export function highlightEdits(block: FileBlock, lines: readonly string[], signsOnlyPoint = false): Edit[] {
  const { frame } = block;
  const attributes = [...frame.attributes.filter(isHighlight), ...(signsOnlyPoint ? signAttributes(frame) : [])];
  return renumbered(frame, attributes, [block.written, lines], offsetOf(block));
}

/** For a linked block, whose marks of added and removed lines move just as its highlights do. */
export function numberedAttributes(frame: Frame): Attribute[] {
  const others = frame.attributes.filter((one) => isHighlight(one) || /^(data-diff|hl_lines)$/.test(one.key));
  return [...signAttributes(frame), ...others];
}

export function numberEdits(
  frame: Frame,
  before: readonly string[],
  after: readonly string[],
  firstMoves = 0,
): FileSpanEdit[] {
  return renumbered(frame, numberedAttributes(frame), [before, after], 0, firstMoves);
}

/** Sets `ins` and `del`, or `data-diff`, to the rows' signs. */
export function markEdits(block: FileBlock, rows: readonly Row[]): Edit[] {
  const { frame } = block;
  const numbered = rows
    .map(({ sign }, i) => ({ sign, number: i + 1 + offsetOf(block) }))
    .filter(({ sign }) => sign !== ' ');
  const dataDiff = attributeOf(frame.attributes, 'data-diff');
  if (dataDiff) return setValue(frame, dataDiff, numbered.map(({ sign, number }) => sign + number).join(','));
  return Object.entries({ del: '-', ins: '+' }).flatMap(([key, wanted]) => {
    const numbers = numbered.filter(({ sign }) => sign === wanted).map(({ number }) => number);
    const [first, ...others] = rangeAttributes(frame.attributes, key, frame.file.lines);
    const written = [first, ...others].map((attribute) => attribute?.value).join(',');
    const old = [...lineNumbers(written, block.lines.length + offsetOf(block))];
    if (old.sort((a, b) => a - b).join() === numbers.join()) return [];
    if (!first) return [addAttribute(frame, `${key}={${showLineNumbers(numbers)}}`)];
    return [
      ...setValue(frame, first, showLineNumbers(numbers)),
      ...others.map((other) => removeAttribute(frame, other)),
    ];
  });
}
