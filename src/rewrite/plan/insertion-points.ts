import { bulletOf } from '../../formats/lists.js';
import { isBlankInContainer } from '../../formats/outline.js';
import { type Block, type Element, fileOf, type Guide, type GuideFile, type Heading } from '../../model/guide.js';
import { commits, unitsOf } from '../../replay/shell/units.js';
import type { InsertionPoint } from '../edits/edit.js';
import { leadsOn, leaning, looksBack, type Paragraph, paragraphsIn, remarksAmong } from '../sections/paragraphs.js';

/** Where a new step goes, and how it is set off if it is an item of a list. */
export interface StepPlace {
  readonly point: InsertionPoint;
  readonly item?: { readonly bullet: string; readonly indent: string };
}

/** What the guide's sections look like. */
export interface SectionStyle {
  readonly headingLevel: number;
  /** Whether its steps go on with prose after their markers. */
  readonly hasAfterwords: boolean;
}

function indentAround({ frame }: Block): string {
  return frame.prefix.includes('>') ? '' : frame.prefix;
}

function endsStep(block: Block): boolean {
  return block.kind === 'command' && unitsOf(block).some(commits);
}

/** The first line of the outermost list item that holds the block. */
function itemAround({ frame: { file, prefix, start } }: Block): number | undefined {
  const at = prefix === '' ? -1 : file.lines.findLastIndex((line, i) => i <= start && /^\S/.test(line));
  return bulletOf(file.lines[at]) ? at : undefined;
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
    if (point.within) return point;
    return prefix === '' ? this.afterRemarks(block, point) : this.containerEnd(block);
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
    if (previous && headings.length === 0) return this.sectionEnd(previous);
    if (following?.next && following.headings.length === 0) {
      const item = prefix === '' ? -1 : file.lines.findLastIndex((line, at) => at <= start && /^\S/.test(line));
      if (item >= (headings[0]?.end ?? 0)) return gapAt(file, item);
      // It has as long a lead-in as the next step, and more only where that speaks of its code.
      const [prose, end] = [this.proseBefore(block), this.sectionEnd(last!).line];
      const usual = this.proseBefore(following.next).filter((paragraph) => paragraph.start >= end).length;
      const first = prose.find(
        (paragraph, i) =>
          i >= prose.length - Math.max(usual, own ? 1 : 0) ||
          leaning(paragraph, this.stepFrom(block, 1), this.stepFrom(following.next!, 1)) > 0,
      );
      return first ? gapAt(file, first.start) : { ...this.before(block), indent: '' };
    }
    if (previous) return this.sectionEnd(previous);
    return own ? gapAt(file, own.start) : { ...this.before(block), indent: '' };
  }

  /** The place for a step ahead of the guide's first, which has these first and last blocks. */
  placeForFirst(first: Block, last: Block): StepPlace {
    const item = this.itemLike(first, last);
    const hasHeading = this.beside(first, -1).headings.some(({ level }) => level >= this.style.headingLevel);
    if (item && itemAround(first) !== undefined) return { point: gapAt(first.frame.file, itemAround(first)!), item };
    return { point: this.sectionStart(first, item || !hasHeading ? last : undefined), item };
  }

  placeAfter(first: Block, last: Block): StepPlace {
    const item = this.itemLike(first, last);
    return { point: item?.indent ? this.containerEnd(last) : this.sectionEnd(last), item };
  }

  /** The start of the paragraph that introduces a block. */
  leadInStart(block: Block): InsertionPoint {
    const last = this.proseBefore(block).at(-1);
    const isRemark = last && looksBack(last) && /\babove\b/i.test(last.text);
    const isOutside = last && last.start < (itemAround(block) ?? 0);
    return last && !isRemark && !isOutside ? { ...this.before(block), line: last.start } : this.before(block);
  }

  /** The end of a block, and of what is said about it before the next one's lead-in. */
  remarksEnd(block: Block): InsertionPoint {
    const [point, { headings, next }] = [this.after(block), this.beside(block, 1)];
    if (!next || headings.length > 0 || point.within || next.frame.prefix !== block.frame.prefix) return point;
    const prose = paragraphsIn(point.file, point.line, this.before(next).line);
    const count = remarksAmong(prose, [block], endsStep(next) ? [] : [next], false);
    return count > 0 ? { ...point, line: prose[count - 1].end } : point;
  }

  /** Where a block of another step goes that is to come before a step's own. */
  amongFirst(first: Block): InsertionPoint {
    const point = this.leadInStart(first);
    return bulletOf(point.file.lines[point.line]) ? { ...point, indent: '' } : point;
  }

  /** Where one goes that is to come after them: ahead of the commit, and of the words that announce it. */
  amongLast(blocks: readonly Block[]): InsertionPoint {
    const commit = blocks.findLast(endsStep);
    if (!commit) return this.remarksEnd(blocks.at(-1)!);
    const first = blocks.find(({ frame }) => frame === commit.frame)!;
    const last = this.proseBefore(first).at(-1);
    return last && leadsOn(last) ? this.amongFirst(first) : this.before(first);
  }

  get end(): InsertionPoint {
    const file = this.guide.files.at(-1)!;
    return gapAt(file, file.lines.length);
  }

  isNextTo(block: Block, next: Block): boolean {
    return block === next || this.neighbour(block, 1) === next;
  }

  /** The bullet for a step beside this one, where the steps under a heading are the items of a list. */
  private itemLike(first: Block, last: Block): StepPlace['item'] {
    const { file } = first.frame;
    const [above, below] = [this.beside(first, -1), this.beside(last, 1)];
    const isShared = [above, below].some(({ headings, next }) => next && headings.length === 0);
    const head = itemAround(last);
    if (head !== undefined) {
      const { text } = bulletOf(file.lines[head])!;
      const isOnlyStep = !above.next && !below.next && itemAround(first) === head && above.headings.every(({ level }) => level < this.style.headingLevel);
      return isShared || isOnlyStep ? { bullet: text, indent: ' '.repeat(text.length) } : undefined;
    }
    // Some lists leave their blocks at the margin.
    const bullet = isShared ? this.proseBefore(first).map(({ text }) => bulletOf(text)).findLast((found) => found?.number) : undefined;
    return bullet && { bullet: bullet.text, indent: '' };
  }

  /** The end of the list item, quote or admonition that holds the block. */
  private containerEnd(block: Block): InsertionPoint {
    const { file, prefix } = block.frame;
    const [point, { next }] = [{ ...this.after(block), indent: '' }, this.beside(block, 1)];
    if (point.within) return point;
    const continues = (line: string): boolean => /^\s/.test(line) || (prefix.startsWith('>') && line.startsWith('>'));
    let end = point.line;
    for (let at = end; at < file.lines.length && (file.lines[at] === '' || continues(file.lines[at])); at++) {
      if (at === next?.frame.start) return point;
      if (!isBlankInContainer(file.lines[at])) end = at + 1;
    }
    return gapAt(file, end);
  }

  /** Takes in the remarks that follow a step's last block, where it shares its heading with other steps. */
  private afterRemarks(block: Block, point: InsertionPoint): InsertionPoint {
    const [own, { next }] = [this.stepFrom(block, -1), this.beside(block, 1)];
    const above = this.beside(own.at(-1)!, -1);
    if (!next && (!above.next || above.headings.length > 0)) return point;
    const prose = paragraphsIn(point.file, point.line, next ? this.before(next).line : point.file.lines.length);
    const following = next ? this.stepFrom(next, 1) : [];
    const isUsual = next
      ? this.style.hasAfterwords
      : this.sectionEnd(above.next!).line > this.after(above.next!).line;
    const count = remarksAmong(prose, own, following, isUsual);
    return count > 0 ? gapAt(point.file, prose[count - 1].end) : point;
  }

  private proseBefore(block: Block): Paragraph[] {
    const { file } = block.frame;
    const previous = this.neighbour(block, -1);
    const from = !previous || fileOf(previous) !== file ? 0 : previous.kind === 'heading' ? previous.end : this.after(previous).line;
    return paragraphsIn(file, from, this.before(block).line);
  }

  /** The blocks of a step under one heading, from its first onward or from its last backward. */
  private stepFrom(block: Block, direction: 1 | -1): Block[] {
    const blocks = [block];
    for (;;) {
      const { headings, next } = this.beside(blocks.at(-1)!, direction);
      if (!next || headings.length > 0 || endsStep(direction > 0 ? blocks.at(-1)! : next)) return blocks;
      blocks.push(next);
    }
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
