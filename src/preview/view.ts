import type { GuideFile, Heading, Range } from '../model/format.js';
import type { Notice, Place } from '../model/problem.js';
import type { Step } from '../model/step.js';
import type { Html } from './html.js';

/** How a step stands against the repo. `guide` and `repo` name the side that is ahead. */
export type Status = 'synced' | 'guide' | 'repo' | 'both' | 'conflict' | 'differs' | 'unjudged' | LinkedStatus;

/** Only in a linked guide: a block's code is gone, a block has other words than its file, or no block shows the step. */
type LinkedStatus = 'gone' | 'inexact' | 'unshown';

/** Lines of one file of the guide. */
export interface Stretch extends Range {
  readonly file: GuideFile;
}

/** Lines of a file that the preview draws itself, such as a block. */
export interface Figure extends Range {
  /** What the list or quote around it puts before it. By default, what its first line starts with. */
  readonly prefix?: string;
  draw(): Html;
}

export interface Difference {
  readonly message: string;
  readonly place?: Place;
  /** What to show side by side: a file of the step, or its message. */
  readonly path?: string;
  readonly isOfMessage?: boolean;
}

/** One row of the list: a step of the guide, a commit of the repo, or both. */
export interface Entry {
  /** Its place among the view's steps, counted from 0. */
  readonly index?: number;
  readonly inRepo?: Step;
  /** Absent where there is no repo to compare with. */
  readonly status?: Status;
  readonly differences: readonly Difference[];
  /** The command that fixes them. */
  readonly mend?: string;
}

/** The bytes of an image that a file of the guide refers to. */
export type ReadImage = (file: GuideFile, address: string) => Buffer | undefined;

/** All that the page is made from. */
export interface View {
  readonly files: readonly GuideFile[];
  readonly firstHeading?: Heading;
  /** The guide's steps, or for a linked guide the repo's. */
  readonly steps: readonly (Step & { readonly place?: Place })[];
  /** The parts of the guide that go with each step. */
  readonly sections: readonly (readonly Stretch[])[];
  readonly figuresIn: (file: GuideFile) => readonly Figure[];
  readonly entries: readonly Entry[];
  readonly isLinked?: boolean;
  /** What a published site has in their place. */
  readonly forReaders?: Pick<View, 'sections' | 'figuresIn'>;
  /** Whether it is for readers, and not for the author. */
  readonly isPublic?: boolean;
  /** The repo and branch that the steps were compared with. */
  readonly repo?: string;
  /** What the page cannot show or check, and why. */
  readonly gaps: readonly Notice[];
  readonly warnings: readonly Notice[];
  /** What `audit` finds. */
  readonly findings?: readonly Notice[];
}
