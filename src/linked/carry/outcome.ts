import type { LineGroup } from '../../code/line-groups.js';
import type { PlacedToken } from '../../code/tokens.js';

/**
 * What became of one change in the text that takes it.
 * `present`: it had the new words already. `absent`: it leaves that code out. `differs`: it has other words there.
 * `blocked`: it could take only a part.
 */
export type Outcome = 'placed' | 'present' | 'absent' | 'differs' | 'blocked';

/** A change that was not made. A `comment` or a change of `style` is left out because the two texts write those unalike. */
export interface Miss {
  readonly kind: 'absent' | 'differs' | 'blocked' | 'comment' | 'style';
  /** Its lines, before and after the edit. */
  readonly group: LineGroup;
}

/** The tokens that an edit removes and adds, and that were neither removed nor added. */
export interface Skipped {
  readonly removed: PlacedToken[];
  readonly added: PlacedToken[];
}
