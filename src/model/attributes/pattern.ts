import { fitsWildcards, type Wildcard, wildcardOf } from '../wildcards.js';

// The patterns of a .gitattributes. Unlike those of a .gitignore, one that matches a folder says nothing of its files.
// All text here is bytes as Latin-1, since git's `?` takes one byte.

const TOKEN = /\*+|\\.|\[[!^]?(?:\[:[a-z]*:\]|\\.|[^\\])(?:\[:[a-z]*:\]|\\.|(?!\[:[a-z]*:\])[^\\\]])*\]|./gs;

function namePart(tokens: readonly string[]): Wildcard {
  const parts = tokens.map((token) => wildcardOf(token));
  // An open bracket or a last backslash spoils the pattern.
  return tokens.includes('[') || tokens.includes('\\') ? () => false : (name) => fitsWildcards(parts, name);
}

/** A test for a file, given as the names on its path from the folder of the .gitattributes. */
export function matcherFor(pattern: string): (names: readonly string[]) => boolean {
  const segments: string[][] = [[]];
  for (const token of pattern.replace(/^\//, '').match(TOKEN) ?? []) {
    if (token === '/' || token === '\\/') segments.push([]);
    else segments.at(-1)!.push(token);
  }
  const parts = segments.flatMap((tokens, i): Wildcard[] => {
    if (tokens.length !== 1 || !tokens[0].startsWith('**')) return [namePart(tokens)];
    return i === segments.length - 1 ? ['any', () => true] : ['any'];
  });
  return (names) => fitsWildcards(parts, pattern.includes('/') ? names : names.slice(-1));
}
