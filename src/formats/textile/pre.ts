// HTML's own code blocks: `<pre>`, with or without a `<code>` in it. Their tags may share a line with the code.
import { isLanguage } from '../../code/languages.js';
import type { Code, CodeHeader, GuideFile, Range, Span } from '../../model/format.js';
import { findLine, isBlank } from '../../text/lines.js';
import { readAttributes } from '../attributes.js';

export const PRE = 'pre';

const ATTRIBUTES = String.raw`(?:\s(?:"[^"]*"|[^">])*)?`;
const PRE_TAG = new RegExp(String.raw`^\s*(?:<(?:div|notextile)\b[^<>]*>\s*)?<pre(${ATTRIBUTES})>`, 'di');
const CODE_TAG = new RegExp(String.raw`\s*<code(${ATTRIBUTES})>`, 'diy');

export const opensPre = (line: string): boolean => PRE_TAG.test(line);

interface Opening {
  /** Where the attributes of `<pre>` stand, and those of `<code>` if there is one. */
  readonly tags: readonly Span[];
  /** The line and column after the last tag. */
  readonly line: number;
  readonly column: number;
}

function openingAt(lines: readonly string[], start: number): Opening {
  const spanOf = (line: number, { indices }: RegExpExecArray): Span => ({
    line,
    start: indices![1][0],
    end: indices![1][1],
  });
  const pre = spanOf(start, PRE_TAG.exec(lines[start])!);
  const isAlone = isBlank(lines[start].slice(pre.end + 1));
  const line = isAlone ? start + 1 : start;
  CODE_TAG.lastIndex = isAlone ? 0 : pre.end + 1;
  const code = CODE_TAG.exec(lines[line] ?? '');
  const tags = code ? [pre, spanOf(line, code)] : [pre];
  return { tags, line: tags.at(-1)!.line, column: tags.at(-1)!.end + 1 };
}

interface Pre extends Range, Pick<Code, 'body' | 'lines'> {
  /** The tags on the body's first and last line. Each is empty where the tags have a line of their own. */
  readonly head: string;
  readonly tail: string;
}

/** Undefined where it is never closed. */
export function preAt(all: readonly string[], start: number): Pre | undefined {
  const { tags, line: first, column } = openingAt(all, start);
  const closer = tags.length > 1 ? /<\/code>\s*(?:<\/pre>|$)/i : /<\/pre>/i;
  const endsPre = (at: number): boolean => /<\/pre>/i.test(closer.exec(all[at])![0]);
  const last = findLine(
    all,
    first,
    (line, at) => closer.test(line) && (endsPre(at) || /^\s*<\/pre>/i.test(all[at + 1] ?? '')),
  );
  if (last === all.length) return undefined;
  const cut = all[last].search(closer);
  const lines = all.slice(first, last + 1);
  lines[last - first] = lines[last - first].slice(0, cut);
  lines[0] = lines[0].slice(column);
  const sharesFirst = !isBlank(lines[0]) || first === last;
  const sharesLast = !isBlank(lines[last - first]) || first === last;
  const body = { start: sharesFirst ? first : first + 1, end: sharesLast ? last + 1 : last };
  return {
    start,
    end: endsPre(last) ? last + 1 : last + 2,
    body,
    lines: lines.slice(body.start - first, body.end - first),
    head: sharesFirst ? all[first].slice(0, column) : '',
    tail: sharesLast ? all[last].slice(cut) : '',
  };
}

/** Beside a tag, a blank line would not be read, and nor would a conflict's marker. */
const needsOwnLine = (line = ''): boolean => isBlank(line) || /^(<{7}|>{7}) /.test(line);

/** New lines for the body, with the tags that shared its lines. */
export function withTags({ head, tail }: Pick<Pre, 'head' | 'tail'>, body: readonly string[]): string[] {
  const lines = [...body];
  if (head) lines.unshift(head + (needsOwnLine(lines[0]) ? '' : lines.shift()));
  if (tail) lines.push((needsOwnLine(body.at(-1)) ? '' : lines.pop()) + tail);
  return lines;
}

/** Where one more attribute goes: before the first tag's `>`. */
export function attributesEnd(lines: readonly string[], start: number): number {
  return openingAt(lines, start).tags[0].end;
}

/** The language is a class or `lang`, as highlighters take it. */
export function preHeader(file: GuideFile, code: Code): CodeHeader {
  const attributes = openingAt(file.lines, code.start).tags.flatMap((span) => readAttributes(file, span));
  const words = attributes.flatMap(({ key, value }) =>
    /^(class|lang)$/.test(key) ? (value ?? '').toLowerCase().split(/[\s;:]+/) : [],
  );
  const language = words
    .map((word) => word.replace(/^lang(uage)?-/, ''))
    .find((word) => /^(shell|console)$/.test(word) || isLanguage(word));
  return { language: language ?? PRE, attributes, optionLines: 0 };
}
