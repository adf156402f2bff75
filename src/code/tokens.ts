// Splits code into words and signs without knowing its language, so that a block and a file are always split alike.

/** `style` is what a formatter adds or removes, such as a semicolon. An `elision` stands for code that is left out. */
export type TokenKind = 'word' | 'sign' | 'comma' | 'style' | 'elision';

export interface Token {
  readonly kind: TokenKind;
  /** Its text, except that both kinds of quote have the same key. */
  readonly key: string;
  /** The string that it is in, if that has a quote inside, and so cannot simply change its own quotes. */
  readonly within?: string;
  readonly start: number;
  readonly end: number;
}

export interface CodeLine {
  readonly text: string;
  /** Without comments. */
  readonly tokens: readonly Token[];
  /** Where the code ends, before any comment and trailing space. */
  readonly codeEnd: number;
  /** A number for each word and sign. Those of words are odd. */
  readonly ids: readonly number[];
  /** Equal for lines that differ only in style and comments. */
  readonly key: string;
  readonly wordCount: number;
  /** What ends the comment or string that is still open after this line. */
  readonly closing: string;
}

const TOKEN = /[\p{L}\p{M}\p{N}_]+|\.\.\.|(?<=[\s({[])\.\.(?=\s*(?:$|[,;)\]}<]))|\s+|[^]/uy;
const WORD = /^[\p{L}\p{M}\p{N}_]/u;
const STRING = /"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'/y;
const LINE_COMMENT = /\/\/|#+(?:\s|$)|--\s|;;/y;
const COMMENTS = [
  ['{/*', '*/}'],
  ['/*', '*/'],
  ['<!--', '-->'],
];
const DOCSTRING = '"""';
/** Like a docstring it ends with three quotes, but its lines are code. */
const LONG_STRING = 'long string';

function matchAt(pattern: RegExp, text: string, at: number): string {
  pattern.lastIndex = at;
  return pattern.exec(text)?.[0] ?? '';
}

function idOf({ kind, key }: Token): number {
  let hash = 0x811c9dc5;
  for (let i = 0; i < key.length; i++) hash = Math.imul(hash ^ key.charCodeAt(i), 0x01000193);
  return ((hash >>> 3) << 1) | (kind === 'word' ? 1 : 0);
}

function kindOfSign(sign: string, text: string, end: number): TokenKind {
  if (sign === ',') return 'comma';
  if (sign === ';') return /^\s*for\b/.test(text) ? 'sign' : 'style';
  const isDots = /^(?:\.{2,}|…)$/.test(sign) && /^(?:\s*$|\s*[,;)\]}<]|\s\s*\w)/.test(text.slice(end, end + 20));
  return isDots ? 'elision' : 'sign';
}

/** The parentheses of `(x) =>` are style, and so are the brackets that close after an elision. */
function withStyleMarked(tokens: Token[]): Token[] {
  tokens.forEach((token, i) => {
    const isArrow = token.key === '(' && tokens[i + 2]?.key === ')' && tokens[i + 3]?.key === '=';
    if (isArrow && tokens[i + 4]?.key === '>')
      for (const at of [i, i + 2]) tokens[at] = { ...tokens[at], kind: 'style' };
    if (token.kind === 'elision' && tokens.slice(i + 1).every(({ key }) => ')]};,'.includes(key)))
      for (let at = i + 1; at < tokens.length; at++) tokens[at] = { ...tokens[at], kind: 'style' };
  });
  return tokens;
}

