import { isBlankInContainer } from '../../formats/outline.js';
import { type Block, type Element, fileOf, type Guide, type GuideFile, type Heading } from '../../model/guide.js';
import type { InsertionPoint } from '../edits/edit.js';

/** What the guide's sections look like. */
export interface SectionStyle {
  readonly headingLevel: number;
  /** Whether its steps go on with prose after their markers. */
  readonly hasAfterwords: boolean;
}

function indentAround({ frame }: Block): string {
  return frame.prefix.includes('>') ? '' : frame.prefix;
}

function gapAt(file: GuideFile, line: number): InsertionPoint {
  return { file, line, indent: '' };
}

/** The places in a guide where blocks and sections can be put. */
export class InsertionPoints {
  private readonly indices: Map<Element, number>;

  constructor(
    private readonly guide: Guide,
    private readonly style: SectionStyle,
  ) {
    this.indices = new Map(guide.elements.map((element, i) => [element, i]));
  }

  before(block: Block): InsertionPoint {
    const { frame } = block;
    const previous = this.neighbour(block, -1);
    if (previous?.kind !== 'heading' && previous?.frame === frame)
      return { file: frame.file, line: block.start, within: frame, indent: indentAround(block) };
    const opensComment = /^\s*<!--\s*$/.test(frame.file.lines[frame.start - 1] ?? '');
    return { file: frame.file, line: frame.start - Number(opensComment), indent: indentAround(block) };
  }

  after(block: Block): InsertionPoint {
    const { frame } = block;
    const next = this.neighbour(block, 1);
    if (next?.kind !== 'heading' && next?.frame === frame)
      return { file: frame.file, line: block.end, within: frame, indent: indentAround(block) };
    const closesAround = /^\s*(-->|:::|<\/Listing>)\s*$/.test(frame.file.lines[frame.end] ?? '');
    return { file: frame.file, line: frame.end + Number(closesAround), indent: indentAround(block) };
  }

  /**
   * Where the section ends whose last block this is: at the next heading that is no sub-heading, or
   * else after the list item, quote or admonition that holds the block.
   */
  sectionEnd(block: Block): InsertionPoint {
    const { file, prefix } = block.frame;
    const { headings, next } = this.beside(block, 1);
    const heading = headings.find(({ level }) => level <= this.style.headingLevel) ?? (next && headings[0]);
    if (heading) return gapAt(file, heading.start);
    if (!next && (headings.length > 0 || this.style.hasAfterwords)) return gapAt(file, file.lines.length);
    const point = { ...this.after(block), indent: '' };
    if (point.within || prefix === '') return point;
    const continues = (line: string): boolean => /^\s/.test(line) || (prefix.startsWith('>') && line.startsWith('>'));
    let end = point.line;
    for (let at = end; at < file.lines.length && (file.lines[at] === '' || continues(file.lines[at])); at++) {
      if (at === next?.frame.start) return point;
      if (!isBlankInContainer(file.lines[at])) end = at + 1;
    }
    return gapAt(file, end);
  }

  /**
   * Where the section starts whose first block this is. A title and its introduction are no part of
   * it. Given its last block too, nor is a heading that it shares with the next step.
   */
  sectionStart(block: Block, last?: Block): InsertionPoint {
    const { file, prefix, start } = block.frame;
    const { headings, next: previous } = this.beside(block, -1);
    const own =
      headings.find(({ level }) => level === this.style.headingLevel) ??
      headings.findLast(({ level }) => level > this.style.headingLevel);
    const following = last && this.beside(last, 1);
    if (headings.length > 0 && following?.next && following.headings.length === 0) {
      const item = prefix === '' ? -1 : file.lines.findLastIndex((line, at) => at <= start && /^\S/.test(line));
      return gapAt(file, Math.max(item, headings[0].end));
    }
    if (previous) return this.sectionEnd(previous);
    return own ? gapAt(file, own.start) : { ...this.before(block), indent: '' };
  }

  get end(): InsertionPoint {
    const file = this.guide.files.at(-1)!;
    return gapAt(file, file.lines.length);
  }

  isNextTo(block: Block, next: Block): boolean {
    return block === next || this.neighbour(block, 1) === next;
  }

  /** The headings up to the neighbouring block of the same file, nearest first, and that block. */
  private beside(block: Block, direction: 1 | -1): { headings: Heading[]; next?: Block } {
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

  private neighbour(element: Element, direction: 1 | -1): Element | undefined {
    return this.guide.elements[this.indices.get(element)! + direction];
  }
}
