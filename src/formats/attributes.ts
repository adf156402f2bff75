import type { Attribute, Code, GuideFile, Span } from '../model/format.js';
import { placeIn } from '../model/guide.js';
import { Problem } from '../model/problem.js';

/** Keys for the parts of a fence's first line that have none of their own. */
export const BRACKET = '[]';
export const COLON = ':';
export const HIGHLIGHT = '{}';
/** Keys for the file that a block takes its text from. */
export const LITERAL_INCLUDE = ':literalinclude:';
export const SNIPPET = '<<<';
/** What follows the path in a title, in brackets. A commit's subject may repeat it. */
export const STEP_TAG = '()';

const CLOSERS: Record<string, string> = { '"': '"', "'": "'", '“': '”', '‘': '’', '{': '}', '[': ']' };
const FILE_KEYS = /^(file|filename|title|data-filename|path)$/;

/** Up to the end of the first word that has a file's ending, or else all that is left. */
const UNCLOSED_VALUE = /^[^=]*?\.\w+(?=[\s"'”’})]|$)|^.*\S/;

function closerOf(text: string, at: number, end: number): number {
  const [open, close] = [text[at], CLOSERS[text[at]]];
  for (let i = at + 1, depth = 0; i < end; i++) {
    if (text[i] === close && depth-- === 0) return i;
    if (text[i] === open && open !== close) depth++;
  }
  return -1;
}

/** Reads `key=value`, flags, `[path]` and `{1,3-4}`. Values are the source's own characters, with no escapes. */
export function readAttributes(file: GuideFile, { line, start, end }: Span, inDirective = false): Attribute[] {
  const text = file.lines[line];
  const attributes: Attribute[] = [];
  const add = (key: string, from: number, to: number, valueStart: number, valueEnd: number): number => {
    const span = { line, start: from, end: to };
    const valueSpan = { line, start: valueStart, end: valueEnd };
    attributes.push({ key, value: text.slice(valueStart, valueEnd), span, valueSpan, inDirective });
    return to;
  };
  const match = (pattern: RegExp, at: number): string =>
    pattern.exec(text.slice(at, Math.min(end, at + 5000)))?.[0] ?? '';
  let [inBraces, inParentheses] = [false, false];

  for (let at = start; at < end;) {
    const highlight = text[at] === '{' ? match(/^\{[\d\s,-]+\}/, at) : '';
    const key = match(/^[\w.#][\w.:#+-]*/, at);
    if (highlight) {
      at = add(HIGHLIGHT, at, at + highlight.length, at + 1, at + highlight.length - 1);
    } else if (/["'[]/.test(text[at])) {
      const close = closerOf(text, at, end);
      at = close < 0 ? end : add(text[at] === '[' ? BRACKET : '""', at, close + 1, at + 1, close);
    } else if (!key) {
      inBraces ||= text[at] === '{';
      inParentheses ||= text[at] === '(';
      at++;
    } else {
      const equals = match(/^\s?=\s?(?=["'“‘])|^=/, at + key.length);
      const value = at + key.length + equals.length;
      if (!equals) {
        at = add(key, at, value, value, value);
      } else if (text[value] in CLOSERS && !(text[value] === '[' && FILE_KEYS.test(key))) {
        const close = closerOf(text, value, end);
        if (close < 0 && inDirective && FILE_KEYS.test(key)) {
          throw new Problem(`the quote after ${key}= is never closed`, {
            place: placeIn(file, line),
            hint: `Add the closing ${CLOSERS[text[value]]}.`,
          });
        }
        if (close >= 0) at = add(key.toLowerCase(), at, close + 1, value + 1, close);
        else if (!FILE_KEYS.test(key)) at = end;
        else {
          const stop = value + 1 + match(UNCLOSED_VALUE, value + 1).length;
          at = add(key, at, stop + match(/^["'”’]/, stop).length, value + 1, stop);
          attributes.push({ ...attributes.pop()!, isUnclosed: true });
        }
      } else {
        const word = match(inBraces ? /^[^\s},]*/ : /^\S*/, value);
        const bare = inParentheses && !word.includes('(') ? word.replace(/[),].*/, '') : word;
        // Gatsby joins its options to the title, as in `title=a.js{2}`.
        const { length } = key === 'title' ? bare.replace(/(?:\{[\d,-]+\}|\{\w+:|&\w+=).*/, '') : bare;
        at = add(key.toLowerCase(), at, value + length, value, value + length);
      }
    }
  }
  return attributes;
}

export interface Info {
  readonly language: string;
  /** Whether it is a MyST directive, whose options open its body. */
  readonly hasOptions: boolean;
  readonly attributes: Attribute[];
}

/** Reads what follows a fence's backticks or a tag's `<`. */
export function readInfo(file: GuideFile, code: Code): Info {
  const span = { line: code.start, start: code.infoStart, end: code.infoEnd };
  const info = file.lines[span.line].slice(span.start, span.end);
  const myst = /^\s*\{(?:code-block|code|sourcecode|code-cell)\}\s*([\w+#-]*)/.exec(info);
  const plain = myst ?? /^\s*([\w+.-]+)(?=#\d)/.exec(info) ?? /^\s*([\w+#.-]+)(?![\w+#.=-])/.exec(info);
  let start = span.start + (plain?.[0].length ?? 0);
  const attributes: Attribute[] = [];
  // Rails writes `ruby#2,4-5`.
  const hashed = /^#([\d,-]+)/.exec(info.slice(start - span.start));
  if (hashed) {
    const whole = { line: span.line, start, end: (start += hashed[0].length) };
    attributes.push(attributeAt(HIGHLIGHT, hashed[1], { ...whole, start: whole.start + 1 }, whole));
  }
  // Zenn writes `js:path` and `diff js:path`; VitePress writes `js:line-numbers`, and Gatsby `js:title=path`.
  const colon = /^((?: [\w+#-]+)?:)(?!(?:no-)?line-numbers|no-v-pre|[\w-]+=)([^\s{]+)/.exec(
    info.slice(start - span.start),
  );
  if (colon) {
    const valueSpan = { line: span.line, start: start + colon[1].length, end: start + colon[0].length };
    attributes.push(attributeAt(COLON, colon[2], valueSpan));
    start = valueSpan.end;
  }
  attributes.push(...readAttributes(file, { ...span, start }));
  const language = plain?.[1] ?? attributes.find(({ key }) => key.startsWith('.'))?.key.slice(1) ?? '';
  return { language: language.toLowerCase(), hasOptions: myst !== null, attributes };
}

export function attributeAt(key: string, value: string, valueSpan: Span, span = valueSpan): Attribute {
  return { key, value, span, valueSpan, inDirective: false };
}
