import { Successors } from '../code/line-successors.js';
import { directiveIn, frontMatterEnd, isBlankInContainer } from '../formats/outline.js';
import { rulesOf } from '../forms/index.js';
import type { CodeMarks, Frame } from '../model/format.js';
import { attributeOf, type Block, type FileBlock } from '../model/guide.js';
import type { Notice } from '../model/problem.js';
import { findLine, indentOf, isBlank, textOfLines } from '../text/lines.js';

// Marks for a site that a file could hold too, so that only the page around a block tells what they are.
// They come off before a form sees the block, and go back on when sync writes it.

interface SiteMark {
  readonly name: string;
  /** The indexes of the lines that seem to have it. */
  find(lines: readonly string[], path: string): number[];
  isSure(frame: Frame): boolean;
  /** Undefined where the mark is all that the line has. */
  without(line: string): string | undefined;
  /** The mark of an old line, on the `nth` of the lines that took its place. */
  putOn(text: string, old: string, nth: number): string;
  /** What makes it sure. */
  readonly hint: string | ((file: Frame['file']) => string);
}

function indexesOf(lines: readonly string[], test: (line: string, at: number) => boolean): number[] {
  const found: number[] = [];
  for (let at = 0; at < lines.length; at++) if (test(lines[at], at)) found.push(at);
  return found;
}

const NUMBERS = String.raw`(?:<(?:\d+|\.)> ?)+`;
const IN_COMMENT = String.raw`(?:${NUMBERS}|\(\d+\)! ?)`;
const CALLOUT = new RegExp(
  String.raw`(?:(?:\/\/|#|--|;;?|(?<=\s)%) ?${IN_COMMENT}|<!--(?:\d+| ?${IN_COMMENT})-->|\/\* ?${IN_COMMENT}\*\/|\{\/\* ?${IN_COMMENT}\*\/\}|(?<=\s)(?:${IN_COMMENT}))$`,
);
const MAY_BE_CALLOUT = /<(?:!?--|!)?[\d.]|\d\)!/;
const LONGEST_CALLOUT = 60;

function withoutCallout(line: string): string {
  const text = line.trimEnd();
  const found = MAY_BE_CALLOUT.test(text) ? CALLOUT.exec(text.slice(-LONGEST_CALLOUT)) : null;
  return found ? text.slice(0, -found[0].length).trimEnd() : line;
}

const LIST_ITEM = /^(?:\d+[.)]|<[\d.]+>)\s/;

/** Where callouts are part of the format, their list stands at the margin, however the code is indented. */
function listPrefixOf({ file, prefix, margin }: Frame): string {
  return file.format.codeMarks ? margin : prefix;
}

/** The first line of a numbered list that starts right after the block, and not outside its container. */
function listAfter(frame: Frame): number | undefined {
  const [{ lines }, { end }, prefix] = [frame.file, frame, listPrefixOf(frame)];
  const next = findLine(lines, end, (line) => !isBlankInContainer(line) && !/^\s*(?:\{%|:::|<\/)/.test(line));
  return lines[next]?.startsWith(prefix) && /^\s*(?:1[.)]|<[\d.]+>)\s/.test(lines[next].slice(prefix.length))
    ? next
    : undefined;
}

