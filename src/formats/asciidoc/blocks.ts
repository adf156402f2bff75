import type { Code, GuideFile, LineWarning, Outline, Range, Tab } from '../../model/format.js';
import { attributeOf, placeIn } from '../../model/guide.js';
import { Problem } from '../../model/problem.js';
import { frontMatterEnd } from '../outline.js';
import { plainText } from './inline.js';
import { type ListingText, listingText } from './listing-text.js';
import { type Metadata, readMetadata } from './metadata.js';
import { PageAttributes } from './page-attributes.js';
import {
  ATTRIBUTE_ENTRY,
  ATTRIBUTE_LIST,
  CONDITIONAL,
  CONTINUATION,
  delimiterOf,
  INCLUDE,
  LINE_COMMENT,
  LIST_ITEM,
  NO_DELIMITER,
  TERM,
  TITLE,
  trimmed,
  UNDERLINES,
} from './syntax.js';

/** A delimited block that holds other blocks. Its range has both delimiters. */
interface Container extends Range {
  /** With its title and attributes. */
  readonly extent: Range;
  readonly metadata: Metadata;
  /** The tab that is open, in a `[tabs]` block. */
  tab?: Tab;
  /** The language of the first listing that its title names. */
  namedLanguage?: string;
}

export interface Listing extends Code, Pick<ListingText, 'subs' | 'indent'> {
  readonly metadata: Metadata;
  /** The outermost first. */
  readonly containers: readonly Container[];
}

interface Item {
  readonly start: number;
  end: number;
  readonly bullet: string;
}

export interface Blocks {
  readonly outline: Outline;
  /** The blocks that a `+` ties to a list item, without that line. */
  readonly attached: readonly Range[];
  /** The items of the outermost lists, with all that is attached to them or nested in them. */
  readonly items: readonly Item[];
  /** Comment blocks, in which not even the preprocessor reads. */
  readonly comments: readonly Range[];
}

