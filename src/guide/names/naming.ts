import { posix } from 'node:path';
import { distance } from 'fastest-levenshtein';
import { TEMPLATE_CLOSING, TEMPLATE_OPENING } from '../../code/comments.js';
import { knownLanguageOf } from '../../code/languages.js';
import { BRACKET, COLON } from '../../formats/attributes.js';
import { containerPrefixOf, isBlankInContainer } from '../../formats/outline.js';
import { nameOf } from '../../model/files/paths.js';
import { decodeBytes, encodeText } from '../../model/files/raw-bytes.js';
import type { Attribute, Frame, GuideFile, Span, SpanEdit } from '../../model/format.js';
import { attributeOf, type FileBlock, type Naming, type NamingKind } from '../../model/guide.js';

export interface Name extends Naming {
  readonly path: string;
  /** How many lines at the top of the body are the name, not the file's text. */
  readonly bodyLines: number;
}

const PRODUCTS = /^(Node|Next|Nuxt|Vue|React|Ember|Express|Three|D3|Nest|Solid|Alpine|Chart)\.js$|^(ASP)?\.NET$/;

/** Tells `src/a.js` from labels such as "Terminal", "npm" and "Output from a.js". */
export function looksLikePath(label: string): boolean {
  if (
    label.length > 500 ||
    /[:*?"<>|`]|^[@$#]|\/$|\.\.\./.test(label.replace(/\[\.\.\./g, '[')) ||
    PRODUCTS.test(label)
  )
    return false;
  const name = nameOf(label.replaceAll('\\', '/'));
  const hasEnding = /\.[A-Za-z][\w-]*$/.test(name);
  if (/\s/.test(label)) return hasEnding && /^\S+\/\S/.test(label) && !/\s(and|or|to|&|->|→)\s|,\s/.test(label);
  return (
    hasEnding ||
    knownLanguageOf(name) !== undefined ||
    (/^[a-z._]/.test(label) && label.includes('/') && !/\b(npm|yarn|pnpm|bash|zsh|macOS)\b/.test(label))
  );
}

/** A label's path, without a remark after it such as "(excerpt)". */
function pathInLabel(label: string): string | undefined {
  const path = label.replace(/\s\([^()]*\)$/, '').trimEnd();
  return looksLikePath(path) ? path : undefined;
}

export function encodePath(path: string): string {
  return path.replace(/[^\p{L}\p{N}_./ +-]|--| $/gu, (found) =>
    [...encodeText(found)].map((byte) => `%${byte.toString(16).padStart(2, '0')}`).join(''),
  );
}

function decodePath(path: string): string {
  return path.replace(/(%[\da-f]{2})+/gi, (found) => decodeBytes(Buffer.from(found.replaceAll('%', ''), 'hex')));
}

/** In order of rank. `file=` is always a path; the others may be labels. */
const NAMING_KEYS: [key: string, kind: NamingKind][] = [
  ['file', 'attribute'],
  ['filename', 'attribute'],
  ['data-filename', 'attribute'],
  ['title', 'attribute'],
  [BRACKET, 'bracket'],
  [COLON, 'colon'],
  [':caption:', 'option'],
  ['path', 'attribute'],
];

/** Keys whose value names some other file, or no file. */
const OTHER_KEYS = /^(?:class|id|lang(?:uage)?|cwd|interpreter|ins|del|mark|highlight|verify|step)$/;
const WORD_ON_FENCE = /(?:([\w-]+)["']?\s?(?:=|:(?![\w-]+=))\s?["'“‘]?)?([^\s"'“”‘’`~=:,(){}<>]+)/g;

/** A path on a block's opening line that none of the known spellings gives, with the key before it. */
export function strayPathIn(opening: string): { path: string; key?: string; meant?: string } | undefined {
  for (const [, key, path] of opening.length < 1000 ? opening.matchAll(WORD_ON_FENCE) : []) {
    if (key && OTHER_KEYS.test(key)) continue;
    const near = NAMING_KEYS.map(([known]) => known).filter(
      (known) => key && known.length > 3 && distance(key.toLowerCase(), known) <= 2,
    );
    const meant = near.find((known) => known === key?.toLowerCase()) ?? near[0];
    // Pandoc writes a class as `.js`, and `//` is the rest of an address.
    const isPath = meant ? looksLikePath(path) : isSurelyPath(path) && (key !== undefined || !path.startsWith('.'));
    if (isPath && !path.startsWith('//')) return { path, key, meant };
  }
  return undefined;
}

/** The name with the folder that the guide leaves out. `file=` gives a whole path, and so does one that has the folder. */
export function withPathPrefix(name: Name, folder = ''): Name {
  const pathPrefix = posix.join(folder, '/').replace(/^\.?\/$/, '');
  if (pathPrefix === '' || name.kind === 'sentence' || name.isExact) return name;
  const isWhole = /^[/~]/.test(name.path) || posix.normalize(name.path).startsWith(pathPrefix);
  return { ...name, pathPrefix, path: isWhole ? name.path : posix.join(pathPrefix, name.path) };
}

/** The shortest name that `withPathPrefix` makes this path of. */
export function withoutPathPrefix(path: string, pathPrefix = ''): string {
  return path.startsWith(pathPrefix) && !path.startsWith(pathPrefix.repeat(2)) ? path.slice(pathPrefix.length) : path;
}

export function nameAsWritten({ frame, naming: { span } }: FileBlock): string {
  return frame.file.lines[span.line].slice(span.start, span.end);
}

/** The edit that puts a path in the place of a name. Where a title is markup, the path may need escapes. */
export function nameEdit({ file, attributes }: Frame, span: Span, path: string): SpanEdit {
  const { titleText } = file.format.writer;
  const title = attributes.find(({ key, valueSpan }) => key === 'title' && valueSpan.line === span.line);
  if (!titleText || title?.valueSpan.start !== span.start) return { span, text: path };
  if (titleText(path) !== path) return { span: title.span, text: titleText(path) };
  // A reference that gives the folder stays, while the file stays in that folder.
  const written = file.lines[span.line].slice(span.start, title.valueSpan.end);
  const head = written.slice(0, written.lastIndexOf('}') + 1);
  const folder = title.value.slice(0, title.value.length - (written.length - head.length));
  const keepsHead = head !== '' && path.startsWith(folder);
  return { span: title.valueSpan, text: keepsHead ? head + path.slice(folder.length) : path };
}

export function nameInAttributes(
  attributes: readonly Attribute[],
  alwaysPath: (key: string) => boolean,
): Name | undefined {
  for (const [key, kind] of NAMING_KEYS) {
    const attribute = attributeOf(attributes, key);
    if (!attribute) continue;
    const { value, valueSpan, inDirective } = attribute;
    const isExact = key === 'file' || alwaysPath(key);
    const written = isExact ? value : pathInLabel(value);
    if (written === undefined) continue;
    const path = attributeOf(attributes, 'encoded')
      ? decodePath(written)
      : key === 'file'
        ? written
        : written.replaceAll('\\', '/');
    const span = { ...valueSpan, end: valueSpan.end - (value.length - written.length) };
    return { kind: inDirective ? 'directive' : kind, path, span, isExact, bodyLines: 0 };
  }
  return undefined;
}

/** The name that the pattern's group finds in a line's text. */
export function nameInLine(
  file: GuideFile,
  line: number,
  text: string,
  pattern: RegExp,
  kind: NamingKind,
): Name | undefined {
  const found = text.length < 1000 ? pattern.exec(text) : null;
  const path = found?.groups?.file ?? found?.slice(1).find(Boolean);
  if (!found || !path) return undefined;
  const start = file.lines[line].length - text.length + found.index + found[0].lastIndexOf(path);
  return { kind, path, span: { line, start, end: start + path.length }, bodyLines: 1 };
}

const COMMENT = String.raw`^\s*${TEMPLATE_OPENING}\s*`;
const COMMENT_END = String.raw`\s*${TEMPLATE_CLOSING}?\s*$`;
export const NAME_LINE = new RegExp(
  String.raw`${COMMENT}filename\s?=\s?(?:"([^"]+)"|'([^']+)'|(\S+?(?: \S+?)*?))${COMMENT_END}`,
);
const PATH_COMMENT = new RegExp(
  String.raw`${COMMENT}(?:(?:[Ff]ile(?: ?name|path)?|[Pp]ath): ?|[Ii]n:? (?:file )?)?\x60?([^\s!\x60]\S*?)\x60?:?${COMMENT_END}`,
);
const CAPTIONS = [
  /^(?:<[^<>]+>|[*_]{1,2})?File ?(?:name)?:(?:[*_]{1,2}(?=\s))?\s*[`*_]{0,2}?([^\s`*<>]+?)[`*]{0,3}(?:<\/\w+>)?\s*$/i,
  /^(?:\*\*|<(?:b|strong)>)`?([^\s`*<>]+?)`?:?(?:\*\*|<\/(?:b|strong)>):?\s*$/,
  /^__`?([^\s`*<>]+?)`?:?__:?\s*$/,
  /^\*@?([^\s@*<>]+?)@?\*:?\s*$/,
  /^<Listing\b.*\bfile-name="([^"]+)"/,
  /^\{% filename %\}([^\s{]+)\{% endfilename %\}\s*$/,
];
/** A path that is a paragraph by itself. Unlike a caption, it may also be the last word of a sentence. */
const LONE_PATH = /^(?:(?::file:)?``?([^\s`]+)``?|([A-Za-z.][\w./[\]-]*)):{0,2}\s*$/;

