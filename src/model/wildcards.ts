// `*`, `?` and `[…]`, as the shell and git read them. Glob libraries add syntax of their own, and their regular
// expressions can take exponential time on a run of stars.

/** Tests one item, or stands for any run of items. */
export type Wildcard<T = string> = ((item: T) => boolean) | 'any';

/** Goes back only to the last `any`, so that no pattern takes long. */
export function fitsWildcards<T>(parts: readonly Wildcard<T>[], items: ArrayLike<T>): boolean {
  let [at, lastAny, resume] = [0, -1, 0];
  for (let i = 0; i < items.length;) {
    const part = parts.at(at);
    if (part === 'any') [lastAny, resume] = [at++, i];
    else if (part?.(items[i])) [at, i] = [at + 1, i + 1];
    else if (lastAny < 0) return false;
    else [at, i] = [lastAny + 1, ++resume];
  }
  return parts.slice(at).every((part) => part === 'any');
}

/** What `[:name:]` takes. Git reads bytes, and knows only ASCII. */
const ASCII_CLASSES: Record<string, RegExp> = {
  ...{ alnum: /[a-z\d]/i, alpha: /[a-z]/i, blank: /[ \t]/, cntrl: /[^ -~\x80-\uffff]/, digit: /\d/, graph: /[!-~]/ },
  ...{ lower: /[a-z]/, print: /[ -~]/, punct: /[!-/:-@[-`{-~]/, space: /[ \t\n\r]/, upper: /[A-Z]/ },
  xdigit: /[\da-f]/i,
};
const UNICODE_CLASSES = {
  ...ASCII_CLASSES,
  ...{ alpha: /\p{L}/u, alnum: /[\p{L}\d]/u, lower: /\p{Ll}/u, upper: /\p{Lu}/u, space: /\s/ },
};
const MEMBER = /\[:(\w*):\]|\\?(.)(?:-\\?(.))?/gsu;

/** One token of a pattern: stars, `?`, a whole bracket, or a character that may be escaped. */
export function wildcardOf(token: string, classes = ASCII_CLASSES): Wildcard {
  if (token[0] === '*') return 'any';
  if (token === '?') return () => true;
  const literal = token.replace(/^\\(?=.)/s, '');
  if (token[0] !== '[' || token.length === 1) return (character) => character === literal;
  const negates = token.length > 3 && '!^'.includes(token[1]);
  const members = [...token.slice(negates ? 2 : 1, -1).matchAll(MEMBER)];
  return (character) =>
    negates !==
    members.some(([, name, low, high = low]) =>
      name === undefined
        ? // Git takes the start of a range even where the range is empty.
          (character === low && classes === ASCII_CLASSES) || (low <= character && character <= high)
        : Object.hasOwn(classes, name) && classes[name].test(character),
    );
}

const SHELL_TOKEN = /\[[!^]?\]?(?:\[:\w+:\]|\\.|(?!\[:\w+:\])[^\\\]]){0,200}(?<!\[[!^]?)\]|\\?./gsu;

export function isPattern(text: string): boolean {
  return /[*?[]/.test(text.replace(/\\./gs, ''));
}

/** For the shell and for pathspecs. A slash is a character like any other: the shell matches one name at a time. */
export function matcherFor(pattern: string): (text: string) => boolean {
  const parts = (pattern.match(SHELL_TOKEN) ?? []).map((token) => wildcardOf(token, UNICODE_CLASSES));
  return (text) => fitsWildcards(parts, [...text]);
}
