import type { Notice, Place } from './problem.js';

/** Where a block stands among tabs. */
export interface Tab {
  readonly group: object;
  readonly index: number;
  readonly label: string;
  /** Whether it takes the place of the other tabs even where they show other files. */
  readonly isExclusive?: boolean;
}

export type LineWarning = Omit<Notice, 'place'> & {
  readonly line: number;
  /** Whether it may be the reason that the block names no file. */
  readonly hidesName?: boolean;
};

/** An item of a list that explains callouts. */
export interface CalloutItem {
  readonly line: number;
  /** The first line of its list. */
  readonly list: number;
  readonly label: string;
  readonly text: string;
  /** What its callout stands on. */
  readonly target: 'code' | 'empty line' | 'nothing';
}

/** A code block as its format delimits it, before anything is known of its meaning. */
export interface Code extends Range {
  readonly kind: 'code';
  /** The lines of its text. A block that is only indented has no lines around them. */
  readonly body: Range;
  /** The fence's characters or the tag's name; empty where there is none. */
  readonly fence: string;
  /** Where the language and attributes stand in the opening line. */
  readonly infoStart: number;
  readonly infoEnd: number;
  /** What stands before each line of the body, such as a list's indentation. */
  readonly prefix: string;
  /** What stands before its opening line, where its body is indented further than that. */
  readonly margin?: string;
  /** Where a block has no line of its own: the start of the paragraph that announces it. Nothing may part the two. */
  readonly leadIn?: number;
  /** Without the prefix. */
  readonly lines: readonly string[];
  /** Where its text is markup: the lines as they are written. `lines` then has what readers see. */
  readonly source?: readonly string[];
  /** What may be misread, if it is a file. */
  readonly warnings?: readonly LineWarning[];
  /** Where tabs are part of the format's own structure. */
  readonly tab?: Tab;
  /** The line of a directive that stands among its opening lines, and not above them. */
  readonly directive?: number;
  /** The outermost box, comment or group of tabs around it, where only delimiters tell. New blocks stay out of it. */
  readonly enclosure?: Range;
}

/** Running text or a comment, where markers and directives may stand. */
export interface Passage extends Range {
  readonly kind: 'paragraph' | 'comment';
}

/** The block structure of one file, which every format is read into. */
export type Outline = (Code | Passage | Heading)[];

/** What a block says about itself. */
export interface CodeHeader {
  readonly language: string;
  readonly attributes: readonly Attribute[];
  /** How many lines at the top of the body are options, and no part of the text. */
  readonly optionLines: number;
  /** Whether this kind of block has no place for a language, so that the lack of one says nothing. */
  readonly takesNoLanguage?: boolean;
}

export interface SpanEdit {
  readonly span: Span;
  /** It may hold "\n", and so add lines. */
  readonly text: string;
}

/** A line of an edited file. */
export interface TracedLine {
  readonly text: string;
  /** Its place in the file before the edit. */
  readonly was?: number;
  /** What was moved or inserted together has one number. */
  readonly piece?: number;
}

/** How a format writes what readers do not see. Directives and hidden markers stand in such comments. */
export interface CommentSyntax {
  /** Matches the opening, at the start of a text. */
  readonly opening: RegExp;
  /** Absent where a comment ends with its line. */
  readonly closing?: RegExp;
  /** The characters that would end the comment, or have a meaning in it. */
  readonly forbidden?: RegExp;
}

/** A new block for a file. */
export interface NewListing extends Content {
  /** The page that it will stand in. */
  readonly page: GuideFile;

  /** The attribute that names the path exactly, for where the format's own caption cannot. */
  readonly pathAttribute: string;
  /** Whether a caption with this path would be read as a label, or as another path. */
  readonly needsAttribute?: boolean;
}

/** Lines that a page shows only under a condition, with the lines that state it. */
export interface Condition extends Range {
  readonly isMet: boolean;
}

/** What is done to a page's lines before its blocks are read. */
export interface Preprocessing {
  readonly conditions: readonly Condition[];
  /** The local files that its prose takes in. */
  readonly includes: readonly { readonly line: number; readonly path: string }[];
}

/** What stands around a command to make it bold. */
export interface CommandMarkup {
  readonly opening: string;
  readonly closing: string;
  /** What follows on its line. */
  readonly remark: string;
  /** The characters that would be markup in it, and that `escape` cannot help. */
  readonly avoid?: RegExp;
  escape(text: string): string;
}

/** What a format reads inside every block, even one that is marked `whole`. */
export interface CodeMarks {
  withoutCallouts(line: string): string;
  /** A file's line, spelled so that the page shows it as it is. */
  escape(line: string): string;
  unescape(line: string): string;
  /** The plain lines of a bold command. `lines` start after a prompt, and go on to the end of the block. */
  boldCommand(
    attributes: readonly Attribute[],
    lines: readonly string[],
  ): { lines: string[]; markup: CommandMarkup } | undefined;
}

