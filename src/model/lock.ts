import type { Blob } from './blob.js';
import type { MadeRefs } from './made-refs.js';
import type { CommittedStep } from './step.js';
import type { Leaf } from './tree.js';

/** One change that an external command made. Its path is relative to the scratch space. */
export interface Effect {
  readonly path: string;
  readonly after?: Leaf | 'folder';
  /** The content that the command found, where it changed a file. */
  readonly before?: Blob;
}

/** What an external command did, so that it need not run again. */
export interface CommandRecord {
  readonly command: string;
  /** Where it ran, relative to the scratch space. */
  readonly folder: string;
  readonly skipped?: boolean;
  /** Whether it only stands in for a command that the next build has to run. The lock leaves it out. */
  readonly isStandIn?: boolean;
  /** The program that config mapped it to. */
  readonly as?: string;
  /** Its exit status, where that was not 0. */
  readonly status?: number;
  /** What it printed, where a redirection, a pipe or `$(…)` took that. */
  readonly output?: Blob;
  readonly effects: readonly Effect[];
}

/** An edit to a file at one step that later steps have not followed yet. */
export interface PendingEdit {
  /** The step's place in the base, counted from 0, or in the guide for a conflict. */
  readonly step: number;
  readonly message: string;
  readonly path: string;
  /** The text that the later steps were written against. */
  readonly was: Blob;
  /** A resolved conflict is carried forward unasked. */
  readonly conflict: boolean;
}

/** What the guide and the repo last agreed on. */
/**
 * The names, paths and line numbers that the guide speaks of and the code has lost. Each has its successor, or nothing.
 * A path starts with `./`.
 */
export type Lost = ReadonlyMap<string, string>;

export interface Lock {
  readonly branch?: string;
  readonly from?: string;
  readonly root?: string;
  readonly steps: readonly CommittedStep[];
  readonly records: readonly CommandRecord[];
  readonly pending: readonly PendingEdit[];
  /** Earlier tips of the base, newest first. A repo that stands at one is behind, not edited. */
  readonly formerTips: readonly string[];
  readonly refs?: MadeRefs;
  readonly lost?: Lost;
}
