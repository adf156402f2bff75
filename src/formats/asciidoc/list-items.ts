import type { Range } from '../../model/format.js';
import { delimiterOf, HEADING, LIST_ITEM, TERM } from './syntax.js';

interface Item {
  readonly start: number;
  end: number;
  readonly bullet: string;
}

export interface Lists {
  /** The blocks that a `+` ties to a list item, without that line. */
  readonly attached: Range[];
  /** The items of the outermost lists, with all that is attached to them or nested in them. */
  readonly items: Item[];
}

/** What a block is to the list above it. */
interface Role {
  readonly isItem: boolean;
  readonly isAttached: boolean;
  readonly isInList: boolean;
  /** A term with no text of its own takes the next paragraph. */
  readonly describesTerm: boolean;
}

const BULLET = /^(?:-|\*+|\.+|\d+\.)[ \t]+/;

function kindOfBullet(bullet: string): string {
  return bullet.replace(/\d+/, '1').trim();
}

/** Follows the lists among the blocks of a page or a container, and adds what it finds to `found`. */
export class OpenList {
  private attachedAt?: number;
  /** The end of the last item of an open list, or of the last block in that item. */
  private end?: number;
  private item?: Item;

  constructor(
    private readonly lines: readonly string[],
    private readonly found: Lists,
    private readonly isOutermost: boolean,
  ) {}

  get isOpen(): boolean {
    return this.end !== undefined;
  }

  /** `at` is the line below a `+`. */
  attach(at: number): void {
    this.attachedAt = at;
  }

  interrupt(): void {
    this.attachedAt = this.end = undefined;
  }

  roleOf(at: number, hasMetadata: boolean): Role {
    const { lines, attachedAt, end } = this;
    const line = lines[at];
    const isAttached = attachedAt !== undefined && lines[attachedAt] !== '';
    const isItem = LIST_ITEM.test(line) || TERM.test(line);
    const isPlain = end !== undefined && delimiterOf(line) === undefined;
    const describesTerm =
      isPlain && !isAttached && !hasMetadata && /(::|;;)$/.test(lines[end - 1]) && !HEADING.test(line);
    const goesOn = isPlain && (isItem || /^[ \t]/.test(line) || !lines.slice(end, at).includes(''));
    return { isItem, isAttached, describesTerm, isInList: isAttached || goesOn };
  }

  add({ start, end }: Range, { isItem, isAttached, isInList, describesTerm }: Role, isParagraph: boolean): void {
    if (isAttached) this.found.attached.push({ start: this.attachedAt!, end });
    const startsList = isItem && isParagraph;
    const bullet = startsList && !isAttached && this.isOutermost ? BULLET.exec(this.lines[start])?.[0] : undefined;
    if (!isInList) this.item = undefined;
    if (bullet && (!this.item || kindOfBullet(this.item.bullet) === kindOfBullet(bullet)))
      this.found.items.push((this.item = { start, end, bullet }));
    else if (this.item) this.item.end = end;
    this.end = startsList || isInList || describesTerm ? end : undefined;
    this.attachedAt = undefined;
  }
}