const HEADING = /^(={1,6}|#{1,6})[ \t]+(\S.*)$/s;
const ONE_LINE_BLOCK = /^(?:(?:image|video|audio|toc)::\S*.*\[.*\]|'{3,}|<{3,}|([-*_])( *)\1\2\1)$/;
const CODE_STYLES = /^(source|listing|literal)$/;
const RAW_STYLES = /^(comment|pass|verse|stem|latexmath|asciimath)$/;
const OUR_COMMENT = /^\/\/\s*(?:repo-builder:|GIT\s?:)/i;
const DIRECTIVE = /^\/\/\s*repo-builder:/;
const HIDDEN = /^(?:\/\/\s*)?repo-builder(?::\s*hidden)?$/;
const BULLET = /^(?:-|\*+|\.+|\d+\.)[ \t]+/;
/** A line of a table on which a cell starts. The group is that cell's own text. */
const CELL = /(?<!\\)\|((?:\\\||[^|])*)$/;
const MOST_NESTING = 100;

function isEmpty(line: string): boolean {
  return line === '';
}

function isBreak(line: string): boolean {
  return line === '' || line === CONTINUATION;
}

function kindOfBullet(bullet: string): string {
  return bullet.replace(/\d+/, '1').trim();
}

/** Finds blocks as Asciidoctor does: a block ends at the first line that equals its delimiter, whatever is inside. */
class BlockReader {
  readonly outline: Outline = [];
  readonly attached: Range[] = [];
  readonly comments: Range[] = [];
  readonly items: Item[] = [];
  private readonly lines: readonly string[];
  private readonly attributes = new PageAttributes();
  private sourceLanguage = '';
  private openConditions = 0;
  private isInTable = false;
  /** Of a title or attributes that share a line with the start of their cell. */
  private cellWarning?: LineWarning;
  /** The lines of the last listing with the role `primary`, and of those with `secondary` after it. */
  private roleTabs?: { start: number; end: number };

  constructor(private readonly file: GuideFile) {
    this.lines = file.lines.map(trimmed);
  }

  read(from: number, to: number, containers: readonly Container[]): void {
    const { lines } = this;
    let above: number[] = [];
    let attachedAt: number | undefined;
    // The end of the last item of an open list, or of the last block in that item.
    let listEnd: number | undefined;
    let item: Item | undefined;
    for (let at = from; at < to;) {
      const line = lines[at];
      if (line === '') at++;
      else if (CONDITIONAL.test(line)) this.condition(at++);
      else if (this.startsCell(line)) [at, above, attachedAt, listEnd] = [this.cell(at, to), [], undefined, undefined];
      else if (line === CONTINUATION && listEnd !== undefined) attachedAt = ++at;
      else if (ATTRIBUTE_LIST.test(line) || TITLE.test(line)) above.push(at++);
      else if (ATTRIBUTE_ENTRY.test(line)) at = this.attributeEntry(at, to);
      else if (LINE_COMMENT.test(line)) this.outline.push({ kind: 'comment', start: at, end: ++at });
      else if (/^\/{4,}$/.test(line)) at = this.commentBlock(at, to, containers);
      else {
        const isAttached = attachedAt !== undefined && lines[attachedAt] !== '';
        const isItem = LIST_ITEM.test(line) || TERM.test(line);
        const isPlain: boolean = listEnd !== undefined && delimiterOf(line) === undefined;
        // A term with no text of its own takes the next paragraph.
        const describesTerm = isPlain && !isAttached && above.length === 0 && /(::|;;)$/.test(lines[listEnd! - 1]);
        const goesOn = isPlain && (isItem || /^[ \t]/.test(line) || this.find(listEnd!, at, isEmpty) === at);
        const start = at;
        if (describesTerm && !isItem && !HEADING.test(line))
          this.outline.push({ kind: 'paragraph', start: at, end: (at = this.paragraphEnd(at, to, true)) });
        else at = this.block(at, to, above, containers, isAttached || goesOn);
        if (isAttached) this.attached.push({ start: attachedAt!, end: at });
        const startsList = isItem && this.outline.at(-1)?.kind === 'paragraph';
        const bullet = startsList && !isAttached && containers.length === 0 ? BULLET.exec(line)?.[0] : undefined;
        if (!isAttached && !goesOn) item = undefined;
        if (bullet && (!item || kindOfBullet(item.bullet) === kindOfBullet(bullet)))
          this.items.push((item = { start, end: at, bullet }));
        else if (item) item.end = at;
        listEnd = startsList || isAttached || goesOn || (describesTerm && !HEADING.test(line)) ? at : undefined;
        [above, attachedAt, this.cellWarning] = [[], undefined, undefined];
      }
    }
  }

  private find(from: number, to: number, test: (line: string) => boolean): number {
    let at = from;
    while (at < to && !test(this.lines[at])) at++;
    return at;
  }

  private fault(line: number, message: string, hint: string): never {
    throw new Problem(message, { place: placeIn(this.file, line), hint });
  }

  private closingOf(at: number, to: number, delimiter: string): number {
    const closing = this.find(at + 1, to, (line) => line === delimiter);
    if (closing < to) return closing;
    const hint =
      to < this.lines.length
        ? `Line ${to + 1} ends the block around it. Close this one before that, or make the outer delimiters longer.`
        : `End it with ${delimiter} on a line of its own, exactly as long as this one.`;
    return this.fault(at, `this ${delimiter[0] === '/' ? 'comment' : 'block'} is never closed`, hint);
  }

  private condition(at: number): void {
    const [, keyword, , text] = CONDITIONAL.exec(this.lines[at])!;
    if (keyword === 'endif') this.openConditions = Math.max(this.openConditions - 1, 0);
    else if (keyword === 'ifeval' || text === '') this.openConditions++;
    else if (ATTRIBUTE_ENTRY.test(text)) this.attributes.add(text, at, false);
  }

  private startsCell(line: string): boolean {
    return this.isInTable && CELL.test(line) && !LINE_COMMENT.test(line);
  }

  /** Reads the line on which a cell starts, and gives the end of the text that starts there. */
  private cell(at: number, to: number): number {
    const text = CELL.exec(this.lines[at])![1].trim();
    const isMetadata = TITLE.test(text) || ATTRIBUTE_LIST.test(text);
    const message = 'a title or attributes on the line that starts a cell are not read';
    this.cellWarning = isMetadata
      ? { line: at, message, hint: 'Move them to the next line.', hidesName: true }
      : undefined;
    const end = text === '' || isMetadata ? at + 1 : this.paragraphEnd(at, to, false);
    this.outline.push({ kind: 'paragraph', start: at, end });
    return end;
  }

  private attributeEntry(at: number, to: number): number {
    this.sourceLanguage = /^:source-language:\s+(\S+)/.exec(this.lines[at])?.[1].toLowerCase() ?? this.sourceLanguage;
    this.attributes.add(this.lines[at], at, this.openConditions === 0);
    return Math.min(this.find(at, to, (line) => !/ [\\+]$/.test(line)) + 1, to);
  }

  private commentBlock(at: number, to: number, containers: readonly Container[]): number {
    const closing = this.closingOf(at, to, this.lines[at]);
    const first = this.find(at + 1, closing, (line) => line !== '');
    const range = { start: at, end: closing + 1 };
    const isLabelled = HIDDEN.test(this.lines[first]);
    if (isLabelled || (DIRECTIVE.test(this.lines[at - 1] ?? '') && HIDDEN.test(this.lines[at - 1]))) {
      const container = {
        ...range,
        extent: { ...range, start: isLabelled ? at : at - 1 },
        metadata: readMetadata(this.file, [], this.attributes.at(at)),
      };
      this.read(isLabelled ? first + 1 : first, closing, [...containers, container]);
      return range.end;
    }
    if (this.lines[first].startsWith('repo-builder:'))
      this.fault(first, 'attributes are not read in a comment block', 'Write them on one line, after //.');
    this.comments.push(range);
    if (/^GIT\s?:/i.test(this.lines[first])) this.outline.push({ kind: 'comment', start: first, end: closing });
    else this.outline.push({ kind: 'comment', ...range });
    return range.end;
  }

  private heading(at: number, to: number, above: readonly number[]): number | undefined {
    const [line, next] = [this.lines[at], at + 1 < to ? this.lines[at + 1] : ''];
    const marked = HEADING.exec(line);
    const isUnderlined =
      /^([=\-~^+])\1*$/.test(next) &&
      Math.abs([...line].length - next.length) < 2 &&
      /^(?!\.).*[\p{L}\p{N}]/u.test(line);
    if (!marked && !isUnderlined) return undefined;
    const title = marked?.[2].endsWith(` ${marked[1]}`) ? marked[2].slice(0, -marked[1].length) : (marked?.[2] ?? line);
    const end = at + (marked ? 1 : 2);
    // Its anchor and roles go where it goes.
    let start = at;
    while (above.includes(start - 1)) start--;
    this.outline.push({
      ...{ kind: 'heading', file: this.file, start, end, place: placeIn(this.file, at), isUnderlined: !marked },
      level: marked ? marked[1].length : UNDERLINES.indexOf(next[0]) + 1,
      text: plainText(title, this.attributes.at(at)),
    });
    this.roleTabs = undefined;
    return end;
  }

  /** Reads the block that starts at a line, and gives its end. `above` has its title and attribute lists. */
  private block(at: number, to: number, above: number[], containers: readonly Container[], isInList: boolean): number {
    const line = this.lines[at];
    if (INCLUDE.test(line) && above.length === 0) return at + 1;
    const metadata = readMetadata(this.file, above, this.attributes.at(at));
    const { style } = metadata;
    const mayBeHeading =
      (containers.every(({ start }) => this.lines[start][0] === '/') && !isInList) || /^(discrete|float)$/.test(style);
    const headingEnd = mayBeHeading ? this.heading(at, to, above) : undefined;
    if (headingEnd !== undefined) return headingEnd;
    const start = above[0] ?? at;
    const delimiter = delimiterOf(line);
    if (delimiter === undefined) return this.paragraph(start, at, to, metadata, containers, isInList);

    const closing = this.closingOf(at, to, delimiter);
    const [body, end] = [{ start: at + 1, end: closing }, closing + 1];
    const isOpen = delimiter === '--';
    if (isOpen ? CODE_STYLES.test(style) : /^[-.`]/.test(delimiter)) {
      const language = delimiter === '```' ? /^```\s*([^\s,]*)/.exec(line)![1].toLowerCase() : metadata.language;
      this.code({ start, end }, body, delimiter, { ...metadata, language }, containers);
    } else if ((isOpen || delimiter[0] === '_') && RAW_STYLES.test(style)) {
      if (style === 'comment') this.comments.push({ start, end });
    } else if (/^[-=*_]/.test(delimiter) || (delimiter[0] === '|' && this.hasBlockCells(body))) {
      if (containers.length > MOST_NESTING) this.fault(at, 'blocks are nested too deeply here', 'Close some of them.');
      const count = this.outline.length;
      const { isInTable } = this;
      this.isInTable ||= delimiter[0] === '|';
      this.read(body.start, body.end, [...containers, { start: at, end, extent: { start, end }, metadata }]);
      this.isInTable = isInTable;
      if (delimiter[0] === '=' && this.outline.length === count + 1) this.widen({ start, end }, body);
    }
    return end;
  }

  private hasBlockCells({ start, end }: Range): boolean {
    return this.find(start, end, (line) => delimiterOf(line) !== undefined || line.startsWith('[source')) < end;
  }

  /** An example block that holds just one listing is part of that listing's frame. */
  private widen(range: Range, body: Range): void {
    const only = this.outline.at(-1) as Listing;
    const isGap = (from: number, to: number): boolean => this.find(from, to, (line) => line !== '') === to;
    if (only.kind !== 'code' || !isGap(body.start, only.start) || !isGap(only.end, body.end)) return;
    if (/^[A-Z]+$/.test(only.containers.at(-1)!.metadata.style)) return;
    this.outline.pop();
    const isOutermost = only.enclosure === only.containers.at(-1)!.extent;
    this.push({ ...only, ...range, enclosure: isOutermost ? undefined : only.enclosure });
  }

  private paragraphEnd(at: number, to: number, isInList: boolean): number {
    const startsBlock = (next: string): boolean =>
      isBreak(next) ||
      this.startsCell(next) ||
      [ATTRIBUTE_LIST, INCLUDE, CONDITIONAL].some((pattern) => pattern.test(next)) ||
      delimiterOf(next) !== undefined ||
      (isInList && (LIST_ITEM.test(next) || TERM.test(next)));
    return this.find(at + 1, to, startsBlock);
  }

  private paragraph(
    start: number,
    at: number,
    to: number,
    metadata: Metadata,
    containers: readonly Container[],
    isInList: boolean,
  ): number {
    const { lines } = this;
    const line = lines[at];
    if (CODE_STYLES.test(metadata.style)) {
      const end = this.find(
        at + 1,
        to,
        (next) =>
          isBreak(next) ||
          this.startsCell(next) ||
          (isInList && (LIST_ITEM.test(next) || delimiterOf(next) !== undefined)),
      );
      this.code({ start, end }, { start: at, end }, NO_DELIMITER, metadata, containers);
      return end;
    }
    if (ONE_LINE_BLOCK.test(line) || INCLUDE.test(line)) return at + 1;
    const term = TERM.exec(line)?.[1];
    const isItem = term !== undefined || LIST_ITEM.test(line);
    const end = this.paragraphEnd(at, to, isItem || isInList);
    const parent = containers.at(-1);
    if (term !== undefined && parent?.metadata.style === 'tabs') parent.tab = { group: parent, index: at, label: term };
    if (
      /^[ \t]/.test(line) &&
      !isItem &&
      !RAW_STYLES.test(metadata.style) &&
      !/^([A-Z]+|normal|quote|example|sidebar)$/.test(metadata.style)
    ) {
      this.code({ start, end }, { start: at, end }, NO_DELIMITER, metadata, containers, true);
    } else if (isItem || !RAW_STYLES.test(metadata.style)) this.outline.push({ kind: 'paragraph', start: at, end });
    return end;
  }

  /** The listing's own metadata, with the roles of the blocks around it and the title of an example block. */
  private inherited(own: Metadata, containers: readonly Container[]): Metadata {
    const language = own.language || (own.style === 'source' ? this.sourceLanguage : '');
    const roles = [...own.roles, ...containers.flatMap(({ metadata }) => metadata.roles)];
    const parent = containers.at(-1);
    const isExample = parent !== undefined && this.lines[parent.start][0] === '=';
    const takesTitle =
      isExample &&
      !attributeOf(own.attributes, 'title') &&
      !/^[A-Z]+$/.test(parent.metadata.style) &&
      (parent.namedLanguage === undefined || (language !== '' && parent.namedLanguage === language));
    if (takesTitle) parent.namedLanguage = language;
    const attributes = takesTitle ? [...own.attributes, ...parent.metadata.attributes] : own.attributes;
    return { ...own, language, roles, attributes };
  }

  private tabOf({ roles, attributes }: Metadata, range: Range, containers: readonly Container[]): Tab | undefined {
    const isPrimary = attributeOf(roles, 'primary');
    if (!isPrimary && !attributeOf(roles, 'secondary')) return containers.findLast(({ tab }) => tab)?.tab;
    const label = attributeOf(attributes, 'title')?.value ?? '';
    // Several listings in one block with the role are one tab.
    const around = containers.findLast(({ metadata }) =>
      metadata.roles.some(({ key }) => /^(prim|second)ary$/.test(key)),
    );
    if (around?.tab) return around.tab;
    const { start, end } = around?.extent ?? range;
    this.roleTabs = Object.assign((!isPrimary && this.roleTabs) || { start }, { end });
    const tab = { group: this.roleTabs, index: start, label, isExclusive: true };
    if (around) around.tab = tab;
    return tab;
  }

  private code(
    range: Range,
    body: Range,
    fence: string,
    own: Metadata,
    containers: readonly Container[],
    isIndented = false,
  ): void {
    const metadata = this.inherited(own, containers);
    const { isInTable, cellWarning } = this;
    const text = listingText(this.file, body, own, { valueOf: this.attributes.at(body.start), isInTable, isIndented });
    const warnings = cellWarning ? [cellWarning, ...text.warnings] : text.warnings;
    const tab = this.tabOf(metadata, range, containers);
    const outermost = containers[0]?.extent;
    const isInRoleTabs = tab?.isExclusive && !(outermost && outermost.start < this.roleTabs!.start);
    const enclosure = isInRoleTabs ? this.roleTabs : outermost;
    this.push({
      ...{ kind: 'code', ...range, body, fence, infoStart: 0, infoEnd: 0, margin: '', ...text, warnings },
      ...{ tab, enclosure, metadata, containers },
    });
  }

  /** Comments among a listing's opening lines become part of it. */
  private push(listing: Listing): void {
    let { directive } = listing;
    while ((this.outline.at(-1)?.start ?? -1) > listing.start) {
      const { kind, start } = this.outline.pop()!;
      if (kind === 'comment' && !OUR_COMMENT.test(this.lines[start])) continue;
      if (directive !== undefined || !DIRECTIVE.test(this.lines[start]))
        this.fault(start, 'this stands between a block and its title or attributes', 'Move it above them.');
      directive = start;
    }
    this.outline.push({ ...listing, directive });
  }
}

const known = new WeakMap<GuideFile, Blocks>();

export function readBlocks(file: GuideFile): Blocks {
  if (!known.has(file)) {
    const reader = new BlockReader(file);
    reader.read(frontMatterEnd(file.lines), file.lines.length, []);
    const { outline, attached, items, comments } = reader;
    known.set(file, { outline, attached, items, comments });
  }
  return known.get(file)!;
}
