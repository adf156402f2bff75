import type { FormatWriter, NewListing, Seam, SpanEdit } from '../../model/format.js';
import type { FileBlock, Frame, GuideFile } from '../../model/guide.js';
import { findLine, indented, indentOf, isBlank } from '../../text/lines.js';
import { printable } from '../escaping.js';
import { readRst } from './read.js';
import {
  columnAfter,
  END_COMMENT,
  ENUMERATOR,
  leastIndent,
  LITERAL,
  OPTION,
  widthOf,
  withoutLiteralMark,
} from './syntax.js';

const INDENT = '   ';
const DIRECTIVE_COMMENT = '.. repo-builder:';
/** For levels that the page has not used yet. */
const UNDERLINES = [...'=-~^"+#*`:.\'_'];
const SYNTAX = /[\\`*|]|_(?![\p{L}\p{N}])|(?<=:):(?=\s*$)/gu;
/** docutils breaks a line at these, or shows a space for them. */
// eslint-disable-next-line no-control-regex
const LINE_BREAKS = /[\v\f\x1C-\x1E\x85\u2028\u2029]/;
/** Paths that a caption gives exactly, and that no reader would take for a label. */
const PLAIN_PATH = /^(?:[\p{L}\p{N}_.][\p{L}\p{N}_.+-]*\/)*[\p{L}\p{N}_.+-]*\.[A-Za-z][\w-]*$/u;

function inline(text: string, keepsCode = false): string {
  const plain = printable(text).replaceAll('\t', ' ');
  const parts = keepsCode && !plain.includes('``') ? plain.split(/(?<=^|[\s(])`([^\s`](?:[^`]*[^\s`])?)`(?=$|[\s).,:;!?])/) : [plain];
  return parts.map((part, i) => (i % 2 ? `\`\`${part}\`\`` : part.replace(SYNTAX, '\\$&'))).join('');
}

