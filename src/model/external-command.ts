import type { CommandRecord } from './lock.js';
import type { Place } from './problem.js';
import type { Tree } from './tree.js';

/** What a guide's commands see as the scratch space's path, whatever it really is. */
export const SCRATCH = '/scratch';
/** Stands for the real PATH, which built-ins never see. */
export const REAL_PATH = '/scratch-inherited-path';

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
}
