// The lines that have a meaning to Asciidoctor. It drops the white space at each line's end before it looks.

export function trimmed(line: string): string {
  let end = line.length;
  while (end > 0 && ' \t\v\f\r'.includes(line[end - 1])) end--;
  return line.slice(0, end);
}

export const ATTRIBUTE_LIST = /^\[(?:|[\p{L}\p{N}_.#%{,"'].*|\[(?:|[\p{L}_:][\p{L}\p{N}_:.-]*(?:,.+)?)\])\]$/su;
export const TITLE = /^\.\.?[^ \t.]/;
export const LINE_COMMENT = /^\/\/(?!\/)/;
export const ATTRIBUTE_ENTRY = /^:(!?)([\p{L}\p{N}_][^:]*?)(!?):(?:[ \t]|$)/u;
export const CONDITIONAL = /^(ifdef|ifndef|ifeval|endif)::(\S*?)\[(.*)\]$/s;
export const INCLUDE = /^include::([^[]+)\[.*\]$/s;
export const LIST_ITEM = /^[ \t]*(?:-|\*+|\.+|•|\d+\.|[a-zA-Z]\.|[IVXivx]+\))[ \t]+\S|^<(?:\d+|\.)>[ \t]/;
export const TERM = /^(?!\/\/[^/])[ \t]*(\S.{0,300}?)(?::{2,4}|;;)(?:$|[ \t])/;
/** Of two-line headings, from the highest. */
export const UNDERLINES = '=-~^+';
export const DIRECTIVE_LEAD = '// repo-builder: ';
/** Ties the next block to the list item above it. */
export const CONTINUATION = '+';

/** Stands as the fence of code that is only a paragraph, and ends at a blank line. */
export const NO_DELIMITER = 'paragraph';

/** The line that closes the block which this line opens. */
export function delimiterOf(line: string): string | undefined {
  if (/^```(?!`)/.test(line)) return '```';
  return /^(?:--|-{4,}|\.{4,}|={4,}|\*{4,}|_{4,}|\+{4,}|\/{4,}|[|,:!]={3,})$/.test(line) ? line : undefined;
}

/** Whether the preprocessor takes the line, which it does inside a listing too. */
export function isPreprocessed(line: string): boolean {
  return line.includes('::') && (CONDITIONAL.test(trimmed(line)) || INCLUDE.test(trimmed(line)));
}

export const HEADING = /^(={1,6}|#{1,6})[ \t]+(\S.*)$/s;

export const DIRECTIVE = /^\/\/\s*repo-builder:/;
