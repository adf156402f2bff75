import type { GuideFile, LineWarning, Outline, Range } from '../../model/format.js';
import { placeIn } from '../../model/guide.js';
import { memoized } from '../../model/memo.js';
import { Problem } from '../../model/problem.js';
import { frontMatterEnd } from '../outline.js';
import { plainText } from './inline.js';
import { type Lists, OpenList } from './list-items.js';
import { listingText } from './listing-text.js';
import { Listings } from './listings.js';
import { type Container, type Metadata, readMetadata } from './metadata.js';
import { PageAttributes } from './page-attributes.js';
import {
  ATTRIBUTE_ENTRY,
  ATTRIBUTE_LIST,
  CONDITIONAL,
  CONTINUATION,
  delimiterOf,
  DIRECTIVE,
  HEADING,
  INCLUDE,
  LINE_COMMENT,
  LIST_ITEM,
  NO_DELIMITER,
  TERM,
  TITLE,
  trimmed,
  UNDERLINES,
} from './syntax.js';

export interface Blocks extends Lists {
  readonly outline: Outline;
  /** Comment blocks, in which not even the preprocessor reads. */
  readonly comments: readonly Range[];
}

const ONE_LINE_BLOCK = /^(?:(?:image|video|audio|toc)::\S*.*\[.*\]|'{3,}|<{3,}|([-*_])( *)\1\2\1)$/;
const CODE_STYLES = /^(source|listing|literal)$/;
const RAW_STYLES = /^(comment|pass|verse|stem|latexmath|asciimath)$/;
const HIDDEN = /^(?:\/\/\s*)?repo-builder(?::\s*hidden)?$/;
/** A line of a table on which a cell starts. The group is that cell's own text. */
const CELL = /(?<!\\)\|((?:\\\||[^|])*)$/;
const MOST_NESTING = 100;

function isBreak(line: string): boolean {
  return line === '' || line === CONTINUATION;
}

/** Finds blocks as Asciidoctor does: a block ends at the first line that equals its delimiter, whatever is inside. */
class BlockReader {
  readonly outline: Outline = [];
  readonly comments: Range[] = [];
  readonly lists: Lists = { attached: [], items: [] };
  private readonly lines: readonly string[];
  private readonly attributes = new PageAttributes();
  private readonly listings: Listings;
  private openConditions = 0;
  private isInTable = false;
  /** Of a title or attributes that share a line with the start of their cell. */
  private cellWarning?: LineWarning;

  constructor(private readonly file: GuideFile) {
    this.lines = file.lines.map(trimmed);
    this.listings = new Listings(file, this.lines, this.outline);
  }

  read(from: number, to: number, containers: readonly Container[]): void {
    const { lines } = this;
    let above: number[] = [];
    const list = new OpenList(lines, this.lists, containers.length === 0);
    for (let at = from; at < to;) {
      const line = lines[at];
      if (line === '') at++;
      else if (CONDITIONAL.test(line)) this.condition(at++);
      else if (this.startsCell(line)) {
        [at, above] = [this.cell(at, to), []];
        list.interrupt();
      } else if (line === CONTINUATION && list.isOpen) list.attach(++at);
      else if (ATTRIBUTE_LIST.test(line) || TITLE.test(line)) above.push(at++);
      else if (ATTRIBUTE_ENTRY.test(line)) at = this.attributeEntry(at, to);
      else if (LINE_COMMENT.test(line)) this.outline.push({ kind: 'comment', start: at, end: ++at });
      else if (/^\/{4,}$/.test(line)) at = this.commentBlock(at, to, containers);
      else {
        const [start, role] = [at, list.roleOf(at, above.length > 0)];
        if (role.describesTerm && !role.isItem)
          this.outline.push({ kind: 'paragraph', start, end: (at = this.paragraphEnd(at, to, true)) });
        else at = this.block(at, to, above, containers, role.isInList);
        list.add({ start, end: at }, role, this.outline.at(-1)?.kind === 'paragraph');
        [above, this.cellWarning] = [[], undefined];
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
    this.listings.noteAttribute(this.lines[at]);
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
    this.listings.tabs.endGroup();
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
      if (delimiter[0] === '=' && this.outline.length === count + 1) this.listings.widen({ start, end }, body);
    }
    return end;
  }

  private hasBlockCells({ start, end }: Range): boolean {
    return this.find(start, end, (line) => delimiterOf(line) !== undefined || line.startsWith('[source')) < end;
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
      const endsItem = (next: string): boolean => isInList && (LIST_ITEM.test(next) || delimiterOf(next) !== undefined);
      const end = this.find(at + 1, to, (next) => isBreak(next) || this.startsCell(next) || endsItem(next));
      this.code({ start, end }, { start: at, end }, NO_DELIMITER, metadata, containers);
      return end;
    }
    if (ONE_LINE_BLOCK.test(line) || INCLUDE.test(line)) return at + 1;
    const term = TERM.exec(line)?.[1];
    const isItem = term !== undefined || LIST_ITEM.test(line);
    const end = this.paragraphEnd(at, to, isItem || isInList);
    if (term !== undefined) this.listings.tabs.openAtTerm(containers.at(-1), at, term);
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

  private code(
    range: Range,
    body: Range,
    fence: string,
    own: Metadata,
    containers: readonly Container[],
    isIndented = false,
  ): void {
    const { isInTable, cellWarning } = this;
    const text = listingText(this.file, body, own, { valueOf: this.attributes.at(body.start), isInTable, isIndented });
    const warnings = cellWarning ? [cellWarning, ...text.warnings] : text.warnings;
    this.listings.add({ ...range, body, fence, ...text, warnings }, own, containers);
  }
}

export const readBlocks = memoized((file: GuideFile): Blocks => {
  const reader = new BlockReader(file);
  reader.read(frontMatterEnd(file.lines), file.lines.length, []);
  return { outline: reader.outline, ...reader.lists, comments: reader.comments };
}, new WeakMap());
