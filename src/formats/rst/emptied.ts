import type { GuideFile, TracedLine } from '../../model/format.js';
import { columnAfter, findLine, isBlank, leastIndent } from '../../text/lines.js';
import { containerPrefixOf, continuedPrefix } from '../outline.js';
import { readRst } from './read.js';
import { ADMONITIONS, DIRECTIVE, indentedEnd, OPTION } from './syntax.js';

// Most directives that hold other blocks are an error once they hold nothing.

const TAKES_NO_ARGUMENT = new RegExp(`^(?:${ADMONITIONS})$`, 'i');

interface Box {
  /** What stands before it on its line. */
  readonly lead: string;
  readonly end: number;
  readonly hasContent: boolean;
  /** Whether it has a title or a name, which would be lost with it. */
  readonly saysMore: boolean;
}

function boxAt(lines: readonly string[], at: number): Box | undefined {
  const lead = containerPrefixOf(lines[at]);
  const directive = DIRECTIVE.exec(lines[at].slice(lead.length));
  if (!directive) return undefined;
  const end = indentedEnd(lines, at + 1, columnAfter(lead));
  const headEnd = findLine(lines, at + 1, (line, i) => i === end || isBlank(line));
  const head = [lines[at].slice(lead.length + directive[0].length), ...lines.slice(at + 1, headEnd)];
  const hasText = head.some((line) => !isBlank(line) && !OPTION.test(line));
  return {
    lead,
    end,
    hasContent: end > headEnd || (hasText && TAKES_NO_ARGUMENT.test(directive[1])),
    saysMore: hasText || head.some((line) => /^\s*:name:/.test(line)),
  };
}

/** A directive that has lost all of its content goes too. One that says more keeps an empty comment as its content. */
export function withoutEmptiedDirectives(file: GuideFile, edited: readonly TracedLine[]): TracedLine[] {
  const [traced, lines] = [[...edited], edited.map(({ text }) => text)];
  const splice = (at: number, count: number, ...texts: string[]): void => {
    traced.splice(at, count, ...texts.map((text) => ({ text })));
    lines.splice(at, count, ...texts);
  };
  const isText = (line: number): boolean =>
    readRst(file).outline.some(({ kind, start, end }) => kind !== 'paragraph' && start <= line && line < end);
  // From the end, so that an outer directive is seen without the inner ones that go.
  for (let at = lines.length - 1; at >= 0; at--) {
    const { text, was } = traced[at];
    const box = was !== undefined && text.includes('::') ? boxAt(lines, at) : undefined;
    const old = box && !box.hasContent ? boxAt(file.lines, was!) : undefined;
    if (!box || !old?.hasContent || isText(was!)) continue;
    if (box.saysMore || !isBlank(box.lead)) {
      const indent = leastIndent(lines.slice(at + 1, box.end)) ?? `${continuedPrefix(box.lead)}   `;
      splice(box.end, 0, '', `${indent}..`);
    } else {
      const next = findLine(lines, box.end, (line) => !isBlank(line));
      if (next === lines.length) while (at > 0 && isBlank(lines[at - 1])) at--;
      splice(at, (isBlank(lines[at - 1] ?? '') || next === lines.length ? next : box.end) - at);
    }
  }
  return traced;
}
