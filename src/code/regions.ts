// The strings, comments and embedded languages that a lexer must know, as patterns. Tests compare them with Prism.

/** A `doc` is a string that serves as a comment, and `text` is what stands between tags. */
export type RegionKind = 'code' | 'comment' | 'doc' | 'string' | 'text';

/** A stretch of source with rules of its own. Patterns have no capturing groups, and never span lines. */
export interface Region {
  readonly kind: RegionKind;
  /** Without `close`, this matches the whole region. */
  readonly open: string;
  readonly close?: string | ((opening: string, line: string) => string);
  /** Whether a backslash hides the character after it. */
  readonly escapes?: boolean;
  /** The regions that may open in it. `code` has those of the language's own top level. */
  readonly inside?: (code: readonly Region[]) => readonly Region[];
  /** Like a heredoc, it starts on the line after its opening. */
  readonly startsBelow?: boolean;
  /** It takes the place of the region that it opens in, as an element's content does for its tag. */
  readonly replaces?: boolean;
  /** The language of its code, where that is not the file's. */
  readonly language?: string;
}

const raw = String.raw;

export function lineComment(opening: string): Region {
  return { kind: 'comment', open: `${opening}.*` };
}

export function blockComment(open: string, close: string): Region {
  return { kind: 'comment', open, close };
}

export function nestedComment(open: string, close: string): Region {
  const region: Region = { ...blockComment(open, close), inside: () => [region] };
  return region;
}

/** A string that ends on its line. A quote with no partner there is a plain sign. `hole` is code within it. */
export function quoted(quote: string, hole?: string): Region {
  const plain = raw`[^${quote}\\]`;
  return { kind: 'string', open: raw`${quote}(?:\\.|${hole ? `${hole}|(?!${hole})` : ''}${plain})*${quote}` };
}

export function whole(open: string): Region {
  return { kind: 'string', open };
}

export function longString(open: string, close: Region['close'] = open, more: Partial<Region> = {}): Region {
  return { kind: 'string', open, close, escapes: true, ...more };
}

export function rawString(open: string, close: Region['close'] = open): Region {
  return longString(open, close, { escapes: false });
}

/** Code up to the closing brace that belongs to it. */
export function braced(open: string): Region {
  return { kind: 'code', open, close: raw`\}`, inside: (code) => [...code, BRACES] };
}
const BRACES = braced(raw`\{`);

export function heredoc(open: string, ending = raw`\s*$`): Region {
  const close = (opening: string): string => raw`^\s*${/\w+/.exec(opening)![0]}(?=${ending})`;
  return { kind: 'string', open, close, startsBelow: true };
}

