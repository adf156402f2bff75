// The patterns of a .gitattributes. Unlike those of a .gitignore, one that matches a folder says nothing of its files.
// All text here is bytes as Latin-1, since git's `?` takes one byte.

/** Tests one item, or stands for any run of items. */
type Part = ((item: string) => boolean) | 'any';

const CLASSES = new Map(
  Object.entries({
    ...{ alnum: /[a-z\d]/i, alpha: /[a-z]/i, blank: /[ \t]/, cntrl: /[^ -~\x80-\xff]/, digit: /\d/, graph: /[!-~]/ },
    ...{ lower: /[a-z]/, print: /[ -~]/, punct: /[!-/:-@[-`{-~]/, space: /[ \t\n\r]/, upper: /[A-Z]/ },
    xdigit: /[\da-f]/i,
  }),
);
const TOKEN = /\*+|\\.|\[[!^]?(?:\[:[a-z]*:\]|\\.|[^\\])(?:\[:[a-z]*:\]|\\.|(?!\[:[a-z]*:\])[^\\\]])*\]|./gs;
const MEMBER = /\[:([a-z]*):\]|\\?(.)(?:-\\?(.))?/gs;

/** Goes back only to the last wildcard, so that no pattern takes long. */
function fits(parts: readonly Part[], items: ArrayLike<string>): boolean {
  let [at, wildcard, resume] = [0, -1, 0];
  for (let i = 0; i < items.length;) {
    const part = parts.at(at);
    if (part === 'any') [wildcard, resume] = [at++, i];
    else if (part?.(items[i])) [at, i] = [at + 1, i + 1];
    else if (wildcard < 0) return false;
    else [at, i] = [wildcard + 1, ++resume];
  }
  return parts.slice(at).every((part) => part === 'any');
}

function bracketPart(token: string): Part {
  const negates = /^\[[!^]/.test(token);
  const members = [...token.slice(negates ? 2 : 1, -1).matchAll(MEMBER)];
  return (byte) =>
    negates !==
    members.some(([, name, low, high = low]) =>
      name === undefined ? byte === low || (low <= byte && byte <= high) : CLASSES.get(name)?.test(byte),
    );
}

function bytePart(token: string): Part {
  if (token[0] === '*') return 'any';
  if (token === '?') return () => true;
  // An open bracket or a last backslash spoils the pattern.
  if (token === '[' || token === '\\') return () => false;
  return token[0] === '[' ? bracketPart(token) : (byte) => byte === token.at(-1);
}

function namePart(tokens: readonly string[]): Part {
  const parts = tokens.map(bytePart);
  return (name) => fits(parts, name);
}

/** A test for a file, given as the names on its path from the folder of the .gitattributes. */
export function matcherFor(pattern: string): (names: readonly string[]) => boolean {
  const segments: string[][] = [[]];
  for (const token of pattern.replace(/^\//, '').match(TOKEN) ?? []) {
    if (token === '/' || token === '\\/') segments.push([]);
    else segments.at(-1)!.push(token);
  }
  const parts = segments.flatMap((tokens, i): Part[] => {
    if (tokens.length !== 1 || !tokens[0].startsWith('**')) return [namePart(tokens)];
    return i === segments.length - 1 ? ['any', () => true] : ['any'];
  });
  return pattern.includes('/') ? (names) => fits(parts, names) : (names) => fits(parts, names.slice(-1));
}