function split(text: string, inherited: string): CodeLine {
  const tokens: Token[] = [];
  let [at, string, stringEnd, closing] = [0, '', 0, inherited];
  // A fragment may begin in the middle of a comment whose lines start with a star.
  if (!closing && /^\s*\*(?:\/|\s*$| [A-Z@])/.test(text)) at = text.length;
  while (at < text.length) {
    if (closing && closing !== LONG_STRING) {
      const end = text.indexOf(closing, at);
      if (end < 0) break;
      [at, closing] = [end + closing.length, ''];
      continue;
    }
    const inString = at < stringEnd;
    if (!inString && text.startsWith(DOCSTRING, at)) {
      closing = closing ? '' : tokens.length === 0 ? DOCSTRING : LONG_STRING;
      if (closing !== DOCSTRING) tokens.push({ kind: 'sign', key: '"', start: at, end: at + 3 });
      at += 3;
      continue;
    }
    if (!inString && '/#-;{<'.includes(text[at])) {
      const follows = text[at - 1] ?? ' ';
      if (/[\s;]/.test(follows) && matchAt(LINE_COMMENT, text, at)) break;
      const comment = COMMENTS.find(([opening]) => text.startsWith(opening, at));
      // Only a comment that starts its line goes on to the next: `src/*` in a script opens none.
      if (comment && !closing && (tokens.length === 0 || text.includes(comment[1], at + 2))) {
        if (/^\W*(\.\.|…|omit|snip)/.test(text.slice(at + 2, at + 12)) && tokens.length > 0)
          tokens.push({
            kind: 'elision',
            key: '...',
            start: at,
            end: text.indexOf(comment[1], at) + comment[1].length,
          });
        [at, closing] = [at + comment[0].length, comment[1]];
        continue;
      }
    }
    const [start, found] = [at, matchAt(TOKEN, text, at)];
    at += found.length;
    const isQuote = found === '"' || found === "'";
    if (isQuote && !inString && !/\p{L}{2}$|[^\P{L}bfru]$/u.test(text.slice(Math.max(start - 2, 0), start)))
      stringEnd = start + (string = matchAt(STRING, text, start)).length;
    // Space counts only in a string, and there not where it merely parts two words.
    if (found.trim() === '' && (!inString || (found === ' ' && WORD.test(text[start - 1]) && WORD.test(text[at]))))
      continue;
    const kind = WORD.test(found) ? 'word' : inString ? 'sign' : kindOfSign(found, text, at);
    const within = start < stringEnd && /.["']./.test(string) ? string : undefined;
    tokens.push({ kind, key: isQuote ? '"' : found, within, start, end: at });
  }
  const counted = withStyleMarked(tokens).filter(({ kind }) => kind === 'word' || kind === 'sign');
  return {
    text,
    tokens,
    closing,
    codeEnd: tokens.at(-1)?.end ?? 0,
    ids: counted.map(idOf),
    key: counted.map(({ key }) => key).join(' '),
    wordCount: counted.filter(({ kind }) => kind === 'word').length,
  };
}

/** Most lines stand in many versions of a file, and in a block too. */
const known = new Map<string, CodeLine>();
const MOST_KNOWN = 200_000;

export function readCode(lines: readonly string[]): CodeLine[] {
  if (known.size > MOST_KNOWN) known.clear();
  let closing = '';
  return lines.map((text) => {
    let line = closing ? split(text, closing) : known.get(text);
    if (!line) known.set(text, (line = split(text, '')));
    closing = line.closing;
    return line;
  });
}

export function wordsIn(lines: readonly CodeLine[]): string[] {
  return lines.flatMap(({ tokens }) => tokens.filter(({ kind }) => kind === 'word').map(({ key }) => key));
}

export function wordCountOf(lines: readonly CodeLine[]): number {
  return lines.reduce((sum, { wordCount }) => sum + wordCount, 0);
}

export function hasElision({ tokens }: CodeLine): boolean {
  return tokens.some(({ kind }) => kind === 'elision');
}

export interface PlacedToken extends Token {
  readonly line: number;
}

/** The tokens that carry meaning, in lines `start` to `end`. A comma before a closing bracket carries none. */
export function tokensIn(lines: readonly CodeLine[], start = 0, end = lines.length): PlacedToken[] {
  const found: PlacedToken[] = [];
  for (let line = start; line < end; line++) {
    lines[line].tokens.forEach((token, i, own) => {
      if (token.kind === 'comma') {
        let next = own[i + 1];
        for (let below = line + 1; !next && below < lines.length; below++) [next] = lines[below].tokens;
        if (!next || ')]}'.includes(next.key)) return;
      }
      if (token.kind !== 'style') found.push({ ...token, line });
    });
  }
  return found;
}

/** How many more brackets the lines open than they close. */
export function bracketDepthOf(lines: readonly CodeLine[]): number {
  const keys = lines.flatMap(({ tokens }) => tokens.map(({ key }) => key));
  return keys.filter((key) => '([{'.includes(key)).length - keys.filter((key) => ')]}'.includes(key)).length;
}
