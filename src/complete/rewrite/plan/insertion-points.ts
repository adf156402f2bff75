import type { InsertionPoint } from '../../../editing/edit.js';
import type { SectionStyle } from '../../../editing/spelling.js';
import { bulletOf } from '../../../formats/lists.js';
import { isBlankInContainer, opensComment } from '../../../formats/outline.js';
import { headingStart } from '../../../guide/labels.js';
import type { GuideFile, Range } from '../../../model/format.js';
import type { Block, Guide } from '../../../model/guide.js';
import { BlockPoints, itemAround } from '../sections/block-points.js';
import { leaning, paragraphsIn, remarksAmong } from '../sections/paragraphs.js';

/** Where a new step goes, and how it is set off if it is an item of a list or shares a heading. */
export interface StepPlace {
  readonly point: InsertionPoint;
  readonly item?: { readonly bullet: string; readonly indent: string; readonly attaches?: boolean };
}

function gapAt(file: GuideFile, line: number): InsertionPoint {
  return { file, line, indent: '' };
}

/** The places in a guide where blocks and sections can be put. */
export class InsertionPoints extends BlockPoints {
  constructor(
    guide: Guide,
    private readonly style: SectionStyle,
  ) {
    super(guide);
  }

  /**
   * Where the section ends whose last block this is: at the next heading that is no sub-heading, or
   * else after the list item, quote or admonition that holds the block.
   */
  sectionEnd(block: Block): InsertionPoint {
    const { file, margin } = block.frame;
    const { headings, next } = this.beside(block, 1);
    const heading = headings.find(({ level }) => level <= this.style.headingLevel) ?? (next && headings[0]);
    // What follows a list of steps is no part of its last item.
    const first = this.stepFrom(block, -1).at(-1)!;
    const item = this.attachingItem(block);
    if (item && (this.sharesHeading(first, -1) || this.sharesHeading(block, 1))) return gapAt(file, item.end);
    if ((!next || headings.length > 0) && this.sharesHeading(first, -1) && this.bulletFor(first, block))
      return margin === '' ? this.afterRemarks(block, { ...this.after(block), indent: '' }) : this.containerEnd(block);
    if (heading) return gapAt(file, headingStart(heading));
    if (!next && (headings.length > 0 || this.style.hasAfterwords)) return gapAt(file, file.lines.length);
    const point = { ...this.after(block), indent: '' };
    if (point.within) return point;
    return margin === '' ? this.afterRemarks(block, point) : this.containerEnd(block);
  }

