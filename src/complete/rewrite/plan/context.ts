import type { Spelling } from '../../../editing/spelling.js';
import type { Blob } from '../../../model/blob.js';
import type { GuideFile } from '../../../model/format.js';
import type { Target } from '../../../model/target.js';
import type { History } from '../../replay/history.js';
import type { Action } from '../../replay/program.js';
import type { ExpectedContents } from './expected-contents.js';
import type { InsertionPoints } from './insertion-points.js';

/** What stays the same while each step of a guide is fitted to its target. */
export interface Context {
  /** What the guide did before. */
  readonly history: History;
  /** The text that a block was written against, where it no longer fits its file. */
  readonly staleBlocks: ReadonlyMap<Action, Blob | undefined>;
  readonly targets: readonly Target[];
  readonly expected: ExpectedContents;
  readonly points: InsertionPoints;
  readonly spellingIn: (file: GuideFile) => Spelling;
  /** Whether the guide is to stay without markers. */
  readonly byHeadings: boolean;
  /** Whether what is nearly sure to work goes untried until the proof. */
  readonly isTrusted: boolean;
}

export type Surroundings = Pick<Context, 'points' | 'spellingIn'>;
