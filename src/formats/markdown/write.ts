import type { FormatWriter } from '../../model/format.js';
import { SNIPPET } from '../attributes.js';
import { entity, printable, TEMPLATE_OPENING } from '../escaping.js';
import { FENCE_OPENING } from './fence.js';
import { SHORTCODE, SHORTCODE_CLOSING } from './loose.js';
import { repair } from './repair.js';

const MARKDOWN_SYNTAX = /[\\`*[\]<{}|~]|(?<=>{6})>|&(?=#?\w+;)|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])|#(?=#*$)/gu;

/** Longer than any run that starts a line of the body. */
function fenceFor(fence: string, lines: readonly string[]): string {
  const run = new RegExp(`^\\s*(${fence[0]}{${fence.length},})`);
  const lengths = lines.map((line) => (line.includes(fence) ? (run.exec(line)?.[1].length ?? 0) + 1 : 0));
  return fence[0].repeat(lengths.reduce((a, b) => Math.max(a, b), fence.length));
}

/** A backslash is gone by the time that Vue reads the page, and means nothing to Liquid. An entity stops both. */
function escaped(text: string): string {
  const hasTemplate = TEMPLATE_OPENING.test(text);
  return text.replace(MARKDOWN_SYNTAX, (found) => (hasTemplate && /[{}]/.test(found) ? entity(found) : `\\${found}`));
}

function codeSpan(span: string): string {
  return TEMPLATE_OPENING.test(span) ? `<code>${escaped(span.slice(1, -1))}</code>` : span;
}

function inline(text: string, keepsCode = false): string {
  const plain = printable(text);
  // Code spans are common in messages, and hold nothing but text.
  const parts = keepsCode && !plain.includes('``') ? plain.split(/(`[^`]+`)/) : [plain];
  return parts.map((part, i) => (i % 2 ? codeSpan(part) : escaped(part))).join('');
}

function line(text: string, bullet: string, keepsCode: boolean): string {
  const safe = inline(text, keepsCode).replace(
    /^[#>+=:!-]|(?<=^\d+)[.)]|(?<=^|\W)(?<=git\W{0,9}):|(?<=git\s?):/gi,
    '\\$&',
  );
  return bullet + safe.replace(/^(?=import |export )./, entity);
}

export const MARKDOWN_WRITER: FormatWriter = {
  inline,
  line,
  heading(level, subject, isUnderlined) {
    if (!isUnderlined || !/^\p{L}/u.test(subject)) return [`${'#'.repeat(level)} ${inline(subject, true)}`];
    const text = line(subject.trim(), '', !/git\W{0,3}:/i.test(subject));
    return [text, (level === 1 ? '=' : '-').repeat(Math.max(text.length, 3))];
  },
  block(language, info, lines, fence) {
    const long = fenceFor(fence, lines);
    return [long + language + info, ...lines, long];
  },
  repair,
  caption: (path) => `**\`${path}\`**`,
  needsCaptions: true,
  comment: ({ path }) => (/\.mdx$/i.test(path) ? ['{/* ', ' */}'] : ['<!-- ', ' -->']),
  marker: ['GIT: `', '`'],
  shellLanguage: 'console',
  quotesIndentedText: true,
  takesAttributes: ({ fence }) => fence !== SHORTCODE && fence !== SNIPPET,
  addAttribute({ file, opening, language }, text) {
    const { length } = file.lines[opening].trimEnd();
    // A flag that came first would be taken for the language.
    const lead = language === '' && /^[\w-]+(?: |$)/.test(text) ? ' text ' : ' ';
    return { span: { line: opening, start: length, end: length }, text: lead + text };
  },
  makeRoom({ file, fence, opening, body }, lines) {
    if (fence === SHORTCODE && lines.some((text) => SHORTCODE_CLOSING.test(text))) return undefined;
    const longer = FENCE_OPENING.test(fence) ? fenceFor(fence, lines) : fence;
    return (longer === fence ? [] : [opening, body.end]).map((at) => {
      const { index, 0: run } = /`{3,}|~{3,}/.exec(file.lines[at])!;
      return { span: { line: at, start: index, end: index + run.length }, text: longer };
    });
  },
  // How far a fence may be indented and still close depends on the list around it.
  inertLine: ({ fence }, text, wildcard) => (text.trimStart().startsWith(fence) ? wildcard + text : text),
};
