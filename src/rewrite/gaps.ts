import { type Block, type Element, fileOf, type Guide } from '../model/guide.js';
import type { Gap } from './edit.js';

function indentAround({ frame }: Block): string {
  return frame.prefix.includes('>') ? '' : frame.prefix;
}

/** The places in a guide where blocks and sections can be put. */
export class Gaps {
  private readonly indices: Map<Element, number>;

  constructor(
    private readonly guide: Guide,
    private readonly headingLevel: number,
  ) {
    this.indices = new Map(guide.elements.map((element, i) => [element, i]));
  }

  before(block: Block): Gap {
    const { frame } = block;
    const previous = this.neighbour(block, -1);
    if (previous?.kind !== 'heading' && previous?.frame === frame)
      return { file: frame.file, line: block.start, within: frame, indent: indentAround(block) };
    const opensComment = /^\s*<!--\s*$/.test(frame.file.lines[frame.start - 1] ?? '');
    return { file: frame.file, line: frame.start - Number(opensComment), indent: indentAround(block) };
  }

  after(block: Block): Gap {
    const { frame } = block;
    const next = this.neighbour(block, 1);
    if (next?.kind !== 'heading' && next?.frame === frame)
      return { file: frame.file, line: block.end, within: frame, indent: indentAround(block) };
    const closesAround = /^\s*(-->|:::|<\/Listing>)\s*$/.test(frame.file.lines[frame.end] ?? '');
    return { file: frame.file, line: frame.end + Number(closesAround), indent: indentAround(block) };
  }

  /** Where the section ends whose last block this is: at the next heading, or else right after it. */
  sectionEnd(block: Block): Gap {
    const next = this.neighbour(block, 1);
    return next?.kind === 'heading' && next.file === block.frame.file
      ? { file: next.file, line: next.start, indent: '' }
      : { ...this.after(block), indent: '' };
  }

  /** Where the section starts whose first block this is. A title and its introduction are no part of it. */
  sectionStart(block: Block): Gap {
    let first: Element = block;
    for (
      let previous = this.neighbour(first, -1);
      previous && fileOf(previous) === block.frame.file;
      previous = this.neighbour(previous, -1)
    ) {
      if (previous.kind !== 'heading') return this.sectionEnd(previous);
      if (previous.level >= this.headingLevel && (first.kind !== 'heading' || first.level > this.headingLevel))
        first = previous;
    }
    return first.kind === 'heading'
      ? { file: first.file, line: first.start, indent: '' }
      : { ...this.before(block), indent: '' };
  }

  get end(): Gap {
    const file = this.guide.files.at(-1)!;
    return { file, line: file.lines.length, indent: '' };
  }

  isNextTo(block: Block, next: Block): boolean {
    return block === next || this.neighbour(block, 1) === next;
  }

  private neighbour(element: Element, direction: 1 | -1): Element | undefined {
    return this.guide.elements[this.indices.get(element)! + direction];
  }
}
