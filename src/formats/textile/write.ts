import type { FormatWriter } from '../../model/format.js';
import { entity, printable } from '../escaping.js';
import { closingTagIn } from './read.js';

const TEXTILE_SYNTAX = /[<>|{[]|&(?=#?\w+;)|(?<![\p{L}\p{N}])[*_@+^~%!=?-](?=\S)|(?<="):(?=\S)/gu;

function inline(text: string): string {
  return printable(text).replace(TEXTILE_SYNTAX, entity);
}

function canHold(tag: string, lines: readonly string[]): boolean {
  return closingTagIn([...lines, `</${tag}>`], 0, tag) === lines.length;
}

export const TEXTILE_WRITER: FormatWriter = {
  inline,
  line: (text, bullet) =>
    (bullet && (/\d/.test(bullet) ? '# ' : '* ')) +
    inline(text).replace(/^[#*]|(?<=^\w{1,9}(\([^)]*\))?)\.(?=\.? )|(?<=git\W{0,3}):/gi, entity),
  heading: (level, subject) => [`h${level}. ${inline(subject)}`],
  block(language, info, lines) {
    let tag = language;
    for (let n = 0; !canHold(tag, lines); n++) tag = n === 0 ? 'plain' : `plain${n}`;
    return [`<${tag}${info}>`, ...lines, `</${tag}>`];
  },
  caption: (path) => `*@${path}@*`,
  needsCaptions: false,
  comment: () => ['<!-- ', ' -->'],
  marker: ['NOTE: *GIT*: @', '@'],
  shellLanguage: 'shell',
  quotesIndentedText: false,
  addAttribute({ file, opening }, text) {
    const at = file.lines[opening].lastIndexOf('>');
    return { span: { line: opening, start: at, end: at }, text: ` ${text}` };
  },
  makeRoom: ({ fence }, lines) => (canHold(fence, lines) ? [] : undefined),
  inertLine: ({ fence }, text, wildcard) =>
    text.replace(new RegExp(`(?<=<)(?=/?${fence.replace(/\+/g, '\\+')}\\b)`, 'gi'), wildcard),
};
