import { printable, TEMPLATE_OPENING } from '../formats/escaping.js';
import { looksLikeMarker } from '../guide/marker.js';
import type { GuideFile } from '../model/format.js';
import { messageBody, type Step, subjectOf } from '../model/step.js';
import { indented, isBlank, spaced } from '../text/lines.js';
import { framed } from './new-frame.js';
import type { Spelling } from './spelling.js';

// A commit message written as prose stays text: nothing in it becomes markup, a block or a marker.

function escapeLine(line: string, file: GuideFile): string {
  const [, bullet = '', text] = /^([-*] (?=\w)|\d{1,3}\. (?=\w))?(.*)$/s.exec(line.trim())!;
  return file.format.writer.line(text, bullet, !looksLikeMarker(file, text));
}

/** A message's body. What it indents is shown as it stands, in a block that is skipped. */
function proseFor(spelling: Spelling, body: string): string[] {
  const paragraphs = body.split(/\n\s*\n/).map((text) => text.split('\n').filter((line) => !isBlank(line)));
  const isQuoted = (lines: readonly string[]): boolean =>
    lines.length > 0 && lines.every((line) => /^(\t| {2})/.test(line) && !/^\s*[-*] |>{7}|<{7}/.test(line));
  const { format } = spelling.file;
  const { paragraph = (lines: readonly string[]) => lines } = format.writer;
  return spaced(
    paragraphs.map((lines) =>
      isQuoted(lines) && format.writer.quotesIndentedText && !TEMPLATE_OPENING.test(lines.join('\n'))
        ? framed(spelling, 'text', ' skip', lines.map(printable))
        : paragraph(lines.map((line) => escapeLine(line, spelling.file))),
    ),
  );
}

/** A new list item for a step, with its message as the item's text. */
export function itemFor(
  spelling: Spelling,
  { bullet, indent, attaches }: { readonly bullet: string; readonly indent: string; readonly attaches?: boolean },
  step: Step,
  parts: readonly (readonly string[])[],
): string[] {
  const { file } = spelling;
  const subject = file.format.writer.line(subjectOf(step) || 'Next', '', !looksLikeMarker(file, subjectOf(step)));
  const rest = spaced([proseFor(spelling, messageBody(step)), ...parts]);
  const attached = attaches ? file.format.writer.attached?.(file, rest) : undefined;
  return [bullet + subject, ...(attached ?? ['', ...indented(rest, indent)])];
}

/** Fills in one of the templates. */
export type RenderSection = (template: string, values: Record<string, unknown>) => string;

/** A new section for a step, with its message as heading and prose. */
export function sectionFor(
  spelling: Spelling,
  render: RenderSection,
  step: Step,
  number: number,
  blocks: readonly string[],
  marker: readonly string[] = [],
): string[] {
  const { writer, templateEnding } = spelling.file.format;
  const text = render(`section.${templateEnding}`, {
    number,
    heading: writer
      .heading(spelling.headingLevel, subjectOf(step) || `Step ${number}`, spelling.underlinesHeadings, spelling.file)
      .join('\n'),
    prose: proseFor(spelling, messageBody(step)).join('\n'),
    blocks: blocks.join('\n'),
    marker: marker.join('\n'),
  });
  return text.replace(/\n+$/, '').split('\n');
}
