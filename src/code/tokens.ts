import { memoized } from '../model/memo.js';
import { indentOf } from '../text/lines.js';
import { lex, Mode, type Span } from './lexer.js';
import { GUESSED, type Syntax, syntaxOf } from './syntax.js';

/**
 * A `separator` is a comma, or a semicolon within a line. `style` is what a formatter may add or remove in that language.
 * An `elision` stands for code that is left out.
 */
export type TokenKind = 'word' | 'sign' | 'separator' | 'style' | 'elision';

export interface Token {
  readonly kind: TokenKind;
  /** Its text, except that quotes which mean the same have the same key. */
  readonly key: string;
  /** Whether it is in a string or in text, where a bracket pairs with nothing. */
  readonly isText: boolean;
  /** Where the string that it is in starts, on its line. */
  readonly stringStart?: number;
  /** That string, if it has a quote inside, and so cannot simply change its own quotes. */
  readonly within?: string;
  /** For the two quotes of a string that could as well have the other kind. */
  readonly isFreeQuote?: boolean;
  readonly start: number;
  readonly end: number;
}

export interface CodeLine {
  readonly text: string;
  /** Without comments. */
  readonly tokens: readonly Token[];
  /** Where the code ends, before any comment and trailing space. */
  readonly codeEnd: number;
  /** All its comments, joined. */
  readonly comment: string;
  /** Whether it is part of a docstring, which compares like a comment, and may be a body. */
  readonly isDoc: boolean;
  /** A number for each word and sign. Those of words are odd. */
  readonly ids: readonly number[];
  /** Equal for lines that differ only in style and comments. */
  readonly key: string;
  readonly wordCount: number;
  /** The modes in which this line and the next one start. */
  readonly mode: Mode;
  readonly next: Mode;
}

const TOKEN = /[\p{L}\p{M}\p{N}_]+|\.\.\.|(?<=[\s({[])\.\.(?=\s*(?:$|[,;)\]}<]))|\s+|[^]/uy;
const WORD = /^[\p{L}\p{M}\p{N}_]/u;

function idOf({ kind, key }: Token): number {
  let hash = 0x811c9dc5;
  for (let i = 0; i < key.length; i++) hash = Math.imul(hash ^ key.charCodeAt(i), 0x01000193);
  return ((hash >>> 3) << 1) | (kind === 'word' ? 1 : 0);
}

function kindOfSign(sign: string, text: string, end: number, { syntax, kind }: Span): TokenKind {
  if (sign === ',') return 'separator';
  if (sign === ';') {
    const isInHead = kind === 'code' && /^\s*for\b/.test(text) && /\S/.test(text.slice(end).replace(/\/\/.*/, ''));
    return syntax.optionalSemicolons && !isInHead ? 'separator' : 'sign';
  }
  // Dots just after a word are code, as in `append(all, more...)`.
  const isDots =
    /^(?:\.{2,}|…)$/.test(sign) &&
    !WORD.test(text[end - sign.length - 1] ?? '') &&
    /^(?:\s*$|\s*[,;)\]}<]|\s\s*\w)/.test(text.slice(end, end + 20));
  return isDots ? 'elision' : 'sign';
}

