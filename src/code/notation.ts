import type { Row } from '../model/guide.js';
import { textOfLines } from '../text/lines.js';
import { CLOSING, OPENING, TEMPLATE_CLOSING, TEMPLATE_OPENING } from './comments.js';

// Comments for a site's highlighter, which readers never see.

const NOTATION = new RegExp(
  String.raw`${TEMPLATE_OPENING}? ?\[!code ([\w+-]+)(?::([^\]]{0,200}))?\] ?${TEMPLATE_CLOSING}?\s*$`,
);
const MAGIC_COMMENT = new RegExp(String.raw`^\s*${OPENING} ?highlight-(?:next-line|start|end) ?${CLOSING}?\s*$`);
const TRAILING_HIGHLIGHT = new RegExp(String.raw`${OPENING} ?highlight-line ?${CLOSING}?\s*$`);
/** What mdBook and MkDocs replace with another file's text. */
const INCLUDE = /^\s*(?:\{\{#(?:rustdoc_include|include|playground) [^\s{}]+\}\}|--8<-- ".*")\s*$/;

export function isInclude(line: string): boolean {
  return (line.includes('{{#') || line.includes('8<')) && INCLUDE.test(line);
}

/** Whether the line holds something for the site's tools, so that a file's own such line needs `whole`. */
export function hasNotation(line: string): boolean {
  return (
    (line.includes('[!code ') && NOTATION.test(line)) ||
    (line.includes('highlight-') && (MAGIC_COMMENT.test(line) || TRAILING_HIGHLIGHT.test(line))) ||
    isInclude(line)
  );
}

export function anyHasNotation(lines: readonly string[]): boolean {
  return (
    ['[!code ', 'highlight-', '{{#', '8<'].some((clue) => textOfLines(lines).includes(clue)) && lines.some(hasNotation)
  );
}

/** A line's text without notation: undefined where the notation is all there is. */
export function withoutNotation(line: string): string | undefined {
  if (!hasNotation(line) || isInclude(line)) return line;
  if (MAGIC_COMMENT.test(line)) return undefined;
  return line.replace(NOTATION, '').replace(TRAILING_HIGHLIGHT, '').trimEnd() || undefined;
}

export function notatedRows(lines: readonly string[]): Row[] {
  let [sign, remaining]: [Row['sign'], number] = [' ', 0];
  return lines.flatMap((line): Row[] => {
    const [, mark, count] = (line.includes('[!code ') && NOTATION.exec(line)) || [];
    const isSigned = mark === '++' || mark === '--';
    if (isSigned) [sign, remaining] = [mark === '++' ? '+' : '-', Number(count) || 1];
    const text = withoutNotation(line);
    // A mark alone on its line stands for a marked blank line, unless it counts the lines after it.
    if (text === undefined && (count !== undefined || !isSigned)) return [];
    return [{ sign: remaining > 0 && remaining-- ? sign : ' ', text: text ?? '' }];
  });
}

/** For each line, whether Bluehawk's tags keep it from readers. */
export function isForTestsOnly(lines: readonly string[]): boolean[] {
  let isWithin = false;
  return lines.map((line) => {
    const [tag, edge] = /:remove(?:-(start|end))?:/.exec(line) ?? [];
    if (edge) isWithin = edge === 'start';
    return isWithin || tag !== undefined;
  });
}
