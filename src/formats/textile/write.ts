import type { FormatWriter, Frame } from '../../model/format.js';
import { sameLines } from '../../text/lines.js';
import { entity, printable } from '../escaping.js';
import { attributesEnd, PRE, preAt, withTags } from './pre.js';
import { closingTagIn, isPre } from './read.js';
import { MODIFIERS } from './signature.js';

const TEXTILE_SYNTAX = /[<>|{[]|&(?=#?\w+;)|(?<![\p{L}\p{N}])[*_@+^~%!=?-](?=\S)|(?<="):(?=\S)/gu;
const BLOCK_SYNTAX = new RegExp(
  String.raw`^[#*]|(?<=^\w{1,9}${MODIFIERS})\.(?=\.?(?::\S|[ \t]))|(?<=git\W{0,3}):`,
  'gi',
);

function inline(text: string): string {
  return printable(text).replace(TEXTILE_SYNTAX, entity);
}

function canHold(tag: string, lines: readonly string[]): boolean {
  return closingTagIn([...lines, `</${tag}>`], 0, tag) === lines.length;
}

const preOf = ({ file, opening }: Frame): ReturnType<typeof preAt> =>
  isPre(file.lines, opening) ? preAt(file.lines, opening) : undefined;

function frameHolds(frame: Frame, lines: readonly string[]): boolean {
  const pre = preOf(frame);
  if (!pre) return canHold(frame.fence, lines);
  const all = frame.file.lines;
  const block = [...all.slice(pre.start, pre.body.start), ...withTags(pre, lines), ...all.slice(pre.body.end, pre.end)];
  const read = preAt(block, 0);
  return read?.end === block.length && sameLines(read.lines, lines);
}

export const TEXTILE_WRITER: FormatWriter = {
  inline,
  line: (text, bullet) => (bullet && (/\d/.test(bullet) ? '# ' : '* ')) + inline(text).replace(BLOCK_SYNTAX, entity),
  heading: (level, subject) => [`h${level}. ${inline(subject)}`],
  block(language, info, lines) {
    let tag = language === PRE ? 'plain' : language;
    for (let n = 0; !canHold(tag, lines); n++) tag = n === 0 ? 'plain' : `plain${n}`;
    return [`<${tag}${info}>`, ...lines, `</${tag}>`];
  },
  seam: ({ file, opening, body, end }) => ({
    closing: file.lines.slice(body.end, end).filter((line) => line.trim() !== '-->'),
    reopening: file.lines.slice(opening, body.start),
  }),
  bodyWithTags(frame, { start, end }, lines) {
    const pre = preOf(frame);
    if (!pre) return [...lines];
    return withTags(
      { head: start === pre.body.start ? pre.head : '', tail: end === pre.body.end ? pre.tail : '' },
      lines,
    );
  },
  caption: (path) => `*@${path}@*`,
  needsCaptions: false,
  comment: () => ['<!-- ', ' -->'],
  marker: ['NOTE: *GIT*: @', '@'],
  shellLanguage: 'shell',
  quotesIndentedText: false,
  // A new body is written over the line that holds the tag.
  takesAttributes: ({ opening, body }) => body.start > opening,
  addAttribute({ file, opening }, text) {
    const at = isPre(file.lines, opening) ? attributesEnd(file.lines, opening) : file.lines[opening].lastIndexOf('>');
    return { span: { line: opening, start: at, end: at }, text: ` ${text}` };
  },
  makeRoom: (frame, lines) => (frameHolds(frame, lines) ? [] : undefined),
  inertLine: ({ fence }, text, wildcard) =>
    text.replace(new RegExp(`(?<=<)(?=/?${fence.replace(/\+/g, '\\+')}\\b)`, 'gi'), wildcard),
};
