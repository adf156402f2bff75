import type { Notice, Place } from '../../model/problem.js';
import type { Options, Permissions } from '../options.js';
import type { Testing } from '../verify/step-plan.js';

// What a guide asserts about its own commands: that they print this, or that they fail.

/** A command for which the guide shows output. */
export interface ShownOutput {
  readonly place: Place;
  readonly command: string;
  /** `unchecked` where the command did not really run, as with a skipped one or git. */
  readonly outcome: 'matches' | 'differs' | 'unchecked';
}

export interface VerifyOptions extends Options, Permissions, Testing {}

export interface VerifiedStep {
  readonly number: number;
  readonly message: string;
  readonly place: Place;
  /** `followed` where there is no command to run, and the guide's own commands did as it says. */
  readonly outcome: 'passed' | 'remembered' | 'failed as expected' | 'skipped' | 'followed' | 'failed';
  /** Absent where the command did not run. */
  readonly seconds?: number;
  /** Whether the command gave an answer for this step, now or before, or some of its shown output was compared. */
  readonly checked: boolean;
}

export interface VerifyResult {
  /** Whether nothing failed. That is also so where nothing was checked. */
  readonly ok: boolean;
  /** Whether nothing failed, and this run has run the command at a step or compared some output. */
  readonly verified: boolean;
  /** How many of the guide's own external commands ran, and how many were skipped. Absent for a linked guide, which runs none. */
  readonly guideCommands?: { readonly ran: number; readonly skipped: number };
  /** What ran at every step. */
  readonly command?: string;
  /** Without those from a failed command of the guide on. */
  readonly steps: readonly VerifiedStep[];
  /** Whether a command of the guide failed before the last commit. */
  readonly stoppedEarly: boolean;
  readonly outputs: readonly ShownOutput[];
  /** In reading order. */
  readonly failures: readonly Notice[];
  readonly warnings: readonly Notice[];
}
