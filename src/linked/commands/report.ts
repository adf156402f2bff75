import type { CodeBlock } from '../../guide/linked-pages.js';
import type { Link, SourceStep, Unlinked } from '../../model/link.js';
import type { Notice } from '../../model/problem.js';
import type { LinkedBlock } from '../../project/results/link.js';
import { differencesOf } from '../differences.js';
import { namesPath } from '../locate/candidates.js';
import { isLink } from '../locate/locate.js';

export function describeBlock(
  block: CodeBlock,
  link: Link | Unlinked | undefined,
  steps: readonly SourceStep[],
): LinkedBlock {
  const { place } = block;
  if (!isLink(link)) {
    const { reason, message, hint } = link ?? {};
    return { place, status: 'unlinked', reason, ...(message !== undefined && { message, hint }) };
  }
  const [{ path, step }, differences] = [link.pieces[0], differencesOf(block, link, steps)];
  return {
    ...{ place, status: differences.length > 0 ? 'differs' : 'same', path, step: step + 1, stepName: steps[step].name },
    ranges: link.pieces.map((piece) => ({
      ...{ path: piece.path, step: piece.step + 1, side: piece.side },
      firstLine: piece.line + 1,
      lastLine: piece.line + piece.lines.length,
    })),
    differences,
  };
}

/** A title that names another file than the one that has the code is most often a mistake in the page. */
export function wrongTitle({ name, place }: CodeBlock, link: Link | Unlinked): Notice[] {
  if (!name || !isLink(link) || link.pieces.some(({ path }) => namesPath(name.path, path))) return [];
  return [
    {
      place,
      message: `this block is named ${name.path}, but its code is in ${link.pieces[0].path}`,
      hint: 'Correct the name. If the link is wrong, mark the block skip.',
    },
  ];
}
