import type { FormatWriter, Frame, GuideFile, NewListing, Seam, SpanEdit } from '../../model/format.js';
import type { FileBlock } from '../../model/guide.js';
import { memoized } from '../../model/memo.js';
import { resolveConflicts } from '../../text/conflict-markers.js';
import { columnAfter, findLine, indented, indentOf, isBlank, leastIndent } from '../../text/lines.js';
import { heading, inline, line, movedHeading, paragraph } from './prose.js';
import { readRst } from './read.js';
import { repair } from './repair.js';
import { DIRECTIVE_COMMENT, END_COMMENT, HIDING_COMMENT, LITERAL, OPTION, withoutLiteralMark } from './syntax.js';

const INDENT = '   ';
/** docutils breaks a line at these, or shows a space for them. */
// eslint-disable-next-line no-control-regex
const LINE_BREAKS = /[\v\f\x1C-\x1E\x85\u2028\u2029]/;
/** Paths that a caption gives exactly, and that no reader would take for a label. */
const PLAIN_PATH = /^(?:[\p{L}\p{N}_.][\p{L}\p{N}_.+-]*\/)*[\p{L}\p{N}_.+-]*\.[A-Za-z][\w-]*$/u;

/** Languages that Pygments has no lexer for, which a build would warn of. */
const LEXERS: Record<string, string> = { astro: 'html', svelte: 'html', mdx: 'markdown', textile: 'text' };

/** Whether the text starts or ends with a blank line, or will once a conflict in it is resolved. */
function hasBlankEdge(lines: readonly string[]): boolean {
  return [resolveConflicts(lines, 'guide'), resolveConflicts(lines, 'repo')].some(
    (side) => side.length > 0 && (isBlank(side[0]) || isBlank(side.at(-1)!)),
  );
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
    `.. ${name}:: ${LEXERS[language] ?? language}`.trimEnd(),
    ...indented([...all, '', ...lines], indent),
    ...(hasBlankEdge(lines) ? ['', END_COMMENT] : []),
  ];
}

