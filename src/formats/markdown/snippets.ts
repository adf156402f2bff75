import type { Code, CodeHeader } from '../../model/format.js';
import type { Attribute, GuideFile } from '../../model/guide.js';
import { BRACKET, HIGHLIGHT, SNIPPET } from '../attributes.js';

// VitePress's `<<< path#region{1,3 language} [title]`, a block of one line whose text is in a file.

const LINE = /^ {0,3}<<<\s*([^\s<{[][^{]*?)\s*(?:\{(\d[\d,-]*)?\s*([\w+#-]*)([^}]*)\})?\s*(?:(?<=[\s}])\[(.*)\])?\s*$/d;

export function snippetAt({ lines }: GuideFile, at: number): Code | undefined {
  const line = lines[at];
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
      const span = { line, start, end };
      return [{ key, value: found[group], span, valueSpan: span, inDirective: false }];
    },
  );
  const language = found[3] || (/\.(\w+)(?:#.*)?$/.exec(found[1])?.[1] ?? '');
  return { language: language.toLowerCase(), attributes, optionLines: 0 };
}
