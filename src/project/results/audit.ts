import type { CodeBlock, Pages } from '../../guide/linked-pages.js';
import type { Diagnostic } from '../../model/diagnostic.js';
import type { Range } from '../../model/format.js';
import type { SourceStep } from '../../model/link.js';
import type { Lost } from '../../model/lock.js';
import type { Notice, Place } from '../../model/problem.js';
import type { Options } from '../options.js';

/** A block, and what it shows of the steps. */
export interface ShownBlock {
  readonly block: CodeBlock;
  /** As readers see them, with includes filled in. */
  readonly lines: readonly string[];
  /** Counted from 0. */
  readonly step?: number;
  readonly ranges: readonly (Range & { readonly path: string; readonly step: number })[];
}

/** What `audit` needs of either kind of guide. */
export interface ShownSteps {
  readonly pages: Pages;
  /** One for each block of the pages. */
  readonly blocks: readonly ShownBlock[];
  readonly steps: readonly SourceStep[];
  /** For each step: its tags and branches, whether or not the repo has them yet. */
  readonly refs: readonly (readonly string[])[];
  readonly lost: Lost;
  /** Whether a command of the guide, and not the reader's typing, changes this file. */
  readonly isMadeByCommand?: (step: number, path: string) => boolean;
  readonly warnings: readonly Notice[];
}

export type AuditCode =
  | 'unshown-change'
  | 'unknown-name'
  | 'unknown-path'
  | 'stale-link'
  | 'unknown-ref'
  | 'stale-line-number'
  | 'wrong-mark'
  | 'stale-version';

export interface AuditFinding extends Omit<Diagnostic, 'fix'> {
  readonly code: AuditCode;
  readonly place: Place;
  /** What it is about, in words that stay when its line moves. */
  readonly subject: string;
  /** Where it is sure: `command` puts `text` in place of the finding's `range`. */
  readonly fix?: { readonly command: string; readonly text: string };
}

export interface AuditOptions extends Options {
  /** Makes the edits that are sure. */
  readonly fix?: boolean;
  /** Records the findings, so that they no longer count. */
  readonly accept?: boolean;
}

export interface AuditResult {
  /** Whether there is no finding. */
  readonly ok: boolean;
  /** In reading order, without those that are accepted or fixed. */
  readonly findings: readonly AuditFinding[];
  readonly fixed: readonly AuditFinding[];
  /** How many findings are accepted. */
  readonly accepted: number;
  readonly written: readonly string[];
  readonly warnings: readonly Notice[];
}