function line(text: string, bullet: string, keepsCode: boolean): string {
  const safe = inline(text, keepsCode).replace(/(?<=^\W{0,9}(?:\w+\W{1,9})?git\W{0,9}):/i, '\\:');
  // A row of escaped backslashes would be an underline, so it starts with an escaped space, which shows as nothing.
  if (/^\\+$/.test(safe)) return `${bullet}\\ ${safe}`;
  return bullet + (/^(?!``|\\)[!-/:-@[-`{-~•‣⁃]/.test(safe) || ENUMERATOR.test(safe) ? `\\${safe}` : safe);
}

function heading(level: number, subject: string, _isUnderlined: boolean, file?: GuideFile): string[] {
  const used = file ? readRst(file).styles : [];
  const styles = [...used, ...UNDERLINES.filter((style) => !used.includes(style))];
  const [text, style] = [line(subject.trim(), '', true), styles[Math.min(level, styles.length) - 1]];
  const rule = style[0].repeat(Math.max(widthOf(text), text.length, 4));
  return style.length > 1 ? [rule, text, rule] : [text, rule];
}

function hasBlankEdge(lines: readonly string[]): boolean {
  return lines.length > 0 && (isBlank(lines[0]) || isBlank(lines.at(-1)!));
}

function canHold(lines: readonly string[]): boolean {
  return !lines.every(isBlank) && !lines.some((text) => LINE_BREAKS.test(text));
}

/** Without an option to measure from, the indentation that all lines share is lost. */
const KEEPS_INDENTATION = ':class: indented';

function directive(
  { name = 'code-block', indent = INDENT },
  language: string,
  attributes: readonly string[],
  options: readonly string[],
  lines: readonly string[],
): string[] {
  const all = options.length === 0 && leastIndent(lines) ? [KEEPS_INDENTATION] : options;
  return [
    ...(attributes.length > 0 ? [[DIRECTIVE_COMMENT, ...attributes].join(' '), ''] : []),
    `.. ${name}:: ${language}`.trimEnd(),
    ...indented([...all, '', ...lines], indent),
    ...(hasBlankEdge(lines) ? ['', END_COMMENT] : []),
  ];
}

function listing({ path, pathAttribute, language, flags, lines }: NewListing, like?: FileBlock): string[] {
  const { frame, naming } = like ?? {};
  const name = frame && /^(code|sourcecode)$/.test(frame.fence) ? frame.fence : undefined;
  const indent = frame?.prefix.slice(frame.margin.length).replace(/^.*\t.*$/, '') || undefined;
  // Only Sphinx has captions, so a guide that names its files in comments may be for plain docutils.
  if (naming?.kind === 'directive' && !frame!.attributes.some(({ key }) => key === ':caption:'))
    return directive({ name, indent }, language, [pathAttribute, ...flags], [], lines);
  const isPlain = PLAIN_PATH.test(path) && !/\.\.\.|^\p{Lu}\w*\.js$|\.NET$/u.test(path);
  const isBare = naming?.kind === 'option' && frame!.file.lines[naming.span.line][naming.span.start - 1] === ' ';
  const isLiteral = !/[`\p{C}\u2028\u2029]|^\s|\s$/u.test(path) && !(isBare && inline(path) === path);
  const caption = `:caption: ${isLiteral ? `\`\`${path}\`\`` : inline(path)}`;
  const style = { name: name === 'code' ? undefined : name, indent };
  return directive(style, language, [...(isPlain ? [] : [pathAttribute]), ...flags], [caption], lines);
}

/** Whether the block is announced by the `::` at the end of a paragraph, and so has no line of its own. */
function followsParagraph({ fence, file, opening, prefix, margin }: Frame): boolean {
  return fence === LITERAL && (file.lines[opening].startsWith(prefix) || prefix === margin) && file.lines[opening].slice(margin.length).trim() !== LITERAL;
}

function isExact({ file, end, body }: Frame): boolean {
  return end > body.end && file.lines[end - 1].trim() === END_COMMENT;
}

function headEndOf({ file, opening, body }: Frame): number {
  return findLine(file.lines, opening, (text, at) => at >= body.start || isBlank(text));
}

function endOfLine(file: GuideFile, at: number, text: string): SpanEdit {
  const { length } = file.lines[at];
  return { span: { line: at, start: length, end: length }, text };
}

function addAttribute(frame: Frame, text: string): SpanEdit {
  const { file, start, opening, margin } = frame;
  if (start < opening && file.lines[start].includes('repo-builder')) return endOfLine(file, start, ` ${text}`);
  const comment = `${DIRECTIVE_COMMENT} ${text}\n\n${margin}`;
  if (!followsParagraph(frame)) return { span: { line: opening, start: margin.length, end: margin.length }, text: comment };
  const at = file.lines.findLastIndex((other, i) => i < opening && !isBlank(other));
  const span = { line: at, start: withoutLiteralMark(file.lines[at]).length, end: file.lines[at].length };
  return { span, text: `\n\n${margin}${comment}${LITERAL}` };
}

function makeRoom(frame: Frame, lines: readonly string[]): SpanEdit[] | undefined {
  const { file, fence, opening, body, prefix, margin } = frame;
  if (fence === 'literalinclude') return [];
  if (!canHold(lines)) return undefined;
  if (prefix === margin) {
    const quote = file.lines[body.start][prefix.length];
    return lines.every((text) => text.startsWith(quote)) ? [] : undefined;
  }
  const headEnd = headEndOf(frame);
  const isFirst = file.lines.slice(headEnd, body.start).every(isBlank);
  // The end comment would make each spare blank line above the code a part of it.
  const hasSpareLine = isBlank(file.lines[headEnd + 1] ?? '') && body.start > headEnd + 1 && !isExact(frame);
  if (hasBlankEdge(lines) && (hasSpareLine || (isBlank(lines[0]) && followsParagraph(frame)))) return undefined;
  const options = file.lines.slice(opening + 1, headEnd).filter((text) => OPTION.test(text));
  if (!isFirst || !leastIndent(lines)) return [];
  if (options.some((text) => columnAfter(indentOf(text)) === columnAfter(prefix) && !/:dedent:\s*$/.test(text))) return [];
  return fence === LITERAL || options.length > 0 ? undefined : [endOfLine(file, headEnd - 1, `\n${prefix}${KEEPS_INDENTATION}`)];
}

function around(frame: Frame, lines: readonly string[]): [string[], string[]] {
  const { body, margin, fence } = frame;
  const lacksBlankLine = fence !== LITERAL && headEndOf(frame) === body.start && lines.length > 0;
  return [lacksBlankLine ? [''] : [], hasBlankEdge(lines) && !isExact(frame) ? ['', margin + END_COMMENT] : []];
}

function seam(frame: Frame): Seam {
  const { file, opening, margin, fence } = frame;
  if (fence === LITERAL) return { closing: [], reopening: [margin + LITERAL, ''] };
  // A name may be given once, and line numbers would point past the end.
  const options = file.lines.slice(opening + 1, headEndOf(frame)).filter((text) => !/^\s*:(name|emphasize-lines):/.test(text));
  return { closing: [], reopening: [margin + file.lines[opening].slice(margin.length), ...options, ''] };
}

export const RST_WRITER: FormatWriter = {
  inline,
  line,
  heading,
  block: (language, info, lines) => directive({}, language, info === '' ? [] : [info.trim()], [], lines),
  listing,
  canHold,
  around,
  seam,
  caption: (path) => `**${inline(path)}**`,
  needsCaptions: false,
  comment: () => ['.. ', ''],
  marker: ['GIT: ``', '``'],
  shellLanguage: 'console',
  quotesIndentedText: true,
  addAttribute,
  makeRoom,
  inertLine: (_frame, text) => text,
};
