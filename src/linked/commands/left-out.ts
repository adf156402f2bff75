import { codeAt } from '../../code/file-text.js';
import { type CodeLine, modeOf, readCode } from '../../code/tokens.js';
import { type Notice, someOf } from '../../model/problem.js';
import type { Tree } from '../../model/tree.js';
import { sameLines } from '../../text/lines.js';
import { type BlockState, isEditedInGuide, isEditedInRepo } from '../block-state.js';
import type { BlockEdit, LeftOut } from '../carry/into-file.js';
import { renamedWords } from '../carry/renames.js';
import { differencesOf } from '../differences.js';
import { type Found, isLink, isSought, isTie, MOST_PLACES } from '../locate/locate.js';
import { changeOf } from '../prove/block.js';
import { statementsAround } from '../prove/syntax.js';
import type { LinkState } from '../state.js';

// What the author is told of an edit in the guide that does not reach the repo, or not all of it.

const WORDS: Record<LeftOut, (path: string) => Pick<Notice, 'message' | 'hint'>> = {
  absent: (path) => ({
    message: `a part of this block's edit has no place in ${path}, and was not carried`,
    hint: 'The block differed from the file there. Make that change in the repo yourself; check --strict shows what differs.',
  }),
  edge: (path) => ({
    message: `this block now shows fewer lines at its edge, which deletes nothing in ${path}`,
    hint: 'To delete that code, do so in the repo.',
  }),
  nearby: (path) => ({
    message: `this block has gained lines that ${path} has close by, so they were not added again`,
    hint: 'If the file should have them twice, add them in the repo.',
  }),
  dots: (path) => ({
    message: `this block's new dots are taken for an elision, and change nothing in ${path}`,
    hint: 'If they are code, make that change in the repo.',
  }),
  hidden: (path) => ({
    message: `this block's hidden lines are not in ${path}, so their edit was not carried`,
    hint: 'If the file needs them, add them in the repo.',
  }),
  comment: (path) => ({
    message: `a comment stays in this block, and was not carried to ${path}`,
    hint: 'If the file should have it too, add it in the repo.',
  }),
  style: (path) => ({
    message: `a change of style stays in this block, since ${path} has a style of its own there`,
    hint: 'If the file should have it too, make it in the repo.',
  }),
};

export function leftOutOf({ block, link }: Pick<BlockState, 'block' | 'link'>, { leftOut }: BlockEdit): Notice[] {
  const detail = leftOut.size > 0 ? changeOf([[link!.text, block.lines]]) : '';
  return [...leftOut].map((kind) => ({ place: block.place, ...WORDS[kind](link!.pieces[0].path), detail }));
}

/** A tie with fewer lines may be in several files by chance. */
const FEWEST_TIED_LINES = 2;

/** The links through which the block's edit goes to the repo. A tie has them only where whole files have the same code. */
export function carriedPlaces(one: BlockState, { steps }: LinkState): readonly BlockState[] {
  const { places, block } = one;
  if (!places) return isEditedInGuide(one) ? [one] : [];
  const isPlain = (place: BlockState): boolean =>
    isEditedInGuide(place) &&
    !isEditedInRepo(place) &&
    place.link!.text.length >= FEWEST_TIED_LINES &&
    differencesOf(block, place.link!, steps).length === 0;
  const paths = new Set(places.map(({ link }) => link!.pieces[0].path));
  return paths.size === places.length && places.length < MOST_PLACES && places.every(isPlain) ? places : [];
}

export function tieCarried({ block, places }: BlockState): Notice {
  return {
    place: block.place,
    message: `this block's code stands in several files, and each gets its edit: ${someOf(places!.map(({ link }) => link!.pieces[0].path))}`,
    hint: 'If the block shows only one of them, undo the others, and say which with file=PATH.',
  };
}

/** For a name that the block has replaced throughout, and that its file still has at its step or at the last one. */
export function halfRenamed({ block, link }: BlockState, trees: readonly Tree[]): Notice[] {
  const namesIn = (lines: readonly CodeLine[]): string[] =>
    lines.flatMap(({ tokens }) => tokens.flatMap(({ key, isText }) => (isText ? [] : key)));
  const [{ step, path }] = link!.pieces;
  const [before, after] = [link!.text, block.lines].map((lines) => namesIn(readCode(lines, modeOf(path))));
  const renames = renamedWords(
    [[link!.text, block.lines]],
    (word) => after.includes(word) || before.indexOf(word) === before.lastIndexOf(word),
    /^[\p{L}_]/u,
  );
  for (const [old, now] of renames)
    for (const at of [step, trees.length - 1]) {
      const file = codeAt(trees[at], path);
      // A name of one letter is local, and counts only in the statement that has the new name.
      const isInReach = (start: number): boolean => {
        const around = statementsAround(file, { start: start + 1, end: start });
        return old.length > 1 || namesIn(file.slice(around.start, around.end)).includes(now);
      };
      const line = file.findIndex((one, i) => one.text.includes(old) && namesIn([one]).includes(old) && isInReach(i));
      if (line >= 0)
        return [
          {
            place: block.place,
            message: `this block renames ${old} to ${now}, but line ${line + 1} of ${path} at step ${at + 1} still has ${old}`,
            hint: 'If that is the same thing, rename it in the repo too.',
          },
        ];
    }
  return [];
}

/** For an edited block that has no link to carry its edit. */
export function notCarried({ block, base, link, places, wasUnlinked }: BlockState): Notice[] {
  const { place, lines } = block;
  if (isTie(base) && !sameLines(lines, base.text) && !sameLines(lines, places![0]?.link!.text ?? []))
    return [
      {
        ...{ place, detail: changeOf([[base.text, lines]]) },
        message: `this block's code stands in several places of the repo, so its edit was not carried`,
        hint: 'Make the change in the repo yourself.',
      },
    ];
  if (!wasUnlinked || link || !isSought(block)) return [];
  return [
    {
      place,
      message: 'this block is not linked, so its edit was not carried',
      hint: 'If the repo needs that change, make it there. If the block shows no file, mark it skip.',
    },
  ];
}

/** A new block that is a tie, whose attributes fit nothing, or that differs from the code that it is now linked to. */
export function unsettled(
  { blocks, steps }: LinkState,
  links: readonly Found[],
  isNew = ({ base }: BlockState): boolean => base === undefined,
): Notice[] {
  return blocks.flatMap((one, at): Notice | Notice[] => {
    const [link, { block }] = [links[at], one];
    const { place } = block;
    if (!isNew(one)) return [];
    if (!isLink(link)) return link.message ? { place, message: link.message, hint: link.hint } : [];
    const [first] = differencesOf(block, link, steps);
    const hint =
      'That is accepted, and does not travel. If the repo should have it, change the repo; if the block should not, run sync --strict.';
    return first
      ? { place: first.place, message: `this new block differs from ${first.path}`, detail: first.diff, hint }
      : [];
  });
}
