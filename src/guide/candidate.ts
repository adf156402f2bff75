import type { Frame, LineWarning } from '../model/format.js';
import type { Include } from '../model/include.js';
import type { Name } from './names/naming.js';

/** A fence with its attributes read, before it is known whether weak names count. */
export interface Candidate {
  readonly frame: Frame;
  readonly lines: readonly string[];
  readonly includes: readonly Include[];
  readonly warnings?: readonly LineWarning[];
  readonly name?: Name;
  readonly weakName?: Name;
  /** From a sentence that says where the block belongs. It is the weakest of names. */
  readonly sentenceName?: Name;
  /** What looks like its path, in a spelling that is not read. */
  readonly unreadName?: string;
  /** The file that its sentence names, where no language can bear that out. */
  readonly plainFile?: string;
}
