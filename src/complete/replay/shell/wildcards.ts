// `*`, `?` and `[…]`, as the shell and git's pathspecs read them. Glob libraries add syntax of their own,
// and their regular expressions can take exponential time on a run of stars.

const CLASSES: Record<string, RegExp> = {
  alpha: /\p{L}/u,
  alnum: /[\p{L}\d]/u,
  digit: /\d/,
  lower: /\p{Ll}/u,
  upper: /\p{Lu}/u,
  space: /\s/,
  blank: /[ \t]/,
  punct: /[!-/:-@[-`{-~]/,
  xdigit: /[\da-f]/i,
};
const TOKEN = /\[[!^]?\]?(?:\[:\w+:\]|\\.|(?!\[:\w+:\])[^\\\]]){0,200}(?<!\[[!^]?)\]|\\?./gsu;
const MEMBER = /\[:(\w+):\]|\\?(.)(?:-\\?(.))?/gsu;

type Test = (character: string) => boolean;

function bracketTest(inside: string): Test {
  const isNegated = inside.length > 1 && '!^'.includes(inside[0]);
  const members = [...inside.slice(Number(isNegated)).matchAll(MEMBER)];
  return (character) =>
    isNegated !==
    members.some(([, name, first, last = first]) =>
      name ? Object.hasOwn(CLASSES, name) && CLASSES[name].test(character) : first <= character && character <= last,
    );
}

function testFor(token: string): Test | '*' {
  if (token === '*') return token;
  if (token === '?') return () => true;
  if (token[0] === '[' && token.length > 1) return bracketTest(token.slice(1, -1));
  const literal = token.replace(/^\\(?=.)/s, '');
  return (character) => character === literal;
}

export function isPattern(text: string): boolean {
  return /[*?[]/.test(text.replace(/\\./gs, ''));
}

/** A slash is a character like any other: the shell matches one name at a time. */
export function matcherFor(pattern: string): (text: string) => boolean {
  const tests = (pattern.match(TOKEN) ?? []).map(testFor);
  return (text) => {
    const characters = [...text];
    let [at, next] = [0, 0];
    let star: { at: number; next: number } | undefined;
    while (at < characters.length) {
      const test = tests[next];
      if (test === '*') star = { at, next: ++next };
      else if (test?.(characters[at])) [at, next] = [at + 1, next + 1];
      else if (star) [at, next] = [++star.at, star.next];
      else return false;
    }
    return tests.slice(next).every((test) => test === '*');
  };
}