  /**
   * Where the section starts whose first block this is. A title and its introduction are no part of
   * it. Given its last block too, nor is a heading that it shares with the next step.
   */
  sectionStart(block: Block, last?: Block): InsertionPoint {
    const { file, margin, start } = block.frame;
    const { headings, next: previous } = this.beside(block, -1);
    const own =
      headings.find(({ level }) => level === this.style.headingLevel) ??
      headings.findLast(({ level }) => level > this.style.headingLevel);
    const following = last && this.beside(last, 1);
    if (previous && headings.length === 0) return this.sectionEnd(previous);
    if (following?.next && following.headings.length === 0) {
      const item =
        this.attachingItem(block, -1)?.start ??
        (margin === '' ? -1 : file.lines.findLastIndex((line, at) => at <= start && /^\S/.test(line)));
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
    return own ? gapAt(file, headingStart(own)) : { ...this.before(block), indent: '' };
  }

  /** Whether a heading of the steps' own level, or a higher one, stands between the block and the one before it. */
  opensSection(block: Block): boolean {
    return this.beside(block, -1).headings.some(({ level }) => level <= this.style.headingLevel);
  }

  /** The place for a step ahead of the guide's first, which has these first and last blocks. */
  placeForFirst(first: Block, last: Block): StepPlace {
    const item = this.itemLike(first, last);
    const hasHeading = this.beside(first, -1).headings.some(({ level }) => level >= this.style.headingLevel);
    const start = this.attachingItem(first, -1)?.start ?? itemAround(first);
    if (item && start !== undefined) return { point: gapAt(first.frame.file, start), item };
    return { point: this.sectionStart(first, item || !hasHeading ? last : undefined), item };
  }

  placeAfter(first: Block, last: Block): StepPlace {
    const item = this.itemLike(first, last);
    if (item?.attaches) return { point: gapAt(last.frame.file, this.attachingItem(last)!.end), item };
    return { point: item?.indent ? this.containerEnd(last) : this.sectionEnd(last), item };
  }

  get end(): InsertionPoint {
    const file = this.guide.files.at(-1)!;
    return gapAt(file, file.lines.length);
  }

  /** Whether another step stands on that side of the block, with no heading in between. */
  private sharesHeading(block: Block, direction: 1 | -1): boolean {
    const { headings, next } = this.beside(block, direction);
    return next !== undefined && headings.length === 0;
  }

  /** The list item that a block is attached to, unless the next block on that side is in it too. */
  private attachingItem(block: Block, direction: 1 | -1 = 1): (Range & { readonly bullet: string }) | undefined {
    const { file, start } = block.frame;
    const itemAt = (line: number): ReturnType<typeof this.attachingItem> => file.format.reader.itemAround?.(file, line);
    // A comment right below an item is the item's, though nothing attaches it.
    const item = itemAt(start) ?? (opensComment(file, file.lines[start]) ? itemAt(start - 1) : undefined);
    const other = this.beside(block, direction).next?.frame.start ?? -1;
    if (!item || (item.start <= other && other < item.end)) return undefined;
    return { ...item, end: Math.max(item.end, block.frame.end) };
  }

  /** The bullet of the list item that a step is. Some numbered lists leave their blocks at the margin. */
  private bulletFor(first: Block, last: Block): StepPlace['item'] {
    const attaching = this.attachingItem(last);
    if (attaching) return { bullet: attaching.bullet, indent: '', attaches: true };
    const own = bulletOf(last.frame.file.lines[itemAround(last) ?? -1]);
    if (own) return { bullet: own.text, indent: ' '.repeat(own.text.length) };
    const bullet = bulletOf(this.proseBefore(first).findLast(({ text }) => bulletOf(text)?.number)?.text);
    return bullet && { bullet: bullet.text, indent: '' };
  }

  /** How a step beside this one is set off, where a heading would cut a list or take the next step under it. */
  private itemLike(first: Block, last: Block): StepPlace['item'] {
    const { headings, next: previous } = this.beside(first, -1);
    const isOnlyStep =
      !previous && !this.beside(last, 1).next && headings.every(({ level }) => level < this.style.headingLevel);
    const isFollowed = this.sharesHeading(last, 1);
    if (!isOnlyStep && !isFollowed && !this.sharesHeading(first, -1)) return undefined;
    const hasHeadings = this.guide.elements.some(
      (element) =>
        element.kind === 'heading' &&
        element.level >= this.style.headingLevel &&
        element.file === first.frame.file &&
        element.start < first.start,
    );
    return this.bulletFor(first, last) ?? (isFollowed && hasHeadings ? { bullet: '', indent: '' } : undefined);
  }

  /** The end of the list item, quote or admonition that holds the block. */
  private containerEnd(block: Block): InsertionPoint {
    const { file, margin } = block.frame;
    const [point, { next }] = [{ ...this.after(block), indent: '' }, this.beside(block, 1)];
    if (point.within) return point;
    const continues = (line: string): boolean => /^\s/.test(line) || (margin.startsWith('>') && line.startsWith('>'));
    let end = point.line;
    for (let at = end; at < file.lines.length && (file.lines[at] === '' || continues(file.lines[at])); at++) {
      if (at === next?.frame.start) return point;
      if (!isBlankInContainer(file.lines[at])) end = at + 1;
    }
    return gapAt(file, end);
  }

  /** Takes in the remarks that follow a step's last block, where it shares its heading with other steps. */
  private afterRemarks(block: Block, point: InsertionPoint): InsertionPoint {
    const [own, below] = [this.stepFrom(block, -1), this.beside(block, 1)];
    const next = below.headings.length > 0 ? undefined : below.next;
    const above = this.beside(own.at(-1)!, -1);
    if (!next && (!above.next || above.headings.length > 0)) return point;
    const prose = paragraphsIn(
      point.file,
      point.line,
      next ? this.before(next).line : below.headings[0] ? headingStart(below.headings[0]) : point.file.lines.length,
    );
    const following = next ? this.stepFrom(next, 1) : [];
    const isUsual = next ? this.style.hasAfterwords : this.sectionEnd(above.next!).line > this.after(above.next!).line;
    const count = remarksAmong(prose, own, following, isUsual);
    return count > 0 ? gapAt(point.file, prose[count - 1].end) : point;
  }
}
