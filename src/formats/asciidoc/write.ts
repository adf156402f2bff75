import type { FormatWriter, Frame, NewListing, Range, Seam, SpanEdit } from '../../model/format.js';
import { attributeOf, type FileBlock } from '../../model/guide.js';
import { indented, leastIndent, sameLines } from '../../text/lines.js';
import { entity, printable } from '../escaping.js';
import { readBlocks } from './blocks.js';
import { ASCIIDOC_CODE_MARKS } from './code-marks.js';
import { BREAKS_PASSTHROUGH, escaped, inline } from './inline.js';
import {} from './listing-text.js';
import type { Listing } from './listings.js';
import { attached, attributeList, inList, isAttached, joinedInList, repair } from './lists.js';
import { spellingsOf } from './respell.js';
import {
  ATTRIBUTE_LIST,
  CONTINUATION,
  delimiterOf,
  DIRECTIVE_LEAD,
  LINE_COMMENT,
  LIST_ITEM,
  NO_DELIMITER,
  TITLE,
  trimmed,
  UNDERLINES,
} from './syntax.js';

const { escape, unescape } = ASCIIDOC_CODE_MARKS;

function canHold(lines: readonly string[]): boolean {
  return lines.every((line) => unescape(escape(line)) === line);
}

/** One that no line equals. It is never as long as the `=======` of a conflict. */
function delimiterFor(usual: string, lines: readonly string[]): string {
  const taken = new Set(lines.filter((line) => line.startsWith(usual)).map(trimmed));
  let delimiter = usual;
  while (taken.has(delimiter) || (delimiter === '=======' && usual !== delimiter)) delimiter += usual.at(-1);
  return delimiter;
}

function delimited(usual: string, lines: readonly string[]): string[] {
  const delimiter = delimiterFor(usual, lines);
  return [delimiter, ...lines, delimiter];
}

function directive(attributes: readonly string[]): string[] {
  return attributes.length > 0 ? [DIRECTIVE_LEAD + attributes.join(' ')] : [];
}

function source(language: string, lines: readonly string[], title: readonly string[] = []): string[] {
  return [...title, ...(language ? [`[source,${language}]`] : []), ...delimited('----', lines.map(escape))];
}

/** A path as a title shows it. Without a passthrough, `__init__.py` would be in italics. */
function titleText(path: string): string {
  const isPlain = escaped(path) === path && !/^[\s.]{2}|^\s/.test(path);
  if (isPlain) return path;
  return BREAKS_PASSTHROUGH.test(path) || /^\s|[\s\\]$/.test(path)
    ? escaped(path).replace(/^[\s.]/, entity)
    : `+${printable(path)}+`;
}

