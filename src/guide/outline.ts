import type { GuideFile, Heading, Range } from '../model/guide.js';

/** A fence or code tag, before anything is known of its meaning. */
export interface Code extends Range {
  readonly kind: 'code';
  readonly fence: string;
  /** Where the language and attributes stand in the opening line. */
  readonly infoStart: number;
  readonly infoEnd: number;
  readonly prefix: string;
  /** Without the prefix. */
  readonly lines: readonly string[];
}

/** Running text or a comment, where markers and directives may stand. */
export interface Passage extends Range {
  readonly kind: 'paragraph' | 'comment';
}

/** The block structure of one file: what the two formats are read into. */
export type Outline = (Code | Passage | Heading)[];
export type OutlineReader = (file: GuideFile) => Outline;

export const DIRECTIVE_OPENING = /(?:<!--|\{\/\*)\s*repo-builder\b:?/;

/** Splits off what lists and quotes put before a line's text. */
export function containerPrefixOf(line: string): string {
  return /^(?:[ \t>]|(?:[-*+]|\d{1,9}[.)])[ \t])*/.exec(line)![0];
}

/** The prefix for the lines after the first: a list marker becomes spaces. */
export function continuedPrefix(prefix: string): string {
  return prefix.replace(/[^>\s]/g, ' ');
}

export function isBlankInContainer(line: string): boolean {
  return /^[\s>]*$/.test(line);
}

/** The first line from `start` on that passes the test, or the number of lines. */
export function findLine(lines: readonly string[], start: number, test: (line: string, at: number) => boolean): number {
  let at = start;
  while (at < lines.length && !test(lines[at], at)) at++;
  return at;
}

export function frontMatterEnd(lines: readonly string[]): number {
  const fence = lines[0]?.trimEnd();
  if ((fence !== '---' && fence !== '+++') || !/^(#|[\w"'-][^:=]*[:=]|---)/.test(lines[1] ?? '')) return 0;
  const closing = findLine(lines, 1, (line) => line.trimEnd() === fence || line === '...');
  return closing < lines.length ? closing + 1 : 0;
}