/** Closes with a quote and as many `#` as the opening has. */
export function hashedClose(opening: string): string {
  return opening.replace(/[^"]/g, '') + opening.replace(/[^#]/g, '');
}

export const SLASH_COMMENT = lineComment('//');
export const STAR_COMMENT = blockComment(raw`/\*`, raw`\*/`);
export const NESTED_STAR_COMMENT = nestedComment(raw`/\*`, raw`\*/`);
export const HASH_COMMENT = lineComment('#');
/** Where `#` within a word is a sign, as in `${#list}` or an address. */
export const SPACED_HASH_COMMENT = lineComment(raw`#(?<!\S#)`);
export const DOUBLE = quoted('"');
export const SINGLE = quoted("'");
/** One character, so that Rust's lifetimes and C++'s digit separators open nothing. */
export const CHARACTER = whole(raw`'(?:\\(?:.|[\w{}]{2,10})|[^\\']|[\ud800-\udbff].)'`);
export const DOLLAR_HOLE = raw`\$\{[^{}]*\}`;
export const REGEXP = whole(
  raw`/(?<=(?:^|[(,=:[!&|?{;~]|\b(?:return|when|if)|=>)\s*/)(?![*/>])(?:\\.|\[(?:\\.|[^\]\\]){0,200}\]|[^/\\[]){1,500}/`,
);

/** So that an apostrophe opens no string. */
export const SINGLE_AFTER_NO_WORD = whole(
  raw`(?=')(?<![a-z](?<!\b(?:from|import|return|case|in|of|typeof|else|[bfru])))${SINGLE.open}`,
);

export const SCRIPT: readonly Region[] = [
  // A fragment may start in the text of JSX, which has addresses.
  lineComment('//(?<!https?://)'),
  STAR_COMMENT,
  DOUBLE,
  SINGLE_AFTER_NO_WORD,
  longString('`', '`', { inside: () => [braced(raw`\$\{`)] }),
  REGEXP,
];

const ATTRIBUTES = [rawString('"'), rawString("'")];
const JSX_COMMENT = blockComment(raw`\{/\*`, raw`\*/\}|\*/\s+\}`);
const JSX_CONTENT: Region = {
  kind: 'text',
  open: '>',
  // Text cannot start with a closing bracket, so there a fragment has left out the closing tag.
  close: raw`</[\w.:-]*>|^(?=\s*[)}])`,
  replaces: true,
  inside: () => [JSX_COMMENT, BRACES, JSX_TAG, lineComment(raw`//(?<=^\s*//)`)],
};
const JSX_TAG: Region = {
  kind: 'code',
  open: raw`<(?=>|[A-Za-z][\w.:-]*(?:[/>]|\s(?!extends\b)|$))`,
  close: '/>',
  inside: () => [SLASH_COMMENT, STAR_COMMENT, ...ATTRIBUTES, BRACES, JSX_CONTENT],
};
export const JSX: readonly Region[] = [
  { kind: 'comment', open: raw`\{/\*(?:(?!\*/).)*\*/\}` },
  ...SCRIPT,
  { ...JSX_TAG, open: raw`${JSX_TAG.open}(?<=(?:^|[(,=:[&|?{]|\breturn|=>)\s*<)` },
];

export function embedded(language: string, open: string, close: string): Region {
  return { kind: 'code', language, open, close, inside: (code) => code };
}

function tag(open: string, content: readonly Region[] = []): Region {
  return { kind: 'code', open, close: content.length > 0 ? '/>' : '>', inside: () => [...ATTRIBUTES, ...content] };
}

export const XML: readonly Region[] = [
  blockComment('<!--', '-->'),
  rawString(raw`<!\[CDATA\[`, raw`\]\]>`),
  tag('<(?=[A-Za-z])'),
];
export const HTML: readonly Region[] = [
  tag(raw`<script\b`, [{ ...embedded('typescript', '>', '</script>'), replaces: true }]),
  tag(raw`<style\b`, [{ ...embedded('scss', '>', '</style>'), replaces: true }]),
  ...XML,
];

/** Within brackets a line goes on, and a string that starts one is no docstring. */
const PYTHON_BRACKETS: Region = {
  kind: 'code',
  open: raw`[([{]`,
  close: raw`[)\]}]`,
  inside: () => PYTHON.slice(2),
};
export const PYTHON: readonly Region[] = [
  ...['"""', "'''"].map((quote) => longString(raw`r?${quote}(?<=^\s*r?${quote})`, quote, { kind: 'doc' })),
  HASH_COMMENT,
  longString('"""'),
  longString("'''"),
  DOUBLE,
  SINGLE,
  PYTHON_BRACKETS,
];

const AT_YAML_VALUE = raw`(?<=^\s*|[:?-]\s+|[[{,]\s*)`;
const YAML_FLOW: Region = {
  kind: 'code',
  open: raw`[[{](?<=(?:^|[:-]\s)\s*.)`,
  close: raw`[\]}]`,
  inside: () => [...YAML.slice(0, 2), { ...YAML_FLOW, open: '[[{]' }],
};
export const YAML: readonly Region[] = [
  SPACED_HASH_COMMENT,
  whole(raw`(?=["'])${AT_YAML_VALUE}(?:${DOUBLE.open}|'(?:[^']|'')*')`),
  YAML_FLOW,
  {
    kind: 'string',
    open: raw`[|>](?<=[:-]\s+.)[-+\d]{0,2}(?=\s*$|\s+#)`,
    close: (_, line) => raw`^(?=\s{0,${/^\s*(?:-\s+(?=.*:))*/.exec(line)![0].length}}\S)`,
    startsBelow: true,
  },
];

export const PHP: readonly Region[] = [
  // A closing tag ends a line comment too.
  { kind: 'comment', open: raw`(?://|#(?!\[))(?:(?!\?>).)*` },
  STAR_COMMENT,
  heredoc(raw`<<<\s*['"]?\w+['"]?`, raw`\W|$`),
  longString('"'),
  longString("'"),
  {
    kind: 'text',
    open: raw`\?>|<(?<=^\s*<)(?=[A-Za-z!/])`,
    close: raw`<\?(?:php|=)?`,
    inside: () => [blockComment('<!--', '-->')],
  },
];
