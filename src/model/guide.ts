import type { ContentCache } from './content-cache.js';
import type { Attribute, CommandMarkup, Frame, GuideFile, Heading, Range, Span } from './format.js';
import { groupBy } from './groups.js';
import type { IncludedFile, OpenIncluded } from './include.js';
import type { BlockReading, Notice, Place } from './problem.js';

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

export type Block = FileBlock | CommandBlock;
export type Element = Block | Heading;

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
  /** Spares reading a page again. */
  readonly cache?: ContentCache;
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

export function readingOrder(files: readonly GuideFile[]): (a?: Place, b?: Place) => number {
  const rank = new Map(files.map(({ name }, i) => [name, i]));
  return (a, b) => (rank.get(a?.file ?? '') ?? 0) - (rank.get(b?.file ?? '') ?? 0) || (a?.line ?? 0) - (b?.line ?? 0);
}

export function blocksByFrame({ elements }: Guide): Map<Frame, Block[]> {
  const blocks = elements.filter((element) => element.kind !== 'heading');
  return groupBy(blocks, ({ frame }) => frame);
}
