import { nameOf } from '../model/files/paths.js';
import { knownLanguageOf } from './languages.js';
import * as regions from './regions.js';
import {
  blockComment,
  braced,
  CHARACTER,
  DOLLAR_HOLE,
  DOUBLE,
  HASH_COMMENT,
  hashedClose,
  heredoc,
  lineComment,
  longString,
  NESTED_STAR_COMMENT,
  nestedComment,
  quoted,
  rawString,
  type Region,
  SINGLE,
  SLASH_COMMENT,
  SPACED_HASH_COMMENT,
  STAR_COMMENT,
  whole,
} from './regions.js';

/** What is known of one language. It opts in to all that may be ignored, so an unknown one loses nothing. */
export interface Syntax {
  readonly regions: readonly Region[];
  /** Whether its top level is text, in which brackets need not pair. */
  readonly isText?: boolean;
  /** Whether brackets or keywords alone say what is nested in what. */
  readonly freeIndentation?: boolean;
  /** Whether a semicolon that ends a statement may be left out. */
  readonly optionalSemicolons?: boolean;
  /** A comma before a closing bracket: means nothing, means nothing but in `(x,)`, or is an error. */
  readonly trailingComma?: 'optional' | 'tuples' | 'forbidden';
  /** Matches the contents with which a string means the same in single and in double quotes. */
  readonly eitherQuote?: RegExp;
  readonly hasTags?: boolean;
  /** Finds the keywords that pair like brackets, in a line's tokens joined by spaces. Its group is for those that close. */
  readonly blockWords?: RegExp;
  /** The dots that are code too, and not always an elision. */
  readonly dots?: string;
  /** As in a shell's `case`. */
  readonly hasLoneParentheses?: boolean;
  /** Whether `(x) =>` is `x =>`. */
  readonly hasArrows?: boolean;
  /** Whether a line that ends with a colon needs a deeper one below it, and no other line may have one. */
  readonly hasSuites?: boolean;
  /** Matches a line that all lines up to the next such one belong to. */
  readonly section?: RegExp;
  /** Matches a line's key, which no other line under the same head may have. */
  readonly key?: RegExp;
  /** `json`, or a Lezer package and its dialects. */
  readonly parser?: string;
}