/** The end of the list that explains a block's callouts. Nothing may be put between the two. */
export function calloutListEnd(block: Block): number | undefined {
  const { frame } = block;
  const { lines, format } = frame.file;
  const hasCallouts = format.codeMarks
    ? ownCallout(format.codeMarks).find(lines.slice(frame.body.start, frame.body.end), '').length > 0
    : block.kind === 'file' && block.written !== block.lines && LISTED_CALLOUT.find(block.written, '').length > 0;
  const start = hasCallouts ? listAfter(frame) : undefined;
  if (start === undefined) return undefined;
  const prefix = listPrefixOf(frame);
  const textAt = (at: number): string => lines[at].slice(prefix.length);
  const isOutside = (line: string, at: number): boolean =>
    !isBlankInContainer(line) &&
    (!line.startsWith(prefix) ||
      (/^\S/.test(textAt(at)) &&
        !LIST_ITEM.test(textAt(at)) &&
        (isBlankInContainer(lines[at - 1]) || /^[#`<]/.test(textAt(at)))));
  let end = findLine(lines, start + 1, isOutside);
  while (isBlankInContainer(lines[end - 1])) end--;
  return end;
}

const HIDING = /^(\s*)#(?: (?!!?\[)|$)/;
/** Rust's comments, characters and strings. */
const RUST_TEXT = /\/\/.*|\/\*[^]*?(?:\*\/|$)|\b[bc]?r(#*)"[^]*?(?:"\1|$)|'(?:\\.|[^\\'])'|"(?:\\[^]?|[^\\"])*(?:"|$)/g;

/** Outside a string or a comment, no line of Rust starts with "# ". */
function hiddenLines(lines: readonly string[], path: string): number[] {
  if (!path.endsWith('.rs') || !lines.some((line) => HIDING.test(line))) return [];
  const code = lines
    .join('\n')
    .replace(RUST_TEXT, (text) => text.replace(/[^\n]/g, 'x'))
    .split('\n');
  return indexesOf(code, (line) => HIDING.test(line));
}

/** The spelling in which sync writes a file's own text. */
function isSpelledBySync({ file, start, opening, attributes }: Frame): boolean {
  const { reader, writer } = file.format;
  const name = attributeOf(attributes, reader.pathKeys[0] ?? 'file');
  return name !== undefined && !name.inDirective && (!writer.needsCaptions || start < opening);
}

const RAW_TAG = /\{%-? ?(?:end)?raw ?-?%\}/g;
const isOnlyRawTag = (line: string): boolean => line.includes('raw') && isBlank(line.replace(RAW_TAG, ''));
const NEVER_READ = { isSure: () => false, without: (line: string) => line, putOn: (text: string) => text };

function callout(without: (line: string) => string, isSure: SiteMark['isSure']): SiteMark {
  return {
    name: 'a callout',
    find: (lines) => indexesOf(lines, (line) => MAY_BE_CALLOUT.test(line) && without(line) !== line),
    isSure,
    without: (line) => without(line) || undefined,
    putOn: (text, old, nth) => (nth === 0 && !isBlank(text) ? text + old.slice(without(old).length) : text),
    hint: 'It is left out where the numbered list that explains it follows the block.',
  };
}

const LISTED_CALLOUT = callout(withoutCallout, (frame) => listAfter(frame) !== undefined);

/** In a format that has callouts of its own, they need no list. */
function ownCallout({ withoutCallouts }: CodeMarks): SiteMark {
  return callout(withoutCallouts, () => true);
}

const OTHER_MARKS: readonly SiteMark[] = [
  {
    name: "mdBook's mark for a hidden line",
    find: hiddenLines,
    isSure: (frame) => /^(rust|rs)$/.test(frame.language) && !isSpelledBySync(frame),
    without: (line) => (line.trim() === '#' ? '' : line.replace(HIDING, '$1')),
    putOn(text, old) {
      const indent = HIDING.exec(old)![1];
      if (text === '') return `${indent}#`;
      return text.startsWith(indent) ? `${indent}# ${text.slice(indent.length)}` : `# ${text}`;
    },
    hint: (file) => `It is left out in a \`rust\` block that is named by ${directiveIn(file, 'file=PATH')}.`,
  },
  {
    name: "Liquid's raw tag",
    find: (lines) => indexesOf(lines, isOnlyRawTag).filter((at) => !isBlank(lines[at])),
    // Jekyll runs Liquid only on a page with front matter.
    isSure: (frame) => frontMatterEnd(frame.file.lines) > 0 && !isSpelledBySync(frame),
    without: () => undefined,
    putOn: (text) => text,
    hint: 'If it is for the site, put it outside the block.',
  },
  {
    name: "Liquid's raw tag",
    find: (lines) =>
      indexesOf(lines, (line) => line.includes('raw') && line.search(RAW_TAG) >= 0 && !isOnlyRawTag(line)),
    ...NEVER_READ,
    hint: 'If it is for the site, put it outside the block.',
  },
  {
    name: 'a noweb reference to another block',
    find: (lines, path) =>
      /\.(erl|hrl|exs?)$/.test(path)
        ? []
        : indexesOf(lines, (line) => line.includes('<<') && /^\s*<<[^<>\s][^<>]*>>\+?=?\s*$/.test(line)),
    ...NEVER_READ,
    hint: 'References are not expanded: put the code in its place.',
  },
];

const SITE_MARKS = [LISTED_CALLOUT, ...OTHER_MARKS];

function marksIn({ file: { format } }: Frame, whole: boolean): readonly SiteMark[] {
  if (!format.codeMarks) return whole ? [] : SITE_MARKS;
  return [ownCallout(format.codeMarks), ...(whole ? [] : OTHER_MARKS)];
}

/** Whether a file's own lines could be taken for marks, so that their block needs `whole`. */
export function mayHoldSiteMarks(lines: readonly string[], path: string): boolean {
  return SITE_MARKS.some((mark) => mark.find(lines, path).length > 0);
}

/** Spare most blocks a search for each kind. */
const CLUES = ['<', '!', '%', '#'];
const MAY_BE_MARKED = /<[\d.<!]|\)!|\{%|#/;

interface Reading {
  /** The lines that stay, each with its index in the block and its marks. */
  readonly rows: { readonly text: string; readonly at: number; readonly marks: readonly SiteMark[] }[];
  readonly unsure: { readonly mark: SiteMark; readonly at: number }[];
}

function readMarks(frame: Frame, path: string, lines: readonly string[], whole: boolean): Reading | undefined {
  if (!CLUES.some((clue) => textOfLines(lines).includes(clue)) || !MAY_BE_MARKED.test(textOfLines(lines)))
    return undefined;
  const found = marksIn(frame, whole)
    .map((mark) => ({ mark, places: mark.find(lines, path) }))
    .filter(({ places }) => places.length);
  if (found.length === 0) return undefined;
  // Where the fence marks lines by number, none may go.
  const isNumbered = frame.attributes.some(({ key }) => /^(ins|del|data-diff)$/.test(key));
  const texts: (string | undefined)[] = [...lines];
  const marks = lines.map((): SiteMark[] => []);
  const unsure: Reading['unsure'] = [];
  for (const { mark, places } of found) {
    if (!mark.isSure(frame) || (isNumbered && places.some((at) => mark.without(lines[at]) === undefined))) {
      unsure.push({ mark, at: places[0] });
      continue;
    }
    for (const at of places) {
      texts[at] &&= mark.without(texts[at]);
      marks[at].unshift(mark);
    }
  }
  return { rows: texts.flatMap((text, at) => (text === undefined ? [] : { text, at, marks: marks[at] })), unsure };
}

/** The lines without the marks that are surely for the site. */
export function withoutSiteMarks(
  frame: Frame,
  path: string,
  lines: readonly string[],
  whole: boolean,
): readonly string[] {
  const plain = readMarks(frame, path, lines, whole)?.rows.map(({ text }) => text) ?? lines;
  const { codeMarks } = frame.file.format;
  return codeMarks ? plain.map(codeMarks.unescape) : plain;
}

/** For each kind of mark that stays in the file, though it may be for the site. `line` is a line of the guide's file. */
export function unsureSiteMarks(block: FileBlock): (Notice & { line: number })[] {
  const { frame, path, start, written, whole } = block;
  const way = rulesOf(block).isDiff ? 'list it in a block marked `whole`' : 'mark the block `whole`';
  return (readMarks(frame, path, written, whole)?.unsure ?? []).map(({ mark, at }) => ({
    line: start + at,
    message: `this looks like ${mark.name}, and is written to ${path} as it stands`,
    hint: `${typeof mark.hint === 'string' ? mark.hint : mark.hint(frame.file)} If the file holds this very text, ${way}.`,
  }));
}

/**
 * The line that stands for a deleted one: its callout alone. Without that, the list that explains it would be
 * in error, or would count its later items wrongly.
 */
export function loneCallout(frame: Frame, deleted: string): string[] {
  const code = frame.file.format.codeMarks?.withoutCallouts(deleted) ?? deleted;
  if (code === deleted || listAfter(frame) === undefined) return [];
  const callout = deleted.slice(code.length).trim();
  const copies = frame.file.lines.slice(frame.body.start, frame.body.end).filter((line) => line.endsWith(callout));
  return copies.length > 1 && !callout.includes('.') ? [] : [indentOf(code) + callout];
}

/** New lines for a block, with each of its marks on the line that took the place of the marked one. */
export function withSiteMarks(
  block: Pick<FileBlock, 'frame' | 'path' | 'written' | 'lines' | 'whole'> & Pick<Block, 'kind'>,
  plain: readonly string[],
  whole: boolean,
): readonly string[] {
  const { frame, path, written } = block;
  const { codeMarks } = frame.file.format;
  const lines = codeMarks ? plain.map(codeMarks.escape) : plain;
  const rows = written === block.lines ? undefined : readMarks(frame, path, written, whole || block.whole)?.rows;
  if (!rows) return lines;
  const oldTexts = rows.map(({ text }) => text);
  const successors = new Successors(oldTexts, lines);
  const fresh = [...lines];
  const above = lines.map((): string[] => []);
  const [first, last] = [rows[0]?.at ?? 0, rows.at(-1)?.at ?? -1];
  const below: string[] = [];
  rows.forEach(({ text, at, marks }, i) => {
    const alone = i === 0 ? [] : written.slice(rows[i - 1].at + 1, at);
    if (marks.length + alone.length === 0) return;
    const moved = successors.moved(i);
    const [start, end] = moved === undefined ? successors.range(i, i + 1) : [moved, moved + 1];
    (above[start] ?? below).push(...alone);
    // Of several lines that replace one, a line that is still the same keeps the marks to itself.
    const same = lines.slice(start, end).indexOf(text);
    const [from, to] = same < 0 ? [start, end] : [start + same, start + same + 1];
    const hasHeir = from < to && fresh[from] === lines[from] && !isBlank(lines[from]);
    // Among a command's output, a callout alone would be one more line.
    if (!hasHeir && block.kind === 'file')
      (above[fresh[from] === lines[from] ? from : from + 1] ?? below).push(...loneCallout(frame, written[at]));
    for (let line = from; line < to; line++) {
      // Lines that were joined keep the marks of the first.
      if (fresh[line] === lines[line])
        fresh[line] = marks.reduce((marked, mark) => mark.putOn(marked, written[at], line - from), lines[line]);
    }
  });
  return [
    ...written.slice(0, first),
    ...fresh.flatMap((line, at) => [...above[at], line]),
    ...below,
    ...written.slice(last + 1),
  ];
}
