import { renumbered } from '../formats/lists.js';
import { isBlankInContainer } from '../formats/outline.js';
import { withLines } from '../guide/guide-file.js';
import type { Frame, GuideFile, Range, Seam, SpanEdit, Splice, TracedLine } from '../model/format.js';
import { addTo } from '../model/groups.js';
import { type Block, blocksByFrame, type CommandBlock, type Guide } from '../model/guide.js';
import { applyHunks, keptLines } from '../text/line-diff.js';
import { indented, isBlank } from '../text/lines.js';
import { type CommandEdit, editedCommand } from './command-edits.js';
import type { Edit, InsertionPoint } from './edit.js';

/** The lines that close a shell block, and those that open it again. */
export function seamOf(frame: Frame, lines: readonly string[] = []): Seam {
  const { file, opening, body, margin } = frame;
  const reopening = [margin + file.lines[opening].slice(margin.length)];
  return file.format.writer.seam?.(frame, lines) ?? { closing: [file.lines[body.end]], reopening };
}

/** New text for a range of a block's body. A line that stays keeps its own prefix. */
export function bodySplice(
  frame: Frame,
  { start, end }: Range,
  old: readonly string[],
  lines: readonly string[],
): Splice {
  const { file, prefix, body } = frame;
  const fresh = indented(lines, prefix);
  const own =
    file.format.writer.bodyWithTags?.(frame, { start, end }, lines) ??
    (prefix ? keptLines(old, lines).map((at, i) => (at === undefined ? fresh[i] : file.lines[start + at])) : fresh);
  const [before, after] = (end === body.end ? file.format.writer.around?.(frame, lines) : undefined) ?? [[], []];
  return { start, end, lines: [...before, ...own, ...after] };
}

/** Edits the lines in place. Gives the splices that remove those of which nothing is left, such as an option's. */
export function applySpans(lines: string[], edits: readonly SpanEdit[]): Splice[] {
  for (const { span, text } of edits.toSorted((a, b) => b.span.start - a.span.start))
    lines[span.line] = lines[span.line].slice(0, span.start) + text + lines[span.line].slice(span.end);
  return [...new Set(edits.filter(({ span }) => span.end > span.start).map(({ span }) => span.line))]
    .filter((at) => isBlank(lines[at]))
    .map((at) => ({ start: at, end: at + 1, lines: [] }));
}

/** The file with edited lines, whose lists count right again and whose other text is read as it was. */
export function withTracedLines(file: GuideFile, traced: readonly TracedLine[], renumbers = true): GuideFile {
  const lines = renumbers ? renumbered(file, traced) : traced.map(({ text }) => text);
  const retraced = traced.map((line, i) => ({ ...line, text: lines[i] }));
  return withLines(file, file.format.writer.repair?.(file, retraced) ?? lines);
}

class FileEditor {
  private readonly splices: Splice[] = [];
  private readonly lines: string[];
  private readonly removed = new Map<Frame, Set<Block>>();
  private readonly points: { point: InsertionPoint; lines: readonly string[] }[] = [];

  constructor(
    private readonly file: GuideFile,
    private readonly blocksIn: (frame: Frame) => readonly Block[],
  ) {
    this.lines = [...file.lines];
  }

  apply(edits: readonly Edit[]): GuideFile {
    const commands = new Map<CommandBlock, CommandEdit[]>();
    for (const edit of edits) {
      if (edit.kind === 'body')
        this.splices.push(bodySplice(edit.block.frame, edit.block, edit.block.written, edit.lines));
      else if (edit.kind === 'source') this.splices.push({ ...edit.block.source, lines: edit.lines });
      else if (edit.kind === 'remove') this.remove(edit.block);
      else if (edit.kind === 'insert') this.points.push(edit);
      else if (edit.kind === 'unit' || edit.kind === 'beside') addTo(commands, edit.unit.block, edit);
    }
    const spans = edits.filter((edit) => edit.kind === 'span');
    this.splices.push(...applySpans(this.lines, spans));
    for (const [block, own] of commands) {
      const lines = editedCommand(block, own);
      if (lines.length === 0) this.remove(block);
      else this.splices.push({ ...block.source, lines });
    }
    for (const [frame, blocks] of this.removed) {
      if (blocks.size < this.blocksIn(frame).length)
        for (const { start, end } of blocks) this.splices.push({ start, end, lines: [] });
      else this.splices.push({ start: frame.start, end: frame.end, lines: [], standsAlone: true });
    }
    this.addInsertions();
    const splices = this.withBlankLines();
    const movesText = this.splices.some(({ standsAlone }) => standsAlone);
    if (!movesText && !this.file.format.writer.repair) return withLines(this.file, applyHunks(this.lines, splices));
    const traced = applyHunks<TracedLine>(
      this.lines.map((text, was) => ({ text, was })),
      splices.map(({ start, end, lines }) => ({
        start,
        end,
        lines: lines.map((text, i) =>
          end - start === lines.length ? { text, was: start + i } : { text, piece: start },
        ),
      })),
    );
    return withTracedLines(this.file, traced, movesText);
  }

