import { fitsWildcards, type Wildcard } from '../../model/wildcards.js';

export const WILDCARD = '...';

/** Whether a line of shown output stands for any number of lines. */
export function isGap(line: string): boolean {
  return /^(?:\.\.\.|…|\[(?:\.\.\.|…)\])$/.test(line.trim());
}

/** Whether the text is the pattern, with any characters in place of each `...`. */
export function fitsPattern(pattern: string, text: string): boolean {
  if (!pattern.includes(WILDCARD)) return pattern === text;
  const parts = pattern.match(/\.\.\.|[^]/g)!;
  return fitsWildcards(
    parts.map((part): Wildcard => (part === WILDCARD ? 'any' : (own) => own === part)),
    text,
  );
}
