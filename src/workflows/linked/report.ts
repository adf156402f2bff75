import type { CodeBlock } from '../../guide/linked-pages.js';
import { differencesOf, type WordDifference } from '../../link/differences.js';
import { namesPath } from '../../link/locate/candidates.js';
import { isLink, type Unlinked } from '../../link/locate/locate.js';
import type { Link, SourceStep } from '../../model/link.js';
import type { Notice, Place } from '../../model/problem.js';

/** Lines of a file at one step, counted from 1. */
export interface LinkedRange {
  readonly path: string;
  readonly step: number;
  readonly firstLine: number;
  readonly lastLine: number;
  /** `old` for the lines that a diff starts from. */
  readonly side: 'new' | 'old';
}

export interface LinkedBlock extends Partial<Unlinked> {
  /** Its opening line. */
  readonly place: Place;
  readonly status: 'same' | 'differs' | 'unlinked';
  readonly path?: string;
  /** The number of the first step that has it. */
  readonly step?: number;
  /** That step's commit id, tag, branch or folder. */
  readonly stepName?: string;
  readonly ranges?: readonly LinkedRange[];
  readonly differences?: readonly WordDifference[];
}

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
