import type { Readiness } from './guide.js';
import type { CommandRecord } from './lock.js';
import type { Place } from './problem.js';
import type { Tree } from './tree.js';

/** What a guide's commands see as the scratch space's path, whatever it really is. */
export const SCRATCH = '/scratch';
/** Stands for the real PATH, which built-ins never see. */
export const REAL_PATH = '/scratch-inherited-path';

/** A command that the guide has started in the background. */
export interface Job {
  /** Counts through the whole guide. */
  readonly id: number;
  /** As in `%1`. */
  readonly number: number;
  readonly command: string;
  /** Whether it is known not to end by itself. */
  readonly isServer: boolean;
  /** The process id that the guide shows for it. */
  readonly shownId?: string;
}

/** A command that is no built-in, ready to run. */
export interface ExternalRequest {
  /** As the guide has it, after expansion. With `folder`, this finds its record. */
  readonly command: string;
  readonly words: readonly string[];
  /** The program that config mapped it to. */
  readonly as?: string;
  readonly isAllowed: boolean;
  /** Relative to the scratch space. */
  readonly folder: string;
  readonly variables: Readonly<Record<string, string>>;
  readonly input?: () => Buffer;
  /** Which of its streams a redirection, a pipe or `$(…)` takes. */
  readonly captures: 'nothing' | 'output' | 'both';
  /** The file that takes its output, relative to the scratch space. */
  readonly outputFile?: string;
  /** The background commands that should be running. Any other is ended first. */
  readonly jobs: readonly Job[];
  /** Present where the command goes to the background. */
  readonly starts?: { readonly job: Job; readonly ready?: Readiness };
  /** Present where the command is the shell's `wait`. */
  readonly awaits?: readonly Job[];
  readonly disk: Tree;
  readonly place: Place;
  /** How many steps are committed, and how often the same command has run in this folder. */
  readonly step: number;
  readonly occurrence: number;
}

export interface ExternalResult {
  readonly disk: Tree;
  readonly record: CommandRecord;
  /** What a terminal would have shown. Absent where the command did not really run. */
  readonly shown?: string;
  /** Whether it runs on in the background, so that `shown` ends at no certain point. */
  readonly isPartial?: boolean;
  /** Where it has failed: how the background commands are doing. */
  readonly aboutJobs?: string;
}
