import type { TracedLine } from '../../model/format.js';
import type { GuideFile } from '../../model/guide.js';
import { findLine, indentOf, isBlank } from '../../text/lines.js';
import { readRst } from './read.js';
import { columnAfter, depthOf, DIRECTIVE_COMMENT, opensLiteral, withoutLiteralMark } from './syntax.js';

// No line closes a block here, so what is put in or taken out can change how its neighbours are read.

function nextText(lines: readonly TracedLine[], after: number): string {
  let at = after + 1;
  while (at < lines.length && isBlank(lines[at].text)) at++;
  return lines[at]?.text ?? '';
}

/** Without the `::` of a literal block that is gone, and without a comment that has lost its last attribute. */
function withoutLeftovers(file: GuideFile, lines: readonly TracedLine[]): TracedLine[] {
  const announced = new Map<number, (next: string) => boolean>();
  for (const code of readRst(file).outline) {
    if (code.kind !== 'code' || code.leadIn === undefined) continue;
    const quote = file.lines[code.start].slice(0, code.prefix.length + 1);
    announced.set(
      file.lines.findLastIndex((line, at) => at < code.start && !isBlank(line)),
      (next) => (code.prefix === code.margin ? next.startsWith(quote) : depthOf(next) > columnAfter(code.margin!)),
    );
  }
  const isEmptied = (at: number): boolean =>
    lines[at]?.text.trim() === DIRECTIVE_COMMENT &&
    file.lines[lines[at].was ?? -1]?.trim().startsWith(`${DIRECTIVE_COMMENT} `) &&
    depthOf(nextText(lines, at)) <= depthOf(lines[at].text);
  return lines.flatMap((line, at) => {
    if (isEmptied(at) || (isBlank(line.text) && isEmptied(at - 1))) return [];
    const isDangling = announced.get(line.was ?? -1)?.(nextText(lines, at)) === false && opensLiteral(line.text);
    return isDangling ? { ...line, text: withoutLiteralMark(line.text) } : line;
  });
}

/** The lines that stood outside any block, and now follow another line than they did. */
function seamsIn(file: GuideFile, lines: readonly TracedLine[]): number[] {
  const inner = new Uint8Array(file.lines.length);
  for (const part of readRst(file).outline)
    inner.fill(1, part.start + (part.kind === 'code' && part.leadIn !== undefined ? 0 : 1), part.end);
  let above: TracedLine | undefined;
  return lines.flatMap((line, at) => {
    if (isBlank(line.text)) return [];
    const [previous, { was }] = [above, line];
    above = line;
    if (!previous || was === undefined || inner[was] || file.lines[was].trim() !== line.text.trim()) return [];
    return previous.was !== undefined && findLine(file.lines, previous.was + 1, (text) => !isBlank(text)) === was
      ? []
      : at;
  });
}

export function mend(file: GuideFile, edited: readonly TracedLine[]): string[] {
  const traced = withoutLeftovers(file, edited).flatMap((line) =>
    line.text.split('\n').map((text, i) => (i === 0 ? { ...line, text } : { text })),
  );
  const lines = traced.map(({ text }) => text);
  let added = 0;
  for (const seam of seamsIn(file, traced)) {
    const at = seam + added;
    if (depthOf(lines[at]) === 0) continue;
    const part = readRst({ ...file, lines }).outline.find(({ start, end }) => start < at && at < end);
    if (part?.kind !== 'code' && part?.kind !== 'comment') continue;
    // An empty comment ends what stands above it, and takes in nothing itself.
    const margin = part.kind === 'code' ? part.margin : indentOf(lines[part.start]);
    const closing = [...(isBlank(lines[at - 1]) ? [] : ['']), `${margin}..`, ''];
    lines.splice(at, 0, ...closing);
    added += closing.length;
  }
  return lines;
}