function addTokens(tokens: Token[], text: string, span: Span): void {
  const isString = span.kind === 'string';
  const string = isString ? text.slice(span.start, span.end) : '';
  const content =
    /^["']/.test(string) && string.length > 1 && string.endsWith(string[0]) ? string.slice(1, -1) : undefined;
  const hasEitherQuote = content !== undefined && span.syntax.eitherQuote?.test(content) === true;
  const within = hasEitherQuote && /["']/.test(content) ? string : undefined;
  const [first, last] = isString ? [indentOf(text).length, text.trimEnd().length] : [0, 0];
  for (let start = span.start, end; start < span.end; start = end) {
    TOKEN.lastIndex = start;
    const found = TOKEN.exec(text)![0].slice(0, span.end - start);
    end = start + found.length;
    // Space counts only within a string, and there not where it merely parts two words.
    if (
      found.trim() === '' &&
      (start < first || end > last || (found === ' ' && WORD.test(text[start - 1]) && WORD.test(text[end])))
    )
      continue;
    const isQuote = hasEitherQuote && (found === '"' || found === "'");
    tokens.push({
      kind: WORD.test(found) ? 'word' : isString ? 'sign' : kindOfSign(found, text, end, span),
      key: isQuote ? '"' : found,
      isText: span.kind !== 'code',
      stringStart: isString ? span.start : undefined,
      within,
      isFreeQuote: isQuote && within === undefined,
      start,
      end,
    });
  }
}

/** Whether the comma at this index is all that makes its parentheses a tuple. */
function makesTuple(tokens: readonly Token[], at: number): boolean {
  let [depth, open] = [0, at - 1];
  for (; open >= 0; open--) {
    const { key, isText } = tokens[open];
    if (isText) continue;
    if (depth === 0 && key === ',') return false;
    if (')]}'.includes(key)) depth++;
    else if ('([{'.includes(key) && depth-- === 0) break;
  }
  const before = tokens[open - 1];
  const isCall = before?.end === tokens[open]?.start && /[\p{L}\p{N}_)\]!>]$/u.test(before?.key ?? '');
  return open >= 0 && !isCall;
}

/** Whether the semicolon at this index is all the body of a loop or a branch. */
function isEmptyBody(tokens: readonly Token[], at: number): boolean {
  if (!['while', 'for', 'if'].includes(tokens[0].key) || tokens[1]?.key !== '(') return false;
  let depth = 0;
  const closesHead = ({ key, isText }: Token, i: number): boolean =>
    i > 0 && !isText && (depth += Number(key === '(') - Number(key === ')')) === 0;
  return tokens.findIndex(closesHead) === at - 1;
}

/** Settles the kinds that depend on a token's neighbours. */
function markInContext(tokens: Token[], { syntax }: Mode): void {
  const mark = (at: number, kind: TokenKind): void => void (tokens[at] = { ...tokens[at], kind });
  const keysAre = (at: number, keys: string): boolean => [...keys].every((key, i) => tokens[at + i]?.key === key);
  const closersStart = tokens.findLastIndex(({ key }) => !')]};,'.includes(key)) + 1;
  tokens.forEach(({ kind, key, isText }, i) => {
    if (kind === 'elision' && i + 1 === closersStart) for (let at = i + 1; at < tokens.length; at++) mark(at, 'style');
    if (isText || kind === 'word' || kind === 'style') return;
    const next = tokens[i + 1]?.key;
    if (key === '(' && syntax.hasArrows && keysAre(i + 2, ')=>')) for (const at of [i, i + 2]) mark(at, 'style');
    if (key === ';' && kind === 'separator' && (i === 0 || ((next ?? '}') === '}' && tokens[i - 1].key !== ';')))
      mark(i, isEmptyBody(tokens, i) ? 'sign' : 'style');
    if (key === ',' && next === ')' && syntax.trailingComma === 'tuples' && makesTuple(tokens, i)) mark(i, 'sign');
  });
}

function split(text: string, mode: Mode): CodeLine {
  const { spans, next } = lex(text, mode);
  const tokens: Token[] = [];
  let [comment, isDoc] = ['', mode.kind === 'doc'];
  for (const span of spans) {
    const { kind, start, end } = span;
    if (kind !== 'comment' && kind !== 'doc') {
      addTokens(tokens, text, span);
      continue;
    }
    const own = text.slice(start, end);
    // A closed comment with dots stands for code, as in `{ /* ... */ }`.
    if (tokens.length > 0 && /^(?:\{?\/\*|<!--)\W{0,3}(?:\.\.|…|omit|snip).*(?:\*\/\}?|-->)$/.test(own))
      tokens.push({ kind: 'elision', key: '...', isText: false, start, end });
    else comment += own;
    isDoc ||= kind === 'doc';
  }
  markInContext(tokens, mode);
  const counted = tokens.filter(({ kind }) => kind === 'word' || kind === 'sign');
  return {
    text,
    tokens,
    comment,
    isDoc,
    mode,
    next,
    codeEnd: tokens.at(-1)?.end ?? 0,
    ids: counted.map(idOf),
    key: counted.map(({ key }) => key).join(' '),
    wordCount: counted.filter(({ kind }) => kind === 'word').length,
  };
}