/** Unlike `example.com` or `console.log`. */
export function isSurelyPath(text: string): boolean {
  return looksLikePath(text) && (/^\.|\/.*\./.test(text) || knownLanguageOf(text) !== undefined);
}

export function nameInPathComment(file: GuideFile, line: number, body: readonly string[]): Name | undefined {
  const name = nameInLine(file, line, body[0] ?? '', PATH_COMMENT, 'path-comment');
  return name && isSurelyPath(name.path) ? { ...name, bodyLines: body[1]?.trim() === '' ? 2 : 1 } : undefined;
}

/** In a block that a comment names: a later line that names another file in the same way. */
export function secondNameIn(
  { kind }: Naming,
  lines: readonly string[],
  own: string,
): { at: number; path: string } | undefined {
  if (kind !== 'path-comment' && kind !== 'name-line') return undefined;
  for (const [at, line] of lines.entries()) {
    // An indented comment is about the code around it, and one that goes on from another is part of a sentence.
    if (!/^[/#;<{-]/.test(line) || line.length > 1000 || lines[at - 1]?.startsWith(line.slice(0, 2))) continue;
    const path = (NAME_LINE.exec(line) ?? PATH_COMMENT.exec(line))?.slice(1).find(Boolean);
    if (path && isSurelyPath(path) && !`/${own}`.endsWith(`/${posix.normalize(path)}`)) return { at, path };
  }
  return undefined;
}

export function lineAbove(file: GuideFile, line: number): number {
  let at = line - 1;
  while (at >= 0 && isBlankInContainer(file.lines[at])) at--;
  return at;
}

export function nameInCaption(file: GuideFile, line: number, patterns: readonly RegExp[] = CAPTIONS): Name | undefined {
  const source = file.lines[line] ?? '';
  const text = source.slice(containerPrefixOf(source).length);
  const isAlone = patterns === CAPTIONS && text === source && isBlankInContainer(file.lines[line - 1] ?? '');
  const lone = isAlone ? nameInLine(file, line, text, LONE_PATH, 'caption') : undefined;
  if (lone && isSurelyPath(lone.path)) return { ...lone, bodyLines: 0 };
  for (const pattern of patterns) {
    const name = nameInLine(file, line, text, pattern, 'caption');
    const path = name?.path.replace(/\\([_[\]])/g, '$1');
    if (name && path && (patterns !== CAPTIONS || looksLikePath(path))) return { ...name, path, bodyLines: 0 };
  }
  return undefined;
}
