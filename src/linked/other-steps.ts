import { codeAt, linesOf, textFileAt } from '../code/file-text.js';
import { rangeIn } from '../code/follow-range.js';
import { textsOf } from '../code/tokens.js';
import { groupBy } from '../model/groups.js';
import type { Link, Piece, SourceStep } from '../model/link.js';
import type { Notice } from '../model/problem.js';
import { sameLines, startsOf } from '../text/lines.js';
import { type BlockState, isEditedInRepo } from './block-state.js';
import { isTelling } from './copies/watch.js';
import type { Fix } from './fixes.js';
import { changeOf } from './prove/block.js';

// Branches and folders each have their own copy of a block's lines, and a change may have reached only some of them.

export interface UnevenChange extends Pick<Notice, 'place' | 'detail'> {
  readonly path: string;
  /** The step that has the change, and the one that lacks it. One of them is the block's own. */
  readonly changed: number;
  readonly unchanged: number;
}

/** The link, with the number of later steps that have each piece's lines too. */
export function withLaterCopies(link: Link, steps: readonly SourceStep[]): Link {
  const copiesOf = ({ step, path, lines }: Piece): number => {
    let [last, known] = [step, textFileAt(steps[step].tree, path)?.id];
    for (let blob; last + 1 < steps.length && (blob = textFileAt(steps[last + 1].tree, path)); known = blob.id, last++)
      if (blob.id !== known && startsOf(linesOf(blob), lines).length === 0) break;
    return last - step;
  };
  return { ...link, pieces: link.pieces.map((piece) => ({ ...piece, copies: copiesOf(piece) || undefined })) };
}

/** `changes` are the files that have changed in a step since the lock was written. */
export function unevenChanges(
  blocks: readonly BlockState[],
  steps: readonly SourceStep[],
  changes: readonly Fix[],
): UnevenChange[] {
  const byPath = groupBy(changes, ({ path }) => path);
  const inLaterStep = (piece: Piece): UnevenChange | undefined => {
    const { path, step, lines, copies = 0 } = piece;
    for (const { step: changed } of byPath.get(path) ?? []) {
      const file = changed > step && changed <= step + copies ? codeAt(steps[changed].tree, path) : undefined;
      if (!file || startsOf(textsOf(file), lines).length > 0) continue;
      const range = rangeIn(piece, file);
      const now = range ? textsOf(file.slice(range.start, range.end)) : [];
      if (!sameLines(now, lines)) return { path, changed, unchanged: step, detail: changeOf([[lines, now]]) };
    }
    return undefined;
  };
  const notInNextStep = ({ step, path }: Piece, old: Link): UnevenChange | undefined => {
    const [own, next] = [step, step + 1].map((at) => new Set(textsOf(codeAt(steps[at]?.tree, path))));
    const kept = old.pieces
      .flatMap((piece) => (piece.path === path ? piece.lines : []))
      .filter((line) => !own.has(line) && next.has(line) && isTelling(line));
    return kept.length > 0 ? { path, changed: step, unchanged: step + 1, detail: changeOf([[kept, []]]) } : undefined;
  };
  return (changes.length > 0 ? blocks : []).flatMap((one) => {
    const pieces = one.stuck ? [] : (one.link?.pieces ?? []).filter(({ side }) => side === 'new');
    const found = pieces
      .map((piece) => (isEditedInRepo(one) ? notInNextStep(piece, one.base as Link) : inLaterStep(piece)))
      .find(Boolean);
    return found ? { ...found, place: one.block.place } : [];
  });
}
