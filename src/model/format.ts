import type { Attribute, Frame, GuideFile, Heading, Range, Span } from './guide.js';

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
  /** Without the prefix. */
  readonly lines: readonly string[];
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
}

export interface SpanEdit {
  readonly span: Span;
  readonly text: string;
}

export interface FormatReader {
  outline(file: GuideFile): Outline;
  header(file: GuideFile, code: Code): CodeHeader;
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

export interface FormatWriter {
  /** Text that no markup is read from. With `keepsCode`, code spans stay code. */
  inline(text: string, keepsCode?: boolean): string;
  /** The same for a whole line of prose, which must not start a block or a marker either. */
  line(text: string, bullet: string, keepsCode: boolean): string;
  heading(level: number, text: string, isUnderlined: boolean): string[];
  /** `info` is attributes, each with a space before it. `fence` is the one that the guide uses. */
  block(language: string, info: string, lines: readonly string[], fence: string): string[];
  /** The paragraph above a block that names its file. */
  caption(path: string): string;
  /** Whether a new block needs that caption, because readers do not see its attributes. */
  readonly needsCaptions: boolean;
  /** The opening and closing of a comment. */
  comment(file: GuideFile): [string, string];
  /** What stands before and after the commands of a new marker. */
  readonly marker: readonly [lead: string, trail: string];
  readonly shellLanguage: string;
  /** Whether indented lines of a commit message are shown as a block. */
  readonly quotesIndentedText: boolean;
  /** False where a site would show or refuse one more attribute. */
  takesAttributes?(frame: Frame): boolean;
  /** The edit that gives a block one more attribute. */
  addAttribute(frame: Frame, text: string): SpanEdit;
  /** The edits around a block that let it hold these lines. Undefined where it cannot. */
  makeRoom(frame: Frame, lines: readonly string[]): SpanEdit[] | undefined;
  /** A line of output with `wildcard` put in wherever it would end the block. */
  inertLine(frame: Frame, text: string, wildcard: string): string;
}

export interface FormatHtml {
  /** A line that gives an address a name, which any part of the file may use. */
  readonly linkDefinition: RegExp;
  /** The lines that put this HTML where a block stood. */
  embed(html: string, prefix: string): string[];
  /** The result is not yet safe to show. */
  render(source: string): string;
}

/** A markup language that guides are written in. */
export interface Format {
  readonly name: string;
  /** Matches the paths of its files. */
  readonly paths: RegExp;
  /** The ending of its files in templates/. */
  readonly templateEnding: string;
  readonly reader: FormatReader;
  readonly writer: FormatWriter;
  /** Loaded on demand, because only the preview needs its large library. */
  loadHtml(): Promise<FormatHtml>;
}
