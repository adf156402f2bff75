import type { Attribute, Code, CodeHeader, GuideFile } from '../../model/format.js';
import { findLine } from '../../text/lines.js';
import { attributeAt, BRACKET, HIGHLIGHT, SNIPPET } from '../attributes.js';
import { delimitedCode } from '../outline.js';

// Includes that stand in no fence of backticks.

/** VitePress's `<<< path#region{1,3 language} [title]`. */
const LINE = /^ {0,3}<<<\s*([^\s<{[][^{]*?)\s*(?:\{(\d[\d,-]*)?\s*([\w+#-]*)([^}]*)\})?\s*(?:(?<=[\s}])\[(.*)\])?\s*$/d;

/** MyST's `:::{literalinclude} path`, with its options and its closing colons. */
function colonFenceAt(lines: readonly string[], at: number): Code | undefined {
  const [, prefix, fence] = /^( {0,3})(:{3,})\s*\{literalinclude\}/.exec(lines[at]) ?? [];
  const closing = fence ? findLine(lines, at + 1, (line) => line.trimStart().startsWith(':::')) : lines.length;
  if (closing === lines.length) return undefined;
  const info = { infoStart: prefix.length + fence.length, infoEnd: lines[at].length };
  const own = lines.slice(at + 1, closing).map((line) => line.trimStart());
  return delimitedCode(at, closing, { fence, ...info, prefix, lines: own });
}

export function snippetAt({ lines }: GuideFile, at: number): Code | undefined {
  const line = lines[at];
  if (line.includes('{literalinclude}')) return colonFenceAt(lines, at);
  const path = line.includes(SNIPPET) && line.length < 500 ? LINE.exec(line)?.[1] : undefined;
  if (path === undefined || !/^[@.]|^\S*\w[./]\w/.test(path)) return undefined;
  const [body, prefix] = [{ start: at + 1, end: at + 1 }, line.slice(0, line.indexOf('<'))];
  return { kind: 'code', start: at, end: at + 1, body, fence: SNIPPET, infoStart: 0, infoEnd: 0, prefix, lines: [] };
}

export function snippetHeader({ lines }: GuideFile, { start: line }: Code): CodeHeader {
  const found = LINE.exec(lines[line])!;
  const attributes = Object.entries({ [SNIPPET]: 1, [HIGHLIGHT]: 2, [BRACKET]: 5 }).flatMap(
    ([key, group]): Attribute[] => {
      if (found[group] === undefined) return [];
      const [start, end] = found.indices![group];
      return [attributeAt(key, found[group], { line, start, end })];
    },
  );
  const language = found[3] || (/\.(\w+)(?:#.*)?$/.exec(found[1])?.[1] ?? '');
  return { language: language.toLowerCase(), attributes, optionLines: 0 };
}
