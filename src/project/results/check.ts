import type { Diagnostic } from '../../model/diagnostic.js';
import type { Notice, Place } from '../../model/problem.js';
import type { Status } from '../../preview/view.js';
import type { Options } from '../options.js';

/** One ref that `git push` is about to set. */
export interface Push {
  /** All zeros where the ref is deleted. */
  readonly commit: string;
  /** The ref's full name on the remote. */
  readonly ref: string;
}

/** One way in which the guide and the repo differ, at the step where it starts. */
export interface Drift {
  readonly kind: 'file' | 'message' | 'tags' | 'step' | 'order' | 'command' | 'block' | 'lock';
  /** The step's number in the guide, counted from 1; absent for one that only the repo has. */
  readonly step?: number;
  /** The repo's commit for that step, if it has one. */
  readonly commit?: string;
  readonly place: Place;
  readonly path?: string;
  /** Which side moved since the base. Without a lock there is no telling. */
  readonly side: 'guide' | 'repo' | 'both' | 'unknown';
  readonly message: string;
  /** From the side that did not change to the side that did, or else from the guide's text to the repo's. */
  readonly diff?: string;
}

export interface CheckOptions extends Options {
  /** Checks the guide, lock, assets and config as git has them staged. */
  readonly staged?: boolean;
  /** Only looks for what would stop a build. Needs no repo. */
  readonly guideOnly?: boolean;
  /** For a linked guide: also fails for the drift that `link` accepted. */
  readonly strict?: boolean;
  /** For a pre-push hook: checks the pushed commits, and reports only what the guide does not have yet. */
  readonly pushes?: readonly Push[];
}

export interface Finding extends Drift {
  /** The command that fixes it. */
  readonly mend: string;
  /** With `staged`: the files on disk agree with the repo, and only the staged ones do not. */
  readonly isOnlyStaged?: boolean;
}

/** What an engine has found. */
export interface Checked {
  /** With `guideOnly`: whether nothing was found that would stop a build. */
  readonly ok: boolean;
  readonly guideOnly: boolean;
  /** With `pushes`: whether the guide's branch is among them. If not, nothing was checked. */
  readonly isPushed?: boolean;
  /** How many steps the guide has. */
  readonly steps: number;
  readonly findings: readonly Finding[];
  readonly warnings: readonly Notice[];
}

export interface CheckResult extends Checked {
  /** The warnings and the findings, in one form. */
  readonly diagnostics: readonly Diagnostic[];
}

export function statusOf(findings: readonly Finding[]): Status {
  const [side, ...others] = new Set(findings.map((finding) => finding.side));
  return side === undefined ? 'synced' : others.length > 0 ? 'both' : side === 'unknown' ? 'differs' : side;
}