const SPHINX_ONLY =
  /^\s*(?::(?:caption|emphasize-lines|linenos):|\.\. (?:toctree|literalinclude|highlight|index|seealso)::)|:(?:ref|doc|file):`/;

/** Whether the page has blocks, and yet nothing that needs Sphinx. Plain docutils drops a block that has a caption. */
const mayBePlain = memoized(
  (page: GuideFile): boolean =>
    !page.lines.some((text) => SPHINX_ONLY.test(text)) && readRst(page).outline.some(({ kind }) => kind === 'code'),
  new WeakMap(),
);

function boldCaption(path: string): string {
  return `**${inline(path)}**`;
}

function listing(
  { page, path, pathAttribute, language, flags, lines }: NewListing,
  like?: FileBlock,
): string[] | undefined {
  const { frame, naming } = like ?? {};
  if (naming && !/^(option|directive)$/.test(naming.kind)) return undefined;
  const name = frame && /^(code|sourcecode)$/.test(frame.fence) ? frame.fence : undefined;
  const indent = frame?.prefix.slice(frame.margin.length).replace(/^.*\t.*$/, '') || undefined;
  if (frame ? !frame.attributes.some(({ key }) => key === ':caption:') : mayBePlain(page)) {
    // Readers do not see the comment, so the name stands above it, unless the guide's own blocks do without.
    const showsName =
      PLAIN_PATH.test(path) && (!like || like.frame.file.lines[like.frame.start] === boldCaption(like.path));
    const block = directive({ name, indent }, language, [pathAttribute, ...flags], [], lines);
    return showsName ? [boldCaption(path), '', ...block] : block;
  }
  const isPlain = PLAIN_PATH.test(path) && !/\.\.\.|^\p{Lu}\w*\.js$|\.NET$/u.test(path);
  const isBare = naming?.kind === 'option' && frame!.file.lines[naming.span.line][naming.span.start - 1] === ' ';
  const isLiteral = !/[`\p{C}\u2028\u2029]|^\s|\s$/u.test(path) && !(isBare && inline(path) === path);
  const caption = `:caption: ${isLiteral ? `\`\`${path}\`\`` : inline(path)}`;
  const style = { name: name === 'code' ? undefined : name, indent };
  return directive(style, language, [...(isPlain ? [] : [pathAttribute]), ...flags], [caption], lines);
}

/** What stands before the block's own first line. A hidden block is indented under its comment. */
function indentOfBlock({ file, opening, margin, leadIn }: Frame): string {
  const own = indentOf(file.lines[opening]);
  return leadIn === undefined && own.length > margin.length ? own : margin;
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
  if (start < opening && file.lines[start].includes('repo-builder'))
    return endOfLine(file, start, `${file.lines[start].includes('repo-builder:') ? '' : ':'} ${text}`);
  const comment = `${DIRECTIVE_COMMENT} ${text}\n\n${margin}`;
  if (frame.leadIn === undefined)
    return { span: { line: opening, start: margin.length, end: margin.length }, text: comment };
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
  // A comment that names the file stays above the text, at the block's own indentation.
  const isFirst = file.lines.slice(headEnd, body.start).every(isBlank);
  // The end comment would make each spare blank line above the code a part of it.
  const hasSpareLine = isBlank(file.lines[headEnd + 1] ?? '') && body.start > headEnd + 1 && !isExact(frame);
  if (hasBlankEdge(lines) && (hasSpareLine || (isBlank(lines[0]) && frame.leadIn !== undefined))) return undefined;
  const options = file.lines.slice(opening + 1, headEnd).filter((text) => OPTION.test(text));
  if (!isFirst || !leastIndent(lines)) return [];
  if (options.some((text) => columnAfter(indentOf(text)) === columnAfter(prefix) && !/:dedent:\s*$/.test(text)))
    return [];
  return fence === LITERAL || options.length > 0
    ? undefined
    : [endOfLine(file, headEnd - 1, `\n${prefix}${KEEPS_INDENTATION}`)];
}

function around(frame: Frame, lines: readonly string[]): [string[], string[]] {
  const { body, fence } = frame;
  const lacksBlankLine = fence !== LITERAL && headEndOf(frame) === body.start && lines.length > 0;
  return [
    lacksBlankLine ? [''] : [],
    hasBlankEdge(lines) && !isExact(frame) ? ['', indentOfBlock(frame) + END_COMMENT] : [],
  ];
}

function seam(frame: Frame): Seam {
  const { file, start, opening, margin, fence } = frame;
  const indent = indentOfBlock(frame);
  const comment =
    start < opening
      ? [margin + file.lines[start].slice(margin.length), '']
      : indent === margin
        ? []
        : [margin + HIDING_COMMENT, ''];
  if (fence === LITERAL) return { closing: [], reopening: [...comment, indent + LITERAL, ''] };
  // A name may be given once, and line numbers would point past the end.
  const options = file.lines
    .slice(opening + 1, headEndOf(frame))
    .filter((text) => !/^\s*:(name|emphasize-lines):/.test(text));
  return { closing: [], reopening: [...comment, indent + file.lines[opening].slice(indent.length), ...options, ''] };
}

export const RST_WRITER: FormatWriter = {
  inline,
  line,
  paragraph,
  heading,
  movedHeading,
  markup: /[`*|]|_(?![A-Za-z\d])/,
  repair,
  block: (language, info, lines) => directive({}, language, info === '' ? [] : [info.trim()], [], lines),
  listing,
  canHold,
  around,
  seam,
  caption: boldCaption,
  needsCaptions: false,
  comment: () => ['.. ', ''],
  marker: ['GIT: ``', '``'],
  shellLanguage: 'console',
  quotesIndentedText: true,
  addAttribute,
  makeRoom,
  inertLine: (_frame, text) => text,
};
