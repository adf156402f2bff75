import type { GuideFile, TracedLine } from '../../model/format.js';
import { columnAfter, findLine, indentOf, isBlank } from '../../text/lines.js';
import { withoutEmptiedDirectives } from './emptied.js';
import { readRst } from './read.js';
import { depthOf, DIRECTIVE_COMMENT, HIDING_COMMENT, opensLiteral, OUR_COMMENT, withoutLiteralMark } from './syntax.js';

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
    announced.set(findLine(file.lines, code.leadIn, (line, at) => at === code.start || isBlank(line)) - 1, (next) =>
      code.prefix === code.margin ? next.startsWith(quote) : depthOf(next) > columnAfter(code.margin!),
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

/** The comment of ours that this line is indented under. */
function hiderOf(lines: readonly string[], at: number): string | undefined {
  const outer = lines.findLast((line, i) => i < at && !isBlank(line) && depthOf(line) < depthOf(lines[at]));
  return outer !== undefined && OUR_COMMENT.test(outer) ? outer : undefined;
}

/** The line that keeps the text at a seam out of what now stands above it. `hider` is what hid it before. */
function dividerAt(file: GuideFile, lines: string[], at: number, hider?: string): string | undefined {
  const hiderNow = hiderOf(lines, at);
  if (hider !== undefined) return hiderNow === undefined ? indentOf(hider) + HIDING_COMMENT : undefined;
  // An empty comment ends what stands above it, and takes in nothing itself.
  if (hiderNow !== undefined) return `${indentOf(hiderNow)}..`;
  const part = readRst({ ...file, lines: lines.slice(0, at + 1) }).outline.at(-1);
  if (!part || part.start === at || part.end <= at) return undefined;
  return part.kind === 'code'
    ? `${part.margin}..`
    : part.kind === 'comment'
      ? `${indentOf(lines[part.start])}..`
      : undefined;
}

export function repair(file: GuideFile, edited: readonly TracedLine[]): string[] {
  const split = withoutLeftovers(file, edited).flatMap((line) =>
    line.text.split('\n').map((text, i) => (i === 0 ? { ...line, text } : { text })),
  );
  const traced = withoutEmptiedDirectives(file, split);
  const lines = traced.map(({ text }) => text);
  let added = 0;
  for (const seam of seamsIn(file, traced)) {
    const at = seam + added;
    if (depthOf(lines[at]) === 0) continue;
    const divider = dividerAt(file, lines, at, hiderOf(file.lines, traced[seam].was!));
    if (divider === undefined) continue;
    const closing = [...(isBlank(lines[at - 1]) ? [] : ['']), divider, ''];
    lines.splice(at, 0, ...closing);
    added += closing.length;
  }
  return lines;
}