/** How a format names a place in a page, and refers to it. In `id` and `reference`, whichever group matches has the name. */
export interface LabelSyntax {
  /** Matches all of a label, an index entry or the like, which is about the heading or block below it. */
  readonly label: RegExp;
  /** Finds the names that a block's labels and opening lines give it. */
  readonly id: RegExp;
  readonly reference: RegExp;
}

export interface FormatReader {
  readonly comments: CommentSyntax;
  readonly labels: LabelSyntax;
  /** Matches what may open a visible marker's paragraph, such as Textile's `p. `, at the start of a text. */
  readonly paragraphOpening?: RegExp;
  outline(file: GuideFile, warnings?: Notice[]): Outline;
  header(file: GuideFile, code: Code): CodeHeader;
  preprocessing?(file: GuideFile): Preprocessing;
  /** Where callouts are part of the format. */
  calloutItems?(file: GuideFile): CalloutItem[];
  /** Where more than indentation ties blocks to a list item: the outermost item that holds a line. */
  itemAround?(file: GuideFile, line: number): (Range & { readonly bullet: string }) | undefined;
  /** Throws where a block has swallowed others because it was not closed. */
  requireClosed?(frame: Frame, lines: readonly string[]): void;
  /** Attributes besides `file` whose value is always a path, and never a label. */
  readonly pathKeys: readonly string[];
  /** Whether each line of an `sh` block with no prompts is a command. */
  readonly hasBareCommands: boolean;
  /** Whether a marker inside a block is more likely a block that was not closed than an example. */
  readonly warnsOfMarkersInBlocks: boolean;
  /** More ways to show code, which only a linked guide reads. */
  readonly loose?: {
    /** The block that the author meant at a line which `outline` refused. */
    recover(file: GuideFile, line: number): Code | undefined;
    after(file: GuideFile, outline: Outline): Code[];
  };
}

export interface Seam {
  readonly closing: readonly string[];
  readonly reopening: readonly string[];
  /** The new lines with what parts them from the two halves, where that is not a blank line. */
  readonly between?: readonly string[];
}

/** New lines for a range of a file. */
export interface Splice extends Range {
  readonly lines: readonly string[];
  /** Whether it is a block of its own, which needs a blank line on each side. */
  readonly standsAlone?: boolean;
}

export interface FormatWriter {
  /** Text that no markup is read from. With `keepsCode`, code spans stay code. */
  inline(text: string, keepsCode?: boolean): string;
  /** The same for a whole line of prose, which must not start a block or a marker either. */
  line(text: string, bullet: string, keepsCode: boolean): string;
  /** Lines from `line` as one paragraph, where a list cannot just follow or interrupt other text. */
  paragraph?(lines: readonly string[]): string[];
  /** What is markup in a paragraph, for a marker whose commands are not in a code span. */
  readonly markup?: RegExp;
  /** A heading from another page, where each page has its own spelling of levels. */
  movedHeading?(heading: Heading, to: GuideFile): string[];
  /** `file` is the page that it will stand in, where there is one yet. */
  heading(level: number, text: string, isUnderlined: boolean, file?: GuideFile): string[];
  /** `info` is attributes, each with a space before it. `fence` is the one that the guide uses. */
  block(language: string, info: string, lines: readonly string[], fence: string): string[];
  /** For a format whose blocks have captions of their own: a block that names its file as `like` does, or in the usual way. */
  listing?(listing: NewListing, like?: { readonly frame: Frame }): string[] | undefined;
  /** False where no new block can hold these lines. */
  canHold?(lines: readonly string[]): boolean;
  /** The lines that must be put right before and after a block's body, once it is these lines. */
  around?(frame: Frame, lines: readonly string[]): [before: string[], after: string[]];
  /** The edited lines, with what it takes to keep the neighbours of an edit as they were read. */
  repair?(file: GuideFile, lines: readonly TracedLine[]): string[];
  /** The lines that end a block and open it again, where those are not just its last and first line. */
  seam?(frame: Frame, lines: readonly string[]): Seam;
  /** Where more than indentation ties a block to a list item: the splice that adds or removes one there. */
  inList?(file: GuideFile, splice: Splice): Splice | undefined;
  /** In such a format: the lines that follow an item's first, so that these blocks are part of it. */
  attached?(file: GuideFile, lines: readonly string[]): string[] | undefined;
  /** A path as a title must spell it, where titles are read as markup. */
  titleText?(path: string): string;
  /** The lines that replace a range of a block's body, where tags or other markup share a line with the code. */
  bodyWithTags?(frame: Frame, range: Range, lines: readonly string[]): string[] | undefined;
  /** The paragraph above a block that names its file. */
  caption(path: string): string;
  /** Whether a new block needs that caption, because readers do not see its attributes. */
  readonly needsCaptions: boolean;
  /** The opening and closing of a comment. */
  comment(file: GuideFile): [string, string];
  /** What stands before and after the commands of a new marker. */
  readonly marker: readonly [lead: string, trail: string];
  /** What a visible marker with this lead cannot hold, where that is more than its quotes. */
  markupIn?(lead: string): RegExp;
  readonly shellLanguage: string;
  /** Whether indented lines of a commit message are shown as a block. */
  readonly quotesIndentedText: boolean;
  /** False where a site would show or refuse one more attribute. */
  takesAttributes?(frame: Frame): boolean;
  /** The edit that gives a block one more attribute. */
  addAttribute(frame: Frame, text: string): SpanEdit;
  /** The edits around a block that let it hold these lines. Undefined where it cannot. */
  makeRoom(frame: Frame, lines: readonly string[]): SpanEdit[] | undefined;
  /** What the author can do where `makeRoom` cannot. */
  readonly roomHint?: string;
  /** A line of output with `wildcard` put in wherever it would end the block. */
  inertLine(frame: Frame, text: string, wildcard: string): string;
}

