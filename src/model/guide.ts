import type { CommandMarkup, Format } from './format.js';
import type { IncludedFile, OpenIncluded } from './include.js';
import type { Notice, Place } from './problem.js';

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
export interface Frame extends Range {
  readonly file: GuideFile;
  readonly body: Range;
  /** The line of the opening fence or tag. */
  readonly opening: number;
  /** The fence's characters or the tag's name; empty for a marker or an asset's comment. */
  readonly fence: string;
  readonly language: string;
  /** What stands before each line of its body. */
  readonly prefix: string;
  /** The part of that which the list or quote around it puts there. */
  readonly margin: string;
  /** The start of the paragraph that announces it, where nothing may come between the two. */
  readonly leadIn?: number;
  readonly attributes: readonly Attribute[];
  /** Its lines as they are written, where they are markup. */
  readonly source?: readonly string[];
  /** The outermost box, comment or group of tabs around it, which new blocks stay out of. */
  readonly enclosure?: Range;
}

interface BlockBase extends Range {
  readonly frame: Frame;
  readonly place: Place;
}

export type NamingKind =
  | 'attribute'
  | 'directive'
  | 'bracket'
  | 'colon'
  | 'option'
  | 'name-line'
  | 'diff-header'
  | 'pattern'
  | 'path-comment'
  | 'caption'
  | 'sentence'
  | 'include';

/** How and where a block names its file. */
export interface Naming {
  readonly kind: NamingKind;
  readonly span: Span;
  /** Whether its key always gives the whole path, as `file=` does. */
  readonly isExact?: boolean;
  /** What `pathPrefix` puts before a name that is spelled this way: a folder and a slash. */
  readonly pathPrefix?: string;
}

export type MarkStyle = 'ins-del' | 'data-diff' | 'comment';

/** What a block does to its file. A listing may turn out to be an excerpt, once the file is known. */
export type Form =
  | { readonly kind: 'listing' | 'excerpt' | 'append' | 'show' }
  | { readonly kind: 'diff' }
  | { readonly kind: 'marked'; readonly style: MarkStyle; readonly rows: readonly Row[] }
  | { readonly kind: 'asset'; readonly asset: string };

export interface FileBlock extends BlockBase {
  readonly kind: 'file';
  readonly path: string;
  readonly naming: Naming;
  readonly form: Form;
  /** Without a site's callouts and the like. */
  readonly lines: readonly string[];
  /** With them. */
  readonly written: readonly string[];
  readonly ends: LineEnds;
  /** Taken to the letter: no elisions, no marks. */
  readonly whole: boolean;
  /** Whether a listing is merged into its file, and does not replace it. */
  readonly merges?: boolean;
  /** The files that its text comes from. With `isWholeText`, its file is exactly the one that it includes. */
  readonly included?: { readonly files: readonly IncludedFile[]; readonly isWholeText: boolean };
}

/** How a background command shows that later commands can use it. */
export interface Readiness {
  readonly port?: { readonly number: number; readonly hosts: readonly string[] };
  readonly text?: string;
  readonly seconds?: number;
}

/** A block of its own that shows what the shell block before it prints. */
export interface OutputBlock {
  readonly frame: Frame;
  readonly lines: readonly string[];
}

/** One command of a shell block with its output, or a marker. */
export interface CommandBlock extends BlockBase {
  readonly kind: 'command';
  /** Shell source, without prompts. */
  readonly text: string;
  /** The lines of `text`; output follows up to `end`. */
  readonly source: Range;
  /** What stands before and after `text`: a prompt, or a marker's label and closing. */
  readonly lead: string;
  readonly trail: string;
  /** What stands before its later lines. */
  readonly continuation: string;
  /** What makes it bold, between the prompt and `text`. */
  readonly markup?: CommandMarkup;
  readonly isMarker: boolean;
  readonly output: readonly string[];
  /** Only the last command of a shell block has one. */
  readonly outputBlock?: OutputBlock;
  readonly ready?: Readiness;
  /** Whether `ready` alone sends it to the background, as with a server that readers run in a second terminal. */
  readonly impliesAmpersand?: boolean;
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

export type Block = FileBlock | CommandBlock;
export type Element = Block | Heading;

/** What one code block was taken for. */
export interface BlockReading {
  readonly place: Place;
  /** An `unread` block looks as if it named a file, but was taken for an illustration. */
  readonly reading: 'file' | 'commands' | 'illustration' | 'unread';
  /** The file that it changes, or that it seems to name. */
  readonly path?: string;
  /** A file block's form, or why a block has no effect. */
  readonly note?: string;
  readonly language: string;
}

export interface Guide {
  readonly files: readonly GuideFile[];
  /** In reading order. */
  readonly elements: readonly Element[];
  /** The blocks in tabs that are not followed, each with the block that is followed in its place. */
  readonly otherTabs?: ReadonlyMap<Block, Block>;
  readonly readings: readonly BlockReading[];
  readonly warnings: readonly Notice[];
  /** Whether captions and path comments name files only because nothing else does. */
  readonly namesWeakly: boolean;
  /** What ends a step, where the config says so. */
  readonly stepsBy?: ReadingRules['stepsBy'];
}

/** The config that bears on how a guide is read. */
export interface ReadingRules {
  readonly stepsBy?: 'commits' | 'headings';
  readonly weakNames?: boolean;
  readonly filePatterns?: readonly string[];
  readonly pathPrefix?: string;
  readonly tabs?: readonly string[];
  readonly fragments?: 'replace' | 'merge';
  readonly outputBlocks?: boolean;
  readonly openIncluded?: OpenIncluded;
}

export function placeIn(file: GuideFile, line: number): Place {
  return { file: file.name, line: line + 1 };
}

export function fileOf(element: Element): GuideFile {
  return element.kind === 'heading' ? element.file : element.frame.file;
}

export function attributeOf(attributes: readonly Attribute[], key: string): Attribute | undefined {
  return attributes.find((attribute) => attribute.key === key);
}

/** How a file differs from "every line ends with LF". */
export interface LineEnds {
  readonly crlf: boolean;
  readonly noFinalNewline: boolean;
}

/** One line of a diff: kept, removed or added. */
export interface Row {
  readonly sign: ' ' | '-' | '+';
  readonly text: string;
}

export type FormOfKind<Kind extends Form['kind']> = Form & { readonly kind: Kind };
