import type { Link, Piece } from '../model/link.js';
import type { Notice } from '../model/problem.js';
import { groupBy } from '../model/groups.js';
import { bareLines, sameLines } from '../text/lines.js';
import { isEditedInRepo } from './block-state.js';
import { codeAt, startsOf, textFileAt } from './file-text.js';
import { type FindBlob, type Fix, textBefore } from './fixes.js';
import { rangeIn } from './follow-range.js';
import { changeOf } from './prove/block.js';
import type { LinkState } from './state.js';

// Branches and folders each have their own copy of a block's lines, and a change may have reached only some of them.

export interface UnevenChange extends Pick<Notice, 'place' | 'detail'> {
  readonly path: string;
  /** The step that has the change, and the one that lacks it. One of them is the block's own. */
  readonly changed: number;
  readonly unchanged: number;
}

/** `changes` are the files that have changed in a step since the lock was written. */
export function unevenChanges({ blocks, steps }: LinkState, changes: readonly Fix[], find: FindBlob): UnevenChange[] {
  const [trees, byPath] = [steps.map(({ tree }) => tree), groupBy(changes, ({ path }) => path)];
  const has = (text: string | undefined, { lines }: Piece): boolean =>
    startsOf(bareLines(text ?? ''), lines).length > 0;
  const formerTexts = new Map<Fix, string | undefined>();
  const inLaterStep = (piece: Piece): Omit<UnevenChange, 'place'> | undefined => {
    const { path, step, lines } = piece;
    const change = byPath.get(path)?.find((one) => one.step >= step);
    if (!change || change.step === step) return undefined;
    if (!formerTexts.has(change)) formerTexts.set(change, textBefore(change, trees, find)?.text);
    const [former, file] = [bareLines(formerTexts.get(change) ?? ''), codeAt(trees[change.step], path)];
    const [line] = startsOf(former, lines);
    if (line === undefined) return undefined;
    const around = {
      above: former.slice(Math.max(line - 2, 0), line),
      below: former.slice(line + lines.length).slice(0, 2),
    };
    const range = rangeIn({ ...around, lines, line }, file);
    const now = range ? [...(range.beside ?? []), ...file.slice(range.start, range.end).map(({ text }) => text)] : [];
    return sameLines(now, lines)
      ? undefined
      : { path, changed: change.step, unchanged: step, detail: changeOf([[lines, now]]) };
  };
  return (changes.length > 0 ? blocks : []).flatMap((one) => {
    const pieces = one.stuck ? [] : (one.link?.pieces ?? []).filter(({ side }) => side === 'new');
    const lacking = ({ step, path }: Piece): boolean =>
      step + 1 in trees &&
      (one.base as Link).pieces.some(
        (old) =>
          old.path === path &&
          has(textFileAt(trees[step + 1], path)?.text, old) &&
          !has(textFileAt(trees[step], path)?.text, old),
      );
    const own = isEditedInRepo(one) ? pieces.find(lacking) : undefined;
    const found = own
      ? { path: own.path, changed: own.step, unchanged: own.step + 1 }
      : pieces.map(inLaterStep).find(Boolean);
    return found ? { ...found, place: one.block.place } : [];
  });
}
