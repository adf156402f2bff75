import type { Attribute, GuideFile } from '../model/format.js';
import { type Guide, placeIn } from '../model/guide.js';
import { type Place, Problem } from '../model/problem.js';
import { readDirective } from './directive.js';

/** A `verify=…` attribute: what to expect of the step in which it stands. */
export interface VerifyMark {
  readonly value: 'fails' | 'skip';
  readonly place: Place;
}

/** Goes by the outline, so that a comment which a code block only shows is not read. */
function attributesInComments(file: GuideFile): Attribute[] {
  if (!file.lines.some((line) => line.includes('verify') && line.includes('repo-builder'))) return [];
  return file.format.reader.outline(file).flatMap(({ kind, start, end }) => {
    const count = kind === 'paragraph' ? end - start : kind === 'comment' ? 1 : 0;
    return Array.from({ length: count }, (_, i) => readDirective(file, start + i)?.attributes ?? []).flat();
  });
}

export function verifyMarksIn({ files, elements }: Guide): VerifyMark[] {
  return files.flatMap((file) => {
    const onBlocks = elements.flatMap((element) =>
      element.kind !== 'heading' && element.frame.file === file ? element.frame.attributes : [],
    );
    const written = [...attributesInComments(file), ...onBlocks].filter(({ key }) => key === 'verify');
    // A block takes the comment above it even from indented code, which the outline leaves out.
    const outline = written.length > 0 ? file.format.reader.outline(file) : [];
    const isShownAsCode = ({ span: { line } }: Attribute): boolean =>
      /^( {4}|\t)/.test(file.lines[line]) && !outline.some(({ start, end }) => start <= line && line < end);
    const found = written.filter((attribute) => !isShownAsCode(attribute));
    const byLine = new Map(found.map((attribute) => [attribute.span.line, attribute.value]));
    return [...byLine]
      .sort(([a], [b]) => a - b)
      .map(([line, value]) => {
        const place = placeIn(file, line);
        if (value === 'fails' || value === 'skip') return { value, place };
        throw new Problem(`verify cannot be "${value}"`, { place, hint: 'Write verify=fails or verify=skip.' });
      });
  });
}
