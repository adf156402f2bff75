import { columnAfter, indentOf, isBlank } from '../../text/lines.js';

// What the reader, the writer and the preview all know of the markup.

/** The fence of a literal block. */
export const LITERAL = '::';

export const DIRECTIVE_COMMENT = '.. repo-builder:';

export const OUR_COMMENT = /^\s*\.\.\s+repo-builder(?::|\s*$)/;
/** Blocks that are indented under one of our comments are read, and readers do not see them. */
export const HIDING_COMMENT = `${DIRECTIVE_COMMENT} hidden`;

/** Blank lines at a block's edges are no part of it, unless this comment follows the block. */
export const END_COMMENT = `${DIRECTIVE_COMMENT} end`;

export const EXPLICIT = /^\.\.(?:\s+|$)/;
export const DIRECTIVE = /^\.\.\s+([\p{L}\p{N}]+(?:[-_.:+][\p{L}\p{N}]+)*) ?::(?:\s+|$)/u;
export const OPTION = /^(\s*)(:[^\s:][^:]*:)(?:\s+|$)/;
export const FIELD = /^:[^\s:`][^:`]*:(?:\s+|$)/;
export const BULLET = /^[-*+•‣⁃](?:\s+|$)/;
export const ENUMERATOR = /^(?:\((?:\d+|[a-zA-Z#]|[ivx]+|[IVX]+)\)|(?:\d+|[a-zA-Z#]|[ivx]+|[IVX]+)[.)])(?:\s+|$)/;
const ADORNMENT = /^([!-/:-@[-`{-~])\1*$/;

export const ADMONITIONS = 'note|tip|hint|important|attention|caution|warning|danger|error|seealso';

/** Directives whose content is no markup, and no listing either. */
export const VERBATIM =
  /^(?:raw|math|parsed-literal|line-block|toctree|csv-table|graphviz|digraph|graph|mermaid|uml|doctest|test(?:code|output|setup|cleanup)|productionlist|autosummary|index|meta)$/;

export function depthOf(line: string): number {
  return columnAfter(indentOf(line));
}

/** The line without so many columns of indentation. Tabs after those stay tabs. */
export function dedented(line: string, columns: number): string {
  let [at, column] = [0, 0];
  for (; column < columns && (line[at] === ' ' || line[at] === '\t'); at++)
    column += line[at] === '\t' ? 8 - (column % 8) : 1;
  return ' '.repeat(Math.max(column - columns, 0)) + line.slice(at);
}

/** The end of the last line from `start` on that is indented beyond the column, with no other text in between. */
export function indentedEnd(lines: readonly string[], start: number, column: number): number {
  let end = start;
  for (let at = start; at < lines.length; at++) {
    if (isBlank(lines[at])) continue;
    if (depthOf(lines[at]) <= column) break;
    end = at + 1;
  }
  return end;
}

const WIDE =
  /[\u1100-\u115F\u2E80-\uA4CF\uAC00-\uD7A3\uF900-\uFAFF\uFE30-\uFE6F\uFF00-\uFF60\uFFE0-\uFFE6\u{1F000}-\u{3FFFF}]|\p{Emoji_Presentation}/gu;

/** How many characters it takes to underline the text. */
export function widthOf(text: string): number {
  return text.replace(WIDE, '..').replace(/\p{Mn}/gu, '').length;
}

export interface Title {
  readonly end: number;
  readonly source: string;
  /** The underline's character, twice where there is an overline too. */
  readonly style: string;
}

export function isAdornment(line: string | undefined): boolean {
  return line !== undefined && ADORNMENT.test(line.trimEnd());
}

/** The section title that starts at this line. */
export function titleAt(lines: readonly string[], at: number): Title | undefined {
  const [first, second = '', third = ''] = lines.slice(at, at + 3).map((line) => line.trimEnd());
  const covers = (rule: string, text: string): boolean => rule.length >= Math.min(widthOf(text), 4);
  if (isAdornment(first) && third === first && second !== '' && covers(first, second))
    return { end: at + 3, source: second.trim(), style: first[0].repeat(2) };
  const isText = /^\S/.test(first) && !(isAdornment(first) && first.length > 3);
  return isText && isAdornment(second) && covers(second, first)
    ? { end: at + 2, source: first, style: second[0] }
    : undefined;
}

/** Whether a paragraph's last line announces a literal block. */
export function opensLiteral(line: string): boolean {
  return /(?<!\\)(?:\\\\)*::$/.test(line.trimEnd().slice(-200));
}

/** That line as it reads, once it announces nothing. */
export function withoutLiteralMark(line: string): string {
  return line.replace(/(?:(?<=\S:):|(?:^|\s)::)\s*$/, '');
}

/** How many characters of the text open a list item. `next` is the line below, which tells "A. Smith" from an item. */
export function itemOpening(text: string, column: number, next = ''): number {
  const enumerator = ENUMERATOR.exec(text)?.[0];
  if (enumerator === undefined) return BULLET.exec(text)?.[0].length ?? 0;
  if (isBlank(next) || depthOf(next) !== column) return enumerator.length;
  const [own, below] = [enumerator, ENUMERATOR.exec(next.trimStart())?.[0] ?? ''].map((one) =>
    one.trim().replace(/[a-z]+/i, 'a'),
  );
  const successors = [own.replace(/\d+/, (number) => String(Number(number) + 1)), own.replace(/\w+/, '#')];
  return successors.includes(below) ? enumerator.length : 0;
}

/** An escape, a literal, interpreted text with its role or link mark, strong text or emphasis. */
export const INLINE =
  /\\(?<escaped>[^])|(?<![^\s\p{P}<])(?:``(?<literal>\S[^]{0,999}?)(?<!\s)``|(?::(?<role>[\w.:+-]{1,40}):)?`(?<text>[^\s`][^`]{0,999})`(?<link>_{0,2})|\*\*(?<strong>\S[^]{0,999}?)(?<![\s\\])\*\*|\*(?<emphasis>[^\s*][^*]{0,999})(?<![\s\\])\*)(?![^\s\p{P}>])/gu;

/** Splits `title <target>`. */
export function titleAndTarget(text: string): [title: string, target?: string] {
  const found = /^([^<]*)<([^<>]+)>$/.exec(text);
  return found ? [found[1].trim() || found[2], found[2]] : [text];
}

/** Inline markup as the text that readers see. */
export function plainText(source: string): string {
  return source.replace(INLINE, (...found) => {
    const { escaped, literal, text, strong, emphasis } = found.at(-1) as Record<string, string | undefined>;
    if (escaped !== undefined) return escaped.trim();
    return literal ?? (strong ?? emphasis ?? titleAndTarget(text!)[0]).replace(/\\(.)/g, '$1');
  });
}
