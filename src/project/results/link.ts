import type { Layout, Unlinked } from '../../model/link.js';
import type { Notice, Place } from '../../model/problem.js';
import type { Options } from '../options.js';

/** A line of a block whose words are not the file's. */
export interface WordDifference {
  readonly place: Place;
  readonly path: string;
  /** In the file, counted from 1. Absent where the file has no such line. */
  readonly line?: number;
  /** The block's line, with `[-its own words-]` and `{+the file's+}`. */
  readonly diff: string;
}

/** Lines of a file at one step, counted from 1. */
export interface LinkedRange {
  readonly path: string;
  readonly step: number;
  readonly firstLine: number;
  readonly lastLine: number;
  /** `old` for the lines that a diff starts from. */
  readonly side: 'new' | 'old';
}

export interface LinkedBlock extends Partial<Unlinked> {
  /** Its opening line. */
  readonly place: Place;
  readonly status: 'same' | 'differs' | 'unlinked';
  readonly path?: string;
  /** The number of the first step that has it. */
  readonly step?: number;
  /** That step's commit id, tag, branch or folder. */
  readonly stepName?: string;
  readonly ranges?: readonly LinkedRange[];
  readonly differences?: readonly WordDifference[];
  /** For a block that differs. A `stage` is an earlier form, sketch or abridgement that its author meant. */
  readonly kind?: 'drift' | 'stage';
  /** From 0 to 1: how likely a mistake the difference is. Drift has a half or more. */
  readonly suspicion?: number;
  /** Where the file has the first difference. */
  readonly filePlace?: Place;
  /** The differences as whole lines: the block's with `-`, and the file's with `+`. */
  readonly lines?: readonly { readonly sign: '-' | '+'; readonly place: Place; readonly text: string }[];
}

export interface LinkOptions extends Options {
  /** Replaces the lock of a complete guide, or one that is damaged. */
  readonly force?: boolean;
  readonly dryRun?: boolean;
}

export interface LinkResult {
  readonly layout: Layout;
  /** How many steps the repo has. */
  readonly steps: number;
  /** The guide's files, in order. */
  readonly pages: readonly string[];
  readonly blocks: readonly LinkedBlock[];
  readonly dryRun: boolean;
  /** The lock, unless it was right already. */
  readonly written: readonly string[];
  readonly warnings: readonly Notice[];
}
