import type { Guide, GuideFile } from '../model/guide.js';
import type { Notice } from '../model/problem.js';
import type { Step } from '../model/step.js';
import type { History } from '../replay/history.js';

/** How a step stands against the repo. `guide` and `repo` name the side that is ahead. */
export type Status = 'synced' | 'guide' | 'repo' | 'both' | 'conflict' | 'differs' | 'unjudged';

export interface Difference {
  readonly message: string;
  /** What to show side by side: a file of the step, or its message. */
  readonly path?: string;
  readonly isOfMessage?: boolean;
}

/** One row of the list: a step of the guide, a commit of the repo, or both. */
export interface Entry {
  /** Its place among the guide's steps, counted from 0. */
  readonly index?: number;
  readonly inRepo?: Step;
  /** Absent where there is no repo to compare with. */
  readonly status?: Status;
  readonly differences: readonly Difference[];
  /** The command that mends them. */
  readonly mend?: string;
}

/** The bytes of an image that a file of the guide refers to. */
export type ReadImage = (file: GuideFile, address: string) => Buffer | undefined;

/** All that the page is made from. */
export interface View {
  readonly guide: Guide;
  readonly history: History;
  readonly entries: readonly Entry[];
  /** The repo and branch that the steps were compared with. */
  readonly repo?: string;
  /** What the page cannot show or judge, and why. */
  readonly gaps: readonly Notice[];
  readonly warnings: readonly Notice[];
}
