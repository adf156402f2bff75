import type { Blob } from './blob.js';
import type { GuideFile, Span } from './format.js';
import { Problem } from './problem.js';

/** Lines of a file, counted from 1. An end that is left out is the file's own. */
export interface LineRange {
  readonly first?: number;
  readonly last?: number;
}

export interface WrittenRange extends LineRange {
  readonly span: Span;
  /** Another range, spelled as this one is. */
  spell(range: LineRange): string;
}

/** Picks some of the lines at `from`, which are indexes into `lines`. Undefined where what it seeks is not there. */
export interface Selector {
  /** What it seeks, as messages name it. */
  readonly label: string;
  pick(lines: readonly string[], from: readonly number[]): number[] | undefined;
}

/** A line or directive that has the site show another file. */
export interface Include {
  /** Without a range, an anchor, or a sign for the site's folder. */
  readonly path: string;
  readonly span: Span;
  /** Where the path starts from the site's folder and not from the page: the files that mark that folder. */
  readonly rootMarks?: readonly string[];
  /** Applied in order, before `ranges`. */
  readonly selectors: readonly Selector[];
  readonly ranges: readonly WrittenRange[];
  /** Its index among the block's lines. Absent where it stands for all of them. */
  readonly row?: number;
  /** Whether it is the block's `file=`. */
  readonly isFileAttribute?: boolean;
  /** Whether a block that lists a file may as well mean it to the letter. */
  readonly mayBeLiteral?: boolean;
}

export interface IncludedFile {
  /** Absolute, with symlinks resolved. */
  readonly path: string;
  /** Its name in messages. */
  readonly name: string;
  /** Where it lies in the repo's folder, if it does. */
  readonly inRepo?: string;
  readonly blob: Blob;
}

/** Throws where the file is missing, or may not be read. */
export type OpenIncluded = (page: GuideFile, include: Include) => IncludedFile;

/** An include of a URL, or of a file outside the project and the repo. */
export class ForbiddenInclude extends Problem {}

/** An include of a linked guide, as it was when its numbers were last right. */
export interface LockedInclude {
  /** The paths and selectors of one block. */
  readonly key: string;
  /** Its ranges and its highlights, as written. */
  readonly ranges?: string;
  readonly marks?: string;
  /** For each range, the lines that it showed. */
  readonly runs?: readonly LockedRun[];
  /** For a block with highlights: all that it showed. */
  readonly text?: readonly string[];
  /** For a block that numbers its lines as the file does: the number of the first. */
  readonly first?: number;
  /** Whether it could not be read when it was linked. */
  readonly broken?: boolean;
}

export interface LockedRun {
  /** Counted from 1. */
  readonly line: number;
  readonly above: readonly string[];
  readonly lines: readonly string[];
  readonly below: readonly string[];
  /** Whether the file had the same lines in another place too. */
  readonly repeats?: boolean;
}
