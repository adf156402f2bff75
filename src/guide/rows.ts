import { CLOSING, OPENING } from '../code/comments.js';
import { looksLikeElision } from '../code/elision.js';
import { withoutNotation } from '../code/notation.js';
import { numberedRowsOf } from '../forms/index.js';
import { readMarks } from '../forms/marks.js';
import { isDiffLanguage } from '../forms/read.js';
import type { CodeMarks, Range } from '../model/format.js';
import type { Row } from '../model/guide.js';
import type { DiffSide } from '../model/link.js';
import type { CodeBlock } from './linked-pages.js';
import { diffParts } from './names/diff-headers.js';
import { isSurelyPath } from './names/naming.js';

/** One line of a block, split into its code and what the page puts around that. */
export interface BlockRow extends Row {
  /** A `gap` stands for lines that are left out. A `mark` is for the site, and a `name` starts another file. */
  readonly role: 'code' | 'gap' | 'mark' | 'name';
  /** A diff's sign, or what hides the line. */
  readonly lead: string;
  /** A callout or a highlight comment. */
  readonly trail: string;
  /** For a name: the path, as written. */
  readonly path?: string;
}

const PATH_COMMENT = new RegExp(
  String.raw`^\s*${OPENING}\s*(?:(?:in|file(?:name)?)[:= ] ?)?[\x60"]?([^\s\x60"]+?)[\x60"]?:?\s*${CLOSING}?\s*$`,
  'i',
);
const CALLOUT =
  /\s*(?:(?:\/\/|#|--|;;) ?(?:(?:<\d+> ?)+|\(\d+\)!?)|<!--\d+-->|\/\* ?\(\d+\)! ?\*\/|(?<=\s)(?:<\d+> ?)+)\s*$/;
const SITE_LINE = new RegExp(
  String.raw`^\s*(?:\{%-? ?(?:end)?raw ?-?%\}|${OPENING} ?(?:highlight-range\{.*\}|(?:diff-(?:add|remove)|error|hide)-(?:next-line|start|end)) ?${CLOSING}?)\s*$`,
);
/** A linked block may say what it leaves out in any words, since no file is made from it. */
const LOOSE_ELISION = new RegExp(
  String.raw`^\s*(?:\.{2,}[,;]?|${OPENING} ?(?:\[?(?:\.{2,}|…).*|(?:omit|other|rest of|existing)\b.*|.*\b(?:omitted|unchanged|as before)\b.*))\s*$`,
  'i',
);
const DIFF_HEADER =
  /^(?:diff --git |index \w+\.\.|(?:new|deleted) file mode|(?:old|new) mode |similarity index|rename (?:from|to) |\\ No newline)/;
const MAY_BE_SPECIAL = /\.\.|[…·⋯]|\/[/*]|[#%;]\s*\S|--|<\d|\. \./;

export function isDiff({ frame: { language } }: CodeBlock, lines: readonly string[]): boolean {
  if (isDiffLanguage(language)) return true;
  const isSigned = (line: string): boolean => line === '' || ' +-@'.includes(line[0]);
  return (
    !/^(ya?ml|md|markdown)$/.test(language) && lines.every(isSigned) && lines.some((line) => /^\+(?!\+)/.test(line))
  );
}

function rowOf(sign: Row['sign'], lead: string, line: string, marks: CodeMarks | undefined): BlockRow {
  if (!marks) return plainRowOf(sign, lead, line, CALLOUT);
  const bare = marks.withoutCallouts(line);
  if (bare === '' && line !== '') return { sign, lead, text: line, trail: '', role: 'mark' };
  const row = plainRowOf(sign, lead, marks.unescape(lead + bare).slice(lead.length));
  return { ...row, trail: row.trail + line.slice(bare.length) };
}

/** A row as a line of the block. */
export function writtenLine({ frame }: CodeBlock, lead: string, text: string, trail: string): string {
  return (frame.file.format.codeMarks?.escape(lead + text) ?? lead + text) + trail;
}

function plainRowOf(sign: Row['sign'], lead: string, line: string, callout?: RegExp): BlockRow {
  const row = { sign, lead, text: line, trail: '' };
  if (!MAY_BE_SPECIAL.test(line)) return { ...row, role: 'code' };
  const text = callout ? withoutNotation(line)?.replace(callout, '') : withoutNotation(line);
  if (text === undefined || SITE_LINE.test(line) || (text === '' && line !== '')) return { ...row, role: 'mark' };
  if (looksLikeElision(text) || LOOSE_ELISION.test(text)) return { ...row, role: 'gap' };
  const path = line.length < 300 ? PATH_COMMENT.exec(line)?.[1] : undefined;
  if (path && isSurelyPath(path)) return { ...row, role: 'name', path };
  return { ...row, role: 'code', text, trail: line.slice(text.length) };
}

function diffRows(lines: readonly string[], marks: CodeMarks | undefined): BlockRow[] {
  const paths = new Map(diffParts(lines).map(({ line, path }) => [line, path]));
  const isHeader = (at: number): boolean =>
    lines[at].startsWith('--- ')
      ? lines[at + 1]?.startsWith('+++ ')
      : /^\+\+\+ \S+\s*$/.test(lines[at]) || paths.has(at);
  const hasColumn =
    lines.filter((line) => /^[^-+@\s]/.test(line) && !DIFF_HEADER.test(line)).length * 10 < lines.length;
  return lines.map((line, at): BlockRow => {
    const whole = { sign: ' ', lead: '', text: line, trail: '' } as const;
    if (paths.has(at)) return { ...whole, role: 'name', path: paths.get(at) };
    if (isHeader(at) || DIFF_HEADER.test(line)) return { ...whole, role: 'mark' };
    if (line.startsWith('@@')) return { ...whole, role: 'gap' };
    const [sign] = line;
    if (sign === '+' || sign === '-') return rowOf(sign, sign, line.slice(1), marks);
    return hasColumn && sign === ' ' ? rowOf(' ', ' ', line.slice(1), marks) : rowOf(' ', '', line, marks);
  });
}

const known = new WeakMap<CodeBlock['frame'], { lines: readonly string[]; rows: BlockRow[] }>();

/** Reads the block's lines, or another version of them. */
export function rowsOf(block: CodeBlock, lines: readonly string[] = block.lines): readonly BlockRow[] {
  if (known.get(block.frame)?.lines !== lines) known.set(block.frame, { lines, rows: readRows(block, lines) });
  return known.get(block.frame)!.rows;
}

function readRows(block: CodeBlock, lines: readonly string[]): BlockRow[] {
  const { language, attributes, file } = block.frame;
  const { codeMarks } = file.format;
  if (isDiff(block, lines)) return diffRows(lines, codeMarks);
  const marks = readMarks(lines, attributes, file.lines, 0);
  const numbered = marks && numberedRowsOf({ form: marks });
  return lines.map((line, at) => {
    // mdBook hides the lines of a Rust block that start with "# ".
    const lead = language === 'rust' ? (/^#(?: |$)/.exec(line)?.[0] ?? '') : '';
    const mark = marks ? /\[!code ([-+])\1\]/.exec(line)?.[1] : undefined;
    return rowOf(
      numbered?.[at].sign ?? (mark as Row['sign'] | undefined) ?? ' ',
      lead,
      line.slice(lead.length),
      codeMarks,
    );
  });
}

export function isOnSide({ sign }: Row, side: DiffSide): boolean {
  return sign !== (side === 'new' ? '-' : '+');
}

/** The indexes of the rows in a range that are code on this side. */
export function codeRowsIn(rows: readonly BlockRow[], { start, end }: Range, side: DiffSide): number[] {
  const found: number[] = [];
  for (let at = start; at < end; at++) if (rows[at].role === 'code' && isOnSide(rows[at], side)) found.push(at);
  return found;
}

/** The rows that show one file. Most blocks are one part. */
export interface Part extends Range {
  /** The path that a title, comment or header gives it. */
  readonly name?: string;
}

export function partsOf(block: CodeBlock, rows: readonly BlockRow[]): Part[] {
  const parts = [{ start: 0, end: rows.length, name: block.name?.path }];
  rows.forEach(({ role, path }, at) => {
    if (role !== 'name') return;
    const last = parts.at(-1)!;
    if (rows.slice(last.start, at).some((row) => row.role === 'code' && row.text.trim() !== '')) {
      last.end = at;
      parts.push({ start: at, end: rows.length, name: path });
    } else last.name ??= path;
  });
  return parts;
}

/** Whether rustdoc and mdBook hide the row from readers. */
export function isHidden({ lead }: BlockRow): boolean {
  return lead.startsWith('#');
}
