import type { Code, CommentSyntax, GuideFile, Heading, Range } from '../model/format.js';
import { placeIn } from '../model/guide.js';
import { Problem } from '../model/problem.js';
import { findLine } from '../text/lines.js';

export const DIRECTIVE_OPENING = /(?:<!--|\{\/\*)\s*repo-builder\b:?/;

/** HTML's comments, and MDX's. */
export const HTML_COMMENTS: CommentSyntax = {
  opening: /^(?:<!--|\{\/\*)\s*/,
  closing: /-->|\*\/\s*\}/,
  forbidden: /(?<=--!?)>|\*(?=\/)/,
};

/** The sources of patterns for an HTML element that is only a name for its place, for such a name, and for a link to it. */
export const HTML_LABELS = {
  label: String.raw`(?:<(?:a|span|div)\s(?=[^<>]*\b(?:id|name)=)[^<>]*>(?:\s*</(?:a|span|div)>|(?<=/>)|(?<=<a\s[^<>]*>)) *){1,6}`,
  id: String.raw`(?<![\w-])(?:id|name)=["']?([^\s"'<>{}]+)`,
  reference: String.raw`\bhref=["'][^\s"'#:]*#([^\s"']+)`,
};

/** The end of an HTML or MDX comment of several lines, unless prose shares its last line. */
export function htmlCommentEnd(lines: readonly string[], at: number): number | undefined {
  const opening = HTML_COMMENTS.opening.exec(lines[at].slice(containerPrefixOf(lines[at]).length))?.[0];
  if (opening === undefined) return undefined;
  const closing = opening[0] === '<' ? /-->(.*)/ : /\*\/\s*\}(.*)/;
  const last = findLine(lines, at, (line) => closing.test(line));
  return last > at && closing.exec(lines[last] ?? '')?.[1].trim() === '' ? last + 1 : undefined;
}

/** Whether the text, after any list or quote, starts with a comment. */
export function opensComment({ format }: GuideFile, text: string): boolean {
  return format.reader.comments.opening.test(text.slice(containerPrefixOf(text).length));
}

/** A directive as this file's format writes it. */
export function directiveIn(file: GuideFile, attributes: string): string {
  return file.format.writer.comment(file).join(`repo-builder: ${attributes}`);
}

/** Splits off what lists and quotes put before a line's text. */
export function containerPrefixOf(line: string): string {
  return /^(?:[ \t>]|(?:[-*+]|\d{1,9}[.)]|#\.)[ \t])*/.exec(line)![0];
}

/** The prefix for the lines after the first: a list marker becomes spaces. */
export function continuedPrefix(prefix: string): string {
  return prefix.replace(/[^>\s]/g, ' ');
}

export function isBlankInContainer(line: string): boolean {
  return /^[\s>]*$/.test(line);
}

export function frontMatterEnd(lines: readonly string[]): number {
  const fence = lines[0]?.trimEnd();
  if ((fence !== '---' && fence !== '+++') || !/^(#|[\w"'-][^:=]*[:=]|---)/.test(lines[1] ?? '')) return 0;
  const closing = findLine(lines, 1, (line) => line.trimEnd() === fence || line === '...');
  return closing < lines.length ? closing + 1 : 0;
}

/** A heading that starts with its own line. */
export function headingOf(file: GuideFile, { start, end }: Range, level: number, text: string): Heading {
  return { kind: 'heading', file, start, end, place: placeIn(file, start), level, text };
}

/** A block whose text lies between an opening and a closing line. */
export function delimitedCode(
  start: number,
  closing: number,
  rest: Omit<Code, 'kind' | 'start' | 'end' | 'body'>,
): Code {
  return { kind: 'code', start, end: closing + 1, body: { start: start + 1, end: closing }, ...rest };
}

export function neverClosed(file: GuideFile, line: number, hint: string): Problem {
  return new Problem('this block is never closed', { place: placeIn(file, line), hint });
}
