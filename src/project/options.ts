import type { Notice, Place } from '../model/problem.js';

/** What every command takes. Each wins over the config key of the same name. */
export interface Options {
  /** The folder that paths start from. Defaults to the process's. */
  readonly cwd?: string;
  /** In a git hook: the user's folder, below `cwd`, as in GIT_PREFIX. Messages give paths from there. */
  readonly gitPrefix?: string;
  /** Paths or globs. */
  readonly guide?: string | readonly string[];
  readonly repo?: string;
  readonly branch?: string;
  readonly from?: string;
  readonly root?: string;
  /** The config file. By default the nearest one is used. */
  readonly config?: string;
  /** Told what long work is doing. */
  readonly onProgress?: (activity: string) => void;
  /** Told when `watch` or `preview` has finished its work, and waits for a change. */
  readonly onIdle?: () => void;
  /** Told where these options are not taken to the letter. */
  readonly onWarning?: (warning: Notice) => void;
}

/** Which external commands may run, by prefix. */
export interface Permissions {
  readonly allow?: readonly string[];
  readonly skip?: readonly string[];
  readonly allowAll?: boolean;
  /** Asked about commands that nothing allows or skips. Without it, they are refused. */
  readonly decide?: (commands: readonly Undecided[]) => Promise<Record<string, 'run' | 'skip'>>;
}

/** A command that needs a decision before anything runs. */
export interface Undecided {
  readonly place: Place;
  readonly command: string;
  /** The prefixes to offer for allowing it and for skipping it. */
  readonly allow: string;
  readonly skip: string;
  readonly neverEnds: boolean;
  /** Why it is better skipped, if it is. */
  readonly caution?: string;
}
