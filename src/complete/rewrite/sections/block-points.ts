import type { InsertionPoint } from '../../../editing/edit.js';
import { bulletOf } from '../../../formats/lists.js';
import { labelsStart } from '../../../guide/labels.js';
import { calloutListEnd } from '../../../guide/site-marks.js';
import type { Heading } from '../../../model/format.js';
import { type Block, type Element, fileOf, type Guide } from '../../../model/guide.js';
import { indentOf } from '../../../text/lines.js';
import { hasCommit } from '../../replay/program.js';
import { leadsOn, looksBack, opensContainer, type Paragraph, paragraphsIn, remarksAmong } from './paragraphs.js';

function indentAround({ frame }: Block): string {
  return frame.margin.includes('>') ? '' : frame.margin;
}

/** Whether something encloses the block that does not enclose its neighbour. */
function isAloneIn({ frame: { file, enclosure } }: Block, neighbour: Element | undefined): boolean {
  if (!enclosure || !neighbour || fileOf(neighbour) !== file) return enclosure !== undefined;
  return neighbour.start < enclosure.start || neighbour.start >= enclosure.end;
}

/** The first line of the outermost list item that holds the block. */
export function itemAround({ frame: { file, margin, start } }: Block): number | undefined {
  const at = margin === '' ? -1 : file.lines.findLastIndex((line, i) => i <= start && /^\S/.test(line));
  return bulletOf(file.lines[at]) ? at : undefined;
}

/** The places around a guide's blocks, and around the prose that belongs to each. */
export class BlockPoints {
  private readonly indices: Map<Element, number>;

  constructor(protected readonly guide: Guide) {
    this.indices = new Map(guide.elements.map((element, i) => [element, i]));
  }

  /** Ahead of a block, of its labels, and of the sentence that names its file. */
  before(block: Block): InsertionPoint {
    const point = this.beforeLabels(block);
    if (block.kind !== 'file' || block.naming.kind !== 'sentence') return point;
    const named = this.proseBefore(block).findLast(({ start }) => start <= block.naming.span.line);
    return named ? { ...point, line: named.start, indent: bulletOf(named.text) ? '' : point.indent } : point;
  }

  rightBefore(block: Block): InsertionPoint {
    const { frame } = block;
    const previous = this.neighbour(block, -1);
    if (previous?.kind !== 'heading' && previous?.frame === frame)
      return { file: frame.file, line: block.start, within: frame, indent: indentAround(block) };
    if (isAloneIn(block, previous))
      return { file: frame.file, line: Math.min(frame.enclosure!.start, frame.start), indent: '' };
    if (frame.leadIn !== undefined) {
      const indent = bulletOf(frame.file.lines[frame.leadIn])?.indent ?? indentOf(frame.file.lines[frame.leadIn]);
      return { file: frame.file, line: frame.leadIn, indent };
    }
    const opensComment = /^\s*<!--\s*$/.test(frame.file.lines[frame.start - 1] ?? '');
    return { file: frame.file, line: frame.start - Number(opensComment), indent: indentAround(block) };
  }

  after(block: Block): InsertionPoint {
    const { frame } = block;
    const next = this.neighbour(block, 1);
    if (next?.kind !== 'heading' && next?.frame === frame)
      return { file: frame.file, line: block.end, within: frame, indent: indentAround(block) };
    const end = isAloneIn(block, next) ? frame.enclosure!.end : frame.end;
    const listEnd = calloutListEnd({ ...block, frame: { ...frame, end } });
    if (listEnd !== undefined && !(next && fileOf(next) === frame.file && next.start < listEnd))
      return { file: frame.file, line: listEnd, indent: indentAround(block) };
    const closesAround = /^\s*(-->|:::|<\/Listing>)\s*$/.test(frame.file.lines[end] ?? '');
    return { file: frame.file, line: end + Number(closesAround), indent: indentAround(block) };
  }

  /** The start of the paragraph that introduces a block. */
  leadInStart(block: Block): InsertionPoint {
    const prose = this.proseBefore(block);
    // The words that lead to a group of tabs stand above the line that opens it.
    const last = prose.findLast(({ text }) => !opensContainer(text)) ?? prose[0];
    const point = this.before(block);
    const isRemark = last && looksBack(last) && /\babove\b/i.test(last.text);
    const isOutside = last && last.start < (itemAround(block) ?? 0);
    return last && !isRemark && !isOutside
      ? { ...this.rightBefore(block), line: Math.min(last.start, point.line) }
      : point;
  }

  /** The end of a block, and of what is said about it before the next one's lead-in. */
  remarksEnd(block: Block): InsertionPoint {
    const [point, { headings, next }] = [this.after(block), this.beside(block, 1)];
    if (!next || headings.length > 0 || point.within || next.frame.margin !== block.frame.margin) return point;
    const prose = paragraphsIn(point.file, point.line, this.before(next).line);
    const count = remarksAmong(prose, [block], hasCommit(next) ? [] : [next], false);
    return count > 0 ? { ...point, line: prose[count - 1].end } : point;
  }

  /** Where a block of another step goes that is to come before a step's own. */
  amongFirst(first: Block): InsertionPoint {
    const point = this.leadInStart(first);
    return bulletOf(point.file.lines[point.line]) ? { ...point, indent: '' } : point;
  }

  /** Where one goes that is to come after them: ahead of the commit, and of the words that announce it. */
  amongLast(blocks: readonly Block[]): InsertionPoint {
    const commit = blocks.findLast(hasCommit);
    if (!commit) return this.remarksEnd(blocks.at(-1)!);
    const first = blocks.find(({ frame }) => frame === commit.frame)!;
    const last = this.proseBefore(first).at(-1);
    return last && leadsOn(last) ? this.amongFirst(first) : this.before(first);
  }

  isNextTo(block: Block, next: Block): boolean {
    return block === next || this.neighbour(block, 1) === next;
  }

  protected proseBefore(block: Block): Paragraph[] {
    const { file } = block.frame;
    const previous = this.neighbour(block, -1);
    const from =
      !previous || fileOf(previous) !== file
        ? 0
        : previous.kind === 'heading'
          ? previous.end
          : this.after(previous).line;
    return paragraphsIn(file, from, this.beforeLabels(block).line);
  }

  /** The blocks of a step under one heading, from its first onward or from its last backward. */
  protected stepFrom(block: Block, direction: 1 | -1): Block[] {
    const blocks = [block];
    for (;;) {
      const { headings, next } = this.beside(blocks.at(-1)!, direction);
      if (!next || headings.length > 0 || hasCommit(direction > 0 ? blocks.at(-1)! : next)) return blocks;
      blocks.push(next);
    }
  }

  /** The headings up to the neighbouring block of the same file, nearest first, and that block. */
  protected beside(block: Block, direction: 1 | -1): { headings: Heading[]; next?: Block } {
    const headings: Heading[] = [];
    for (
      let other = this.neighbour(block, direction);
      other && fileOf(other) === block.frame.file;
      other = this.neighbour(other, direction)
    ) {
      if (other.kind !== 'heading') return { headings, next: other };
      headings.push(other);
    }
    return { headings };
  }

  private beforeLabels(block: Block): InsertionPoint {
    const point = this.rightBefore(block);
    return point.within ? point : { ...point, line: labelsStart(point.file, point.line) };
  }

  private neighbour(element: Element, direction: 1 | -1): Element | undefined {
    return this.guide.elements[this.indices.get(element)! + direction];
  }
}