  private remove(block: Block): void {
    this.removed.set(block.frame, (this.removed.get(block.frame) ?? new Set()).add(block));
  }

  private addInsertions(): void {
    const byLine = new Map<number, { within?: Frame; lines: string[] }>();
    for (const { point, lines } of this.points) {
      const left = point.within
        ? this.blocksIn(point.within).filter((block) => !this.removed.get(point.within!)?.has(block))
        : [];
      const splits = left.some(({ start }) => start < point.line) && left.some(({ start }) => start >= point.line);
      const line =
        !point.within || splits
          ? point.line
          : left.some(({ start }) => start >= point.line)
            ? point.within.start
            : point.within.end;
      const earlier = byLine.get(line)?.lines;
      if (earlier) earlier.push('');
      else byLine.set(line, { within: splits ? point.within : undefined, lines: [] });
      for (const text of indented(lines, point.indent)) byLine.get(line)!.lines.push(text);
    }
    for (const [line, { within, lines }] of byLine) {
      const seam = within && seamOf(within, lines);
      this.splices.push({
        start: line,
        end: line,
        lines: seam ? [...seam.closing, ...(seam.between ?? ['', ...lines, '']), ...seam.reopening] : lines,
        standsAlone: !seam,
      });
    }
  }

  /** Where code may end with no line to close it, a `>` can be its last line, and no empty line of a quote. */
  private isGap(line: string): boolean {
    return this.file.format.writer.around ? isBlank(line) : isBlankInContainer(line);
  }

  /** A new block gets the blank lines that it lacks; a removed one takes a spare blank line along. */
  private withBlankLines(): Splice[] {
    const { file } = this;
    const sorted = this.splices
      .map((splice) => (splice.standsAlone && file.format.writer.inList?.(file, splice)) || splice)
      .sort((a, b) => a.start - b.start || a.end - b.end);
    const result: Splice[] = [];
    let above: string | undefined;
    let done = 0;
    for (const [i, splice] of sorted.entries()) {
      let [start, end, lines] = [Math.max(splice.start, done), Math.max(splice.end, done), splice.lines];
      if (start > done) above = this.lines[start - 1];
      const [blankAbove, isLast] = [this.isGap(above ?? ''), end === this.lines.length];
      const isTouched = sorted[i + 1]?.start === end && sorted[i + 1].standsAlone;
      if (splice.standsAlone && lines.length > 0)
        lines = [
          ...(blankAbove ? [] : ['']),
          ...lines,
          ...(isLast || isTouched || this.isGap(this.lines[end]) ? [] : ['']),
        ];
      else if (splice.standsAlone && blankAbove && !isLast && this.isGap(this.lines[end])) end++;
      else if (splice.standsAlone && blankAbove && isLast && start > done) above = this.lines[--start - 1];
      result.push({ start, end, lines });
      [above, done] = [lines.at(-1) ?? above, end];
    }
    return result;
  }
}

function fileOfEdit(edit: Edit): GuideFile | undefined {
  if (edit.kind === 'asset') return undefined;
  if (edit.kind === 'span') return edit.file;
  return edit.kind === 'insert' ? edit.point.file : ('unit' in edit ? edit.unit.block : edit.block).frame.file;
}

/** The guide's files with the edits spliced in. A file with none is given back as it is. */
export function applyEdits(guide: Guide, edits: readonly Edit[]): GuideFile[] {
  const blocks = blocksByFrame(guide);
  return guide.files.map((file) => {
    const own = edits.filter((edit) => fileOfEdit(edit) === file);
    return own.length === 0 ? file : new FileEditor(file, (frame) => blocks.get(frame) ?? []).apply(own);
  });
}
