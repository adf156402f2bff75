import { realPathOf } from '../../code/file-text.js';
import type { CodeBlock } from '../../guide/linked-pages.js';
import type { Link, SourceStep, Unlinked } from '../../model/link.js';
import type { Notice } from '../../model/problem.js';
import type { LinkedBlock } from '../../project/results/link.js';
import { verdictOn } from '../kind.js';
import { namesPath } from '../locate/candidates.js';
import { type Found, isLink, nearestTo } from '../locate/locate.js';
import type { LinkState } from '../state.js';

/** Describes the block at `at`. `links` has what was found for each block. */
export function describeBlock(at: number, links: readonly Found[], state: LinkState): LinkedBlock {
  const { steps, codeBlocks } = state;
  const [block, link] = [codeBlocks[at], links[at]];
  const { place } = block;
  if (!isLink(link)) {
    const { reason, message, hint } = link ?? {};
    const nearest = reason === 'no match' ? nearestTo(block, steps, state.index()) : undefined;
    return {
      place,
      status: 'unlinked',
      reason,
      ...(message !== undefined && { message, hint }),
      ...(nearest && { nearest }),
    };
  }
  const [{ step }, path] = [link.pieces[0], realPathOf(link.pieces[0], steps)];
  const linkAt = (other: number): Link | undefined => [links[other]].find(isLink);
  const { kind, suspicion, disagreements = [] } = verdictOn(block, link, { steps, codeBlocks, linkAt }) ?? {};
  const differences = disagreements.flatMap(({ words }) => words);
  const lines = disagreements.flatMap(({ own, theirs }) => [
    ...own.map(({ place: where, code }) => ({ sign: '-' as const, place: where, text: code.text })),
    ...theirs.map(({ place: where, code }) => ({ sign: '+' as const, place: where, text: code.text })),
  ]);
  return {
    ...{ place, status: differences.length > 0 ? 'differs' : 'same', path, step: step + 1, stepName: steps[step].name },
    ranges: link.pieces.map((piece) => ({
      ...{ path: realPathOf(piece, steps), step: piece.step + 1, side: piece.side },
      firstLine: piece.line + 1,
      lastLine: piece.line + piece.lines.length,
    })),
    differences,
    ...(kind && { kind, suspicion, filePlace: disagreements[0].filePlace, lines }),
  };
}

/** A title that names another file than the one that has the code is most often a mistake in the page. */
export function wrongTitle({ name, place }: CodeBlock, link: Link | Unlinked, steps: readonly SourceStep[]): Notice[] {
  if (!name || !isLink(link) || steps[0].realPaths || link.pieces.some(({ path }) => namesPath(name.path, path)))
    return [];
  return [
    {
      place,
      message: `this block is named ${name.path}, but its code is in ${link.pieces[0].path}`,
      hint: 'Correct the name. If the link is wrong, mark the block skip.',
    },
  ];
}
