import { findLine } from '../text/lines.js';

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

export function frontMatterEnd(lines: readonly string[]): number {
  const fence = lines[0]?.trimEnd();
  if ((fence !== '---' && fence !== '+++') || !/^(#|[\w"'-][^:=]*[:=]|---)/.test(lines[1] ?? '')) return 0;
  const closing = findLine(lines, 1, (line) => line.trimEnd() === fence || line === '...');
  return closing < lines.length ? closing + 1 : 0;
}
