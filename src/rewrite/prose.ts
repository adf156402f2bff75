import { looksLikeMarker } from '../guide/marker.js';
import type { Format } from '../model/guide.js';
import { isBlank } from '../model/text.js';
import { spaced } from './edit.js';
import { framed } from './new-frame.js';
import type { Spelling } from './spelling.js';

// A commit message written as prose stays text: nothing in it becomes markup, a block or a marker.

function printable(text: string): string {
  return text.replace(/[^\P{Cc}\t]|[\p{Cs}\u2028\u2029]/gu, '\uFFFD');
}

function entity(character: string): string {
  return { '&': '&amp;', '<': '&lt;', '>': '&gt;' }[character] ?? `&#${character.charCodeAt(0)};`;
}

const MARKDOWN_SYNTAX = /[\\`*[\]<{}|~]|(?<=>{6})>|&(?=#?\w+;)|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])|#(?=#*$)/gu;
const TEXTILE_SYNTAX = /[<>|{[]|&(?=#?\w+;)|(?<![\p{L}\p{N}])[*_@+^~%!=?-](?=\S)|(?<="):(?=\S)/gu;

export function escapeInline(text: string, format: Format, keepsCode = false): string {
  const plain = printable(text);
  if (format === 'textile') return plain.replace(TEXTILE_SYNTAX, entity);
  // Code spans are common in messages, and hold nothing but text.
  const parts = keepsCode && !plain.includes('``') ? plain.split(/(`[^`]+`)/) : [plain];
  return parts.map((part, i) => (i % 2 ? part : part.replace(MARKDOWN_SYNTAX, '\\$&'))).join('');
}

function escapeLine(line: string, format: Format): string {
  const [, bullet = '', text] = /^([-*] (?=\w)|\d{1,3}\. (?=\w))?(.*)$/s.exec(line.trim())!;
  const inline = escapeInline(text, format, !looksLikeMarker(text));
  const safe =
    format === 'markdown'
      ? inline
          .replace(/^[#>+=:!-]|(?<=^\d+)[.)]|(?<=^|\W)(?<=git\W{0,9}):|(?<=git\s?):/gi, '\\$&')
          .replace(/^(?=import |export )./, entity)
      : inline.replace(/^[#*]|(?<=^\w{1,9}(\([^)]*\))?)\.(?=\.? )|(?<=git\W{0,3}):/gi, entity);
  return (format === 'textile' && bullet ? (/\d/.test(bullet) ? '# ' : '* ') : bullet) + safe;
}

/** A message's body. What it indents is shown as it stands, in a block that is skipped. */
export function proseFor(spelling: Spelling, body: string): string[] {
  const paragraphs = body.split(/\n\s*\n/).map((text) => text.split('\n').filter((line) => !isBlank(line)));
  const isQuoted = (lines: readonly string[]): boolean =>
    lines.length > 0 && lines.every((line) => /^(\t| {2})/.test(line) && !/^\s*[-*] |>{7}|<{7}/.test(line));
  const { format } = spelling.file;
  return spaced(
    paragraphs.map((lines) =>
      isQuoted(lines) && format === 'markdown'
        ? framed(spelling, 'text', ' skip', lines.map(printable))
        : lines.map((line) => escapeLine(line, format)),
    ),
  );
}

export function headingFor({ file, headingLevel, underlinesHeadings }: Spelling, subject: string): string[] {
  if (file.format === 'textile') return [`h${headingLevel}. ${escapeInline(subject, 'textile')}`];
  if (!underlinesHeadings || !/^\p{L}/u.test(subject))
    return [`${'#'.repeat(headingLevel)} ${escapeInline(subject, 'markdown', true)}`];
  const text = escapeLine(subject, 'markdown');
  return [text, (headingLevel === 1 ? '=' : '-').repeat(Math.max(text.length, 3))];
}