export interface FormatHtml {
  /** A line that gives an address a name, which any part of the file may use. */
  readonly linkDefinition: RegExp;
  /** Where a comment that opens at this line, and may hold blocks, ends. */
  commentEnd(lines: readonly string[], at: number): number | undefined;
  /** The lines that put this HTML where a block stood. */
  embed(html: string, prefix: string): string[];
  /** The result is not yet safe to show. */
  render(source: string): string | Promise<string>;
}

/** A markup language that guides are written in. */
export interface Format {
  readonly name: string;
  /** Matches the paths of its files. */
  readonly paths: RegExp;
  /** The ending of its files in templates/. */
  readonly templateEnding: string;
  /** How a block names its file, for hints. */
  readonly namingExample: string;
  readonly reader: FormatReader;
  readonly writer: FormatWriter;
  readonly codeMarks?: CodeMarks;
  /** Loaded on demand, because only the preview needs its large library. */
  loadHtml(): Promise<FormatHtml>;
}

export type Encoding = 'utf-8' | 'utf-16le' | 'utf-16be';

/** One file of a guide, with all that is needed to save it as it was found. */
export interface GuideFile {
  readonly path: string;
  /** Its name in messages. */
  readonly name: string;
  readonly format: Format;
  readonly encoding: Encoding;
  readonly hasBom: boolean;
  /** Without line ends. */
  readonly lines: readonly string[];
  readonly lineEnd: string;
  /** Each line's own end, where they are not all `lineEnd`. */
  readonly mixedEnds?: readonly string[];
  readonly noFinalNewline: boolean;
}

/** Whole lines, counted from 0, without `end`. */
export interface Range {
  readonly start: number;
  readonly end: number;
}

/** Characters of one line. */
export interface Span {
  readonly line: number;
  readonly start: number;
  readonly end: number;
}

export interface Attribute {
  readonly key: string;
  /** Empty for a flag. */
  readonly value: string;
  readonly span: Span;
  readonly valueSpan: Span;
  readonly inDirective: boolean;
  /** Whether its value opens with a quote that is never closed. */
  readonly isUnclosed?: boolean;
  /** A reference in its value that the page gives no text for. */
  readonly unsetReference?: string;
  /** For a highlight that counts as the page numbers the lines: the number of the first. */
  readonly countsFrom?: number;
}

/** What stands around blocks: a fence or tag, with the comment and caption that belong to it. */
export interface Frame extends Range, Pick<Code, 'body' | 'prefix' | 'leadIn' | 'source' | 'enclosure'> {
  readonly file: GuideFile;
  /** The line of the opening fence or tag. */
  readonly opening: number;
  /** The fence's characters or the tag's name; empty for a marker or an asset's comment. */
  readonly fence: string;
  readonly language: string;
  /** The part of `prefix` which the list or quote around it puts there. */
  readonly margin: string;
  readonly attributes: readonly Attribute[];
}

export interface Heading extends Range {
  readonly kind: 'heading';
  readonly file: GuideFile;
  readonly place: Place;
  readonly level: number;
  /** Where its range, which may have an anchor in it, does not tell. */
  readonly isUnderlined?: boolean;
  readonly text: string;
}

/** What a new block holds, before it is spelled. */
export interface Content {
  readonly path: string;
  readonly language: string;
  readonly flags: readonly string[];
  readonly lines: readonly string[];
}