const raw = String.raw;
const [ANY_CONTENT, NO_ESCAPES] = [/^/, /^[^\\$`#]*$/];
const FREE = { freeIndentation: true, trailingComma: 'optional' } as const;
const LINES = { ...FREE, optionalSemicolons: true } as const;
const C = [SLASH_COMMENT, STAR_COMMENT, DOUBLE, CHARACTER];
const NESTING_C = [SLASH_COMMENT, NESTED_STAR_COMMENT];
const DOLLAR_CODE = { inside: () => [braced(raw`\$\{`)] };

const JAVASCRIPT: Syntax = {
  ...{ ...LINES, eitherQuote: ANY_CONTENT, hasArrows: true },
  ...{ regions: regions.JSX, hasTags: true, parser: 'javascript jsx' },
};
const CPP: Syntax = {
  ...FREE,
  regions: [rawString(raw`R"\w*\(`, (opening) => raw`\)${opening.slice(2, -1)}"`), ...C],
  parser: 'cpp',
};
const XML: Syntax = {
  regions: regions.XML,
  isText: true,
  freeIndentation: true,
  eitherQuote: ANY_CONTENT,
  hasTags: true,
};
const HTML: Syntax = { ...XML, regions: regions.HTML };
const STYLES = [STAR_COMMENT, DOUBLE, SINGLE, whole(raw`(?<=url\()[^"')\s][^)]*`)];
const SCSS: Syntax = { ...FREE, regions: [...STYLES, SLASH_COMMENT], eitherQuote: ANY_CONTENT };
const KOTLIN: Syntax = {
  ...LINES,
  regions: [...NESTING_C, rawString('"""'), quoted('"', DOLLAR_HOLE), CHARACTER],
};
const HASHED: Syntax = { ...FREE, regions: [SPACED_HASH_COMMENT, DOUBLE, SINGLE] };
const END = raw`(?<![.:@$] )\b(end)\b(?! :)`;
const RUBY_BLOCKS = new RegExp(
  raw`(?:^|[=(;] |private )(?:def\b(?!.*(?:\)|^def \w+) = )|(?:class|module|if|unless|case|begin|while|until|for)\b(?! :))|(?<!^(?:while|until|for) .*|[.:] )\bdo\b(?! :)|${END}`,
  'g',
);
const SETTINGS: Syntax = { regions: [lineComment(raw`#(?<=^\s*#)`)], isText: true };
const PLAIN_C: Syntax = { ...FREE, regions: C };
const PROSE: Syntax = { regions: [], isText: true };

const SYNTAXES: Readonly<Record<string, Syntax>> = {
  javascript: JAVASCRIPT,
  jsx: JAVASCRIPT,
  tsx: { ...JAVASCRIPT, parser: 'javascript jsx ts' },
  typescript: { ...JAVASCRIPT, regions: regions.SCRIPT, hasTags: false, parser: 'javascript ts' },
  python: {
    ...{ regions: regions.PYTHON, optionalSemicolons: true, trailingComma: 'tuples' },
    ...{ eitherQuote: ANY_CONTENT, hasSuites: true, dots: '...', parser: 'python' },
  },
  go: { ...LINES, regions: [...C, rawString('`')], parser: 'go' },
  rust: {
    ...{ freeIndentation: true, trailingComma: 'tuples', dots: '..', parser: 'rust' },
    regions: [...NESTING_C, rawString(raw`\b[bc]?r#*"`, hashedClose), longString('"'), CHARACTER],
  },
  c: CPP,
  cpp: CPP,
  java: { ...FREE, regions: [longString('"""'), ...C], parser: 'java' },
  kotlin: KOTLIN,
  scala: { ...KOTLIN, freeIndentation: false },
  groovy: { ...LINES, regions: [longString('"""'), longString("'''"), SINGLE, ...C], eitherQuote: NO_ESCAPES },
  csharp: { ...FREE, regions: [rawString('"""'), rawString(raw`@\$?"`, '(?<!")(?:"")*"(?!")'), ...C] },
  swift: {
    ...LINES,
    regions: [
      ...NESTING_C,
      rawString('#+"(?:"")?', hashedClose),
      longString('"""'),
      whole(raw`"(?:\\\((?:[^()]|\([^()]*\))*\)|\\[^(]|[^"\\])*"`),
    ],
  },
  dart: {
    ...{ ...FREE, eitherQuote: ANY_CONTENT },
    regions: [
      ...NESTING_C,
      ...['"""', "'''"].map((quote) => longString(quote, quote, DOLLAR_CODE)),
      whole(raw`\br(?:"[^"]*"|'[^']*')`),
      ...['"', "'"].map((quote) => quoted(quote, DOLLAR_HOLE)),
    ],
  },
  ruby: {
    ...{ ...LINES, eitherQuote: NO_ESCAPES, blockWords: RUBY_BLOCKS },
    regions: [
      blockComment(raw`^=begin\b`, raw`^=end\b.*`),
      HASH_COMMENT,
      heredoc(raw`<<[~-]?(?:[A-Z_]\w*|'\w+'|"\w+")`),
      longString('"', '"', { inside: () => [braced(raw`#\{`)] }),
      SINGLE,
      quoted('`'),
      whole(raw`%[qQwWir]?(?<!\w%.?)(?:\((?:[^()]|\([^()]*\))*\)|\[[^\]]*\]|\{(?:[^{}]|\{[^{}]*\})*\})`),
      regions.REGEXP,
    ],
  },
  php: { ...FREE, regions: regions.PHP, eitherQuote: NO_ESCAPES, parser: 'php' },
  bash: {
    ...{ freeIndentation: true, optionalSemicolons: true, hasLoneParentheses: true },
    blockWords: /(?:^|[;&|{(] |then |else |do )(?:if|case|for|while|until|select|(fi|esac|done))\b(?! [=-])/g,
    regions: [
      SPACED_HASH_COMMENT,
      heredoc(raw`<<(?<!<<<)-?\s*(?:\\?[A-Za-z_]\w*|'\w+'|"\w+")`),
      longString('"', '"', {
        inside: (code) => [{ kind: 'code', open: raw`\$\(`, close: raw`\)`, inside: () => code }],
      }),
      rawString("'"),
    ],
  },
  sql: {
    freeIndentation: true,
    trailingComma: 'forbidden',
    regions: [lineComment('--'), STAR_COMMENT, rawString("'"), whole('"[^"]*"')],
  },
  html: { ...HTML, parser: 'html' },
  ...{ vue: HTML, svelte: HTML, handlebars: HTML, erb: HTML, xml: XML },
  astro: { ...HTML, regions: [regions.embedded('typescript', '^---$', '^---$'), ...regions.HTML] },
  css: { ...SCSS, regions: STYLES, trailingComma: 'forbidden', parser: 'css' },
  ...{ scss: SCSS, less: SCSS, sass: { ...SCSS, freeIndentation: false } },
  json: {
    freeIndentation: true,
    trailingComma: 'forbidden',
    regions: C.slice(0, 3),
    key: /^\s*"[^"]+"(?=:)/,
    parser: 'json',
  },
  yaml: {
    regions: regions.YAML,
    isText: true,
    trailingComma: 'optional',
    eitherQuote: /^[^\\]*$/,
    key: /^\s*[\w.][\w.-]*(?=:(?: |$))/,
    parser: 'yaml',
  },
  toml: {
    ...{ ...FREE, eitherQuote: /^[^\\]*$/, section: /^\[.*\]/, key: /^[\w.-]+(?= *=)/ },
    regions: [HASH_COMMENT, longString('"""'), rawString("'''"), DOUBLE, whole("'[^']*'")],
  },
  lua: {
    ...{ ...LINES, eitherQuote: ANY_CONTENT, blockWords: /\b(?:function|if|do|repeat|(end|until))\b/g },
    regions: [blockComment(raw`--\[\[`, raw`\]\]`), lineComment('--'), rawString(raw`\[\[`, raw`\]\]`), DOUBLE, SINGLE],
  },
  haskell: {
    regions: [nestedComment(raw`\{-(?!#)`, raw`-\}`), lineComment(raw`--+(?=\s|$)`), DOUBLE, CHARACTER],
  },
  ocaml: { freeIndentation: true, regions: [nestedComment(raw`\(\*(?!\))`, raw`\*\)`), longString('"'), CHARACTER] },
  clojure: { freeIndentation: true, regions: [lineComment(';'), longString('"')] },
  erlang: { freeIndentation: true, regions: [lineComment(raw`%(?<!\$%)`), DOUBLE, SINGLE] },
  elixir: {
    ...HASHED,
    regions: [longString('"""'), ...HASHED.regions],
    blockWords: new RegExp(raw`\b(?:do|fn)\b(?! :)|${END}`, 'g'),
  },
  julia: { ...HASHED, regions: [longString('"""'), HASH_COMMENT, DOUBLE, CHARACTER] },
  hcl: { ...FREE, regions: [HASH_COMMENT, ...C.slice(0, 2), heredoc(raw`<<-?\w+`), quoted('"', DOLLAR_HOLE)] },
  ...{ perl: HASHED, r: HASHED, graphql: HASHED, cmake: HASHED, powershell: HASHED },
  coffeescript: { ...HASHED, freeIndentation: false },
  ...{ zig: PLAIN_C, protobuf: PLAIN_C, glsl: PLAIN_C, wgsl: PLAIN_C, hlsl: PLAIN_C },
  ...{ vert: PLAIN_C, frag: PLAIN_C, comp: PLAIN_C, sol: PLAIN_C, prisma: PLAIN_C },
  ld: { freeIndentation: true, regions: [STAR_COMMENT] },
  asm: { freeIndentation: true, regions: [...C.slice(0, 3), lineComment(raw`[#;](?<!\S.)(?=\s)`)] },
  ini: { regions: [lineComment(raw`[#;](?<=^\s*.)`)], isText: true },
  ...{ makefile: SETTINGS, dockerfile: SETTINGS, gitignore: SETTINGS, env: SETTINGS },
  ...{ markdown: PROSE, mdx: PROSE, textile: PROSE, rst: PROSE, adoc: PROSE, text: PROSE },
};

export const UNKNOWN: Syntax = { regions: [] };

/** What most languages would make of a text. It serves to find and pair lines, and never decides what is written. */
export const GUESSED: Syntax = {
  ...{ ...LINES, eitherQuote: ANY_CONTENT, hasArrows: true },
  regions: [
    longString(raw`"""(?<=^\s*""")`, '"""', { kind: 'doc' }),
    longString('"""'),
    lineComment(raw`(?<![^\s;])(?://|#+(?=\s|$)|--\s|;;)`),
    // Only a comment that starts its line goes on to the next: `src/*` in a script opens none.
    blockComment(raw`\{?/\*(?:(?<=^\s*\{?/\*)|(?=.*\*/))`, raw`\*/\}?`),
    blockComment('<!--', '-->'),
    DOUBLE,
    regions.SINGLE_AFTER_NO_WORD,
  ],
};

/** By a language's name, as a fence gives it, or by a file ending. */
export function syntaxNamed(name: string): Syntax | undefined {
  const key = Object.hasOwn(SYNTAXES, name) ? name : (knownLanguageOf(`x.${name}`) ?? '');
  return SYNTAXES[key];
}

export function syntaxOf(path: string): Syntax {
  const ending = /\.(\w+)$/.exec(nameOf(path))?.[1].toLowerCase() ?? '';
  return syntaxNamed(ending === 'sass' ? ending : (knownLanguageOf(path) ?? ending)) ?? UNKNOWN;
}