/** Most lines stand in many versions of a file, and in a block too. */
const known = new Map<Mode, Map<string, CodeLine>>();
const MOST_KNOWN = 200_000;
let knownCount = 0;

/** The top level of a file in its own language. */
export const modeOf = memoized((path: string) => Mode.of(syntaxOf(path)));

/** For text whose language is not known. */
export const GUESS = Mode.of(GUESSED);

/** For finding a block in the repo, before its file says what its language is. */
export function searchMode(syntax: Syntax | undefined): Mode {
  return syntax?.regions.length ? Mode.of(syntax) : GUESS;
}

export function readCode(lines: readonly string[], start: Mode): CodeLine[] {
  if (knownCount > MOST_KNOWN) {
    known.clear();
    knownCount = 0;
  }
  let mode = start;
  return lines.map((text) => {
    const own = known.get(mode) ?? known.set(mode, new Map()).get(mode)!;
    let line = own.get(text);
    if (!line) {
      own.set(text, (line = split(text, mode)));
      knownCount++;
    }
    mode = line.next;
    return line;
  });
}

export function textsOf(lines: readonly CodeLine[]): string[] {
  return lines.map(({ text }) => text);
}

/** Equal for lines that have the same words and signs, however they are wrapped. */
export function joinedIds(lines: readonly CodeLine[]): string {
  return lines.flatMap(({ ids }) => ids).join();
}

export function wordsIn(lines: readonly CodeLine[]): string[] {
  return lines.flatMap(({ tokens }) => tokens.filter(({ kind }) => kind === 'word').map(({ key }) => key));
}

/** Without the words in strings and text. */
export function codeWordsOf({ tokens }: CodeLine): string[] {
  return tokens.flatMap(({ kind, key, isText }) => (kind === 'word' && !isText ? key : []));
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

/** The tokens that carry meaning, in lines `start` to `end`. A comma at the end of a list or of the text carries none. */
export function tokensIn(lines: readonly CodeLine[], start = 0, end = lines.length): PlacedToken[] {
  const found: PlacedToken[] = [];
  for (let line = start; line < end; line++) {
    const { tokens, mode } = lines[line];
    tokens.forEach((token, i) => {
      if (token.kind === 'separator' && token.key === ',' && !token.isText && mode.syntax.trailingComma) {
        let next = tokens[i + 1];
        for (let below = line + 1; !next && below < lines.length; below++) [next] = lines[below].tokens;
        if (!next || (')]}'.includes(next.key) && mode.syntax.trailingComma !== 'forbidden')) return;
      }
      // Spreading the token would take most of a comparison's time.
      const { kind, key, isText, stringStart, within, isFreeQuote, start, end } = token;
      if (kind !== 'style') found.push({ kind, key, isText, stringStart, within, isFreeQuote, start, end, line });
    });
  }
  return found;
}

/** The mode in which a file has each trimmed line, where that is always one and not its top level. */
const innerModesOf = memoized((file: readonly CodeLine[]) => {
  const found = new Map<string, Mode>();
  for (const { text, mode } of file) if (mode.parent && text !== '') found.set(text.trim(), mode);
  if (found.size > 0) for (const { text, mode } of file) if (!mode.parent) found.delete(text.trim());
  return found;
}, new WeakMap());

/** Reads lines that may be from this file, and may start in a string or a tag. `parts` numbers each unbroken run. */
export function readLike(
  lines: readonly string[],
  file: readonly CodeLine[],
  parts: readonly number[] = [],
): CodeLine[] {
  const runs: CodeLine[][] = [];
  for (let start = 0, end = 1; start < lines.length; start = end++) {
    while (end < lines.length && parts[end] === parts[start]) end++;
    runs.push(readCode(lines.slice(start, end), innerModesOf(file).get(lines[start].trim()) ?? file[0]?.mode ?? GUESS));
  }
  return runs.length === 1 ? runs[0] : runs.flat();
}