function listing(
  { path, pathAttribute, needsAttribute, language, flags, lines }: NewListing,
  like?: FileBlock,
): string[] {
  const title = titleText(path);
  const isNamed = !needsAttribute && like?.naming.kind !== 'directive' && /^\+?[^&+]+\+?$/.test(title);
  const comment = directive([...(isNamed ? [] : [pathAttribute]), ...flags]);
  const opening = like?.frame.file.lines.slice(like.frame.opening, like.frame.body.start).map(trimmed) ?? [];
  const example = opening.findIndex((line) => /^={4,}$/.test(line));
  if (example < 0) return [...comment, ...source(language, lines, [`.${title}`])];
  const roles = opening.slice(0, example).filter((line) => /^\[role="?sourcecode\b/.test(line));
  return [
    ...comment,
    ...roles.map(() => '[role="sourcecode"]'),
    `.${title}`,
    ...delimited('====', source(language, lines)),
  ];
}

function listingOf({ file, opening }: Frame): Listing | undefined {
  return readBlocks(file).outline.find((item): item is Listing => item.kind === 'code' && item.start === opening);
}

function addAttribute(frame: Frame, text: string): SpanEdit {
  const { file, opening, attributes } = frame;
  const last = attributes.findLast(({ inDirective }) => inDirective)?.span;
  if (last) return { span: { ...last, start: last.end }, text: ` ${text}` };
  const own = listingOf(frame)?.directive ?? frame.start;
  const { length } = trimmed(file.lines[own]);
  if (/^\/\/\s*repo-builder:/.test(file.lines[own]))
    return { span: { line: own, start: length, end: length }, text: ` ${text}` };
  const line = isAttached(file, opening) ? attributeList(text) : DIRECTIVE_LEAD + text;
  return { span: { line: opening, start: 0, end: 0 }, text: `${line}\n` };
}

/** The new lines for a range of a listing that is markup, as it has to spell them. Undefined where it cannot. */
function respelled(own: Listing, range: Range, lines: readonly string[]): string[] | undefined {
  const [source, subs] = [own.source!, own.subs!];
  const [start, end] = [range.start - own.body.start, range.end - own.body.start];
  const wanted = [...own.lines.slice(0, start), ...lines, ...own.lines.slice(end)];
  for (const spelling of spellingsOf(source, wanted, subs)) {
    const part = spelling.slice(start, spelling.length - (source.length - end));
    if (sameLines(spelling, [...source.slice(0, start), ...part, ...source.slice(end)])) return part;
  }
  return undefined;
}

function bodyWithTags(frame: Frame, range: Range, lines: readonly string[]): string[] | undefined {
  const own = listingOf(frame);
  const spelling = own?.subs && respelled(own, range, lines);
  return spelling && [...indented(spelling, frame.prefix)];
}

/** Whether a listing that is only a paragraph would end early, or start otherwise, with these lines. */
function outgrowsParagraph(own: Listing, lines: readonly string[]): boolean {
  if (own.fence !== NO_DELIMITER || sameLines(own.lines, lines)) return false;
  const texts = lines.map(trimmed);
  const endsParagraph = (line: string): boolean =>
    line === '' ||
    line === CONTINUATION ||
    [ATTRIBUTE_LIST, LIST_ITEM, LINE_COMMENT].some((start) => start.test(line)) ||
    delimiterOf(line) !== undefined;
  return lines.length === 0 || TITLE.test(texts[0]) || /^\s/.test(texts[0]) || texts.some(endsParagraph);
}

/** Such a paragraph gets delimiters. */
function around(frame: Frame, lines: readonly string[]): [string[], string[]] {
  const own = listingOf(frame);
  if (!own || !outgrowsParagraph(own, lines)) return [[], []];
  const delimiter = delimiterFor('----', [...lines, ...own.containers.map(({ start }) => frame.file.lines[start])]);
  return [[delimiter], [delimiter]];
}

/** The page would shift new lines that are indented otherwise than `indent` says. */
function indentEdits({ body, attributes }: Frame, own: Listing, lines: readonly string[]): SpanEdit[] {
  if (own.indent === undefined) return [];
  const least = leastIndent([...own.lines.slice(0, body.start - own.body.start), ...lines])?.length ?? own.indent;
  if (least === own.indent) return [];
  const span = attributeOf(attributes, 'indent')?.valueSpan;
  const line = own.body.start - 1;
  return [span ? { span, text: String(least) } : { span: { line, start: 0, end: 0 }, text: `[indent=${least}]\n` }];
}

/** A line ends every block around it that has it as delimiter, so those get longer too. */
function makeRoom(frame: Frame, lines: readonly string[]): SpanEdit[] | undefined {
  const { file, fence, prefix, body } = frame;
  const own = listingOf(frame);
  if (!own) return [];
  const spelling = own.subs ? respelled(own, body, lines) : lines;
  const takesDelimiters = own.metadata.style !== '' && prefix === '' && body.start === own.body.start;
  if (!spelling || (!takesDelimiters && outgrowsParagraph(own, lines))) return undefined;
  const texts = indented(spelling, prefix).map(trimmed);
  const blocks = [
    ...(fence === NO_DELIMITER ? [] : [{ start: own.body.start - 1, end: own.body.end + 1 }]),
    ...own.containers.toReversed(),
  ];
  const edits = indentEdits(frame, own, lines);
  for (const { start, end } of blocks) {
    const old = trimmed(file.lines[end - 1]);
    if (!texts.includes(old)) continue;
    if (old.length < 4) return undefined;
    const text = delimiterFor(old, [
      ...texts,
      ...file.lines.slice(start, end),
      ...blocks.map((block) => file.lines[block.start]),
    ]);
    texts.push(text);
    edits.push(...[start, end - 1].map((line) => ({ span: { line, start: 0, end: old.length }, text })));
  }
  return edits;
}

function seam(frame: Frame, lines: readonly string[]): Seam {
  const { file, opening, body, end } = frame;
  // An id may stand only once in a page.
  const reopening = file.lines
    .slice(opening, body.start)
    .filter((line) => !/^\[(\[.*\]|#[\w-]+|id=[^,]*)\]\s*$/.test(line))
    .map((line) => line.replace(/(?<=^\[[\w.%-]*)#[\w-]+|,\s*id=[^,\]]*/, ''));
  const joined = isAttached(file, opening) ? joinedInList(file, lines) : undefined;
  return {
    closing: file.lines.slice(body.end, end),
    reopening,
    between: joined && [CONTINUATION, ...joined, CONTINUATION],
  };
}

function line(text: string, bullet: string, keepsCode: boolean): string {
  const safe = inline(text, keepsCode).replace(
    /^[^\p{L}\p{N}&`("]|(?<=^(?:\d+|[a-z]|[ivx]+))[.)](?= )|(?<=^(?:NOTE|TIP|IMPORTANT|WARNING|CAUTION)|git\W{0,3}):/giu,
    (found) => (found.length > 1 ? found : entity(found)),
  );
  return (bullet && (/\d/.test(bullet) ? '. ' : '* ')) + safe;
}

export const ASCIIDOC_WRITER: FormatWriter = {
  inline,
  line,
  heading(level, subject, isUnderlined) {
    if (!isUnderlined || level > UNDERLINES.length || !/^\p{L}.{4}/u.test(subject))
      return [`${'='.repeat(level)} ${inline(subject, true)}`];
    const text = line(subject.trim(), '', !/git\W{0,3}:/i.test(subject));
    return [text, UNDERLINES[level - 1].repeat([...text].length)];
  },
  block: (language, info, lines) => [...directive(info ? [info.trim()] : []), ...source(language, lines)],
  listing,
  titleText,
  seam,
  inList,
  attached,
  around,
  bodyWithTags,
  repair,
  canHold,
  caption: (path) => `.${titleText(path)}`,
  needsCaptions: false,
  comment: () => ['// ', ''],
  marker: ['GIT: `+', '+`'],
  markupIn: (lead) =>
    lead.endsWith('`+') ? BREAKS_PASSTHROUGH : /[*`#^~+{[<\\]|\b_|_\b|-(?=-\s)|:(?=:)|;(?=;)|\$(?=\$)/,
  shellLanguage: 'console',
  quotesIndentedText: true,
  addAttribute,
  makeRoom,
  roomHint: 'Put it between two lines of ----, with no subs attribute',
  inertLine(frame, text, wildcard) {
    const own = listingOf(frame);
    if (frame.fence === NO_DELIMITER && text.trim() === '') return wildcard;
    const fits = canHold([text]) && !(own && outgrowsParagraph(own, [text])) && makeRoom(frame, [text]);
    return fits ? text : wildcard + text;
  },
};
