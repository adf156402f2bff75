import { isBlank } from '../../text/lines.js';
import type { Anchor } from './anchors.js';
import { isPreamble } from './line-kinds.js';
import { depthOf, hasText, type Nested, type Shown } from './nesting.js';
import type { Placed } from './placing.js';

/** A line of the new text, with its place in the file, in the excerpt, or in both. */
export interface Piece {
  readonly text: string;
  readonly at?: number;
  readonly shown?: number;
}

/** New lines with an elision on one side, so that no shared line says where the change ends. */
export interface Edge {
  readonly added: readonly Piece[];
  /** The lines left out, from the nearest on. */
  readonly hidden: readonly Piece[];
  /** Whether a line that the file has is shown on the other side. */
  readonly isAnchored: boolean;
}

/** Lines of the file between two anchors, which give way to the excerpt's. */
export interface Loss {
  readonly lost: readonly Piece[];
  readonly added: readonly Piece[];
  /** The index in the chain of the anchor after them. */
  readonly next: number;
}

export interface Assembly {
  readonly pieces: readonly Piece[];
  readonly edges: readonly Edge[];
  readonly losses: readonly Loss[];
}

const isSolid = ({ text }: Piece): boolean => !isBlank(text);

/** Without the blank lines at its start that `other` starts with too; nothing where all are blank. */
function withoutSharedBlanks(pieces: readonly Piece[], other: readonly Piece[]): Piece[] {
  if (!pieces.some(isSolid)) return [];
  return pieces.slice(pieces.findIndex((piece, i) => isSolid(piece) || i >= other.length || isSolid(other[i])));
}

/** How many of the lines left out come before new lines that follow an elision. */
function keptBefore(
  excerpt: Nested<Shown>,
  gap: readonly Piece[],
  tail: readonly Piece[],
  endsExcerpt: boolean,
): number {
  const first = tail.find(isSolid);
  if (!first) return gap.length;
  let count = gap.length;
  if (endsExcerpt) {
    // They end the block that they are indented for, not the file.
    const head = excerpt.lines[excerpt.parents[first.shown!]];
    const least = head === undefined ? depthOf(first.text) : depthOf(head) + 1;
    const outside = gap.findIndex((piece) => isSolid(piece) && depthOf(piece.text) < least);
    if (outside >= 0) count = gap.slice(0, outside).findLastIndex(isSolid) + 1;
  } else if (!isSolid(tail.at(-1)!)) {
    // They do not come between a function and its comment.
    while (count > 0 && isPreamble(gap[count - 1].text)) count--;
  }
  return count;
}

/** The new text that a chain stands for. Undefined where lines between two elisions have no place. */
export function assemble(
  file: readonly string[],
  excerpt: Nested<Shown>,
  chain: readonly Anchor[],
): Assembly | undefined {
  const shown = excerpt.lines;
  const [runs, edges, losses]: [(readonly Piece[])[], Edge[], Loss[]] = [[], [], []];
  const ofExcerpt = (start: number, end: number): Piece[] =>
    shown.slice(start, end).flatMap((text, i) => (text === undefined ? [] : [{ text, shown: start + i }]));
  const stops = [{ shown: -1, at: -1 }, ...chain, { shown: shown.length, at: file.length }];
  for (let i = 0; i <= chain.length; i++) {
    const [previous, next] = [stops[i], stops[i + 1]];
    const [start, end] = [previous.shown + 1, next.shown];
    const gap = file.slice(previous.at + 1, next.at).map((text, n) => ({ text, at: previous.at + 1 + n }));
    const between = shown.slice(start, end);
    const isElided = between.includes(undefined);
    if (!isElided && i > 0 && i < chain.length) {
      runs.push(ofExcerpt(start, end));
      if (gap.some(isSolid)) losses.push({ lost: gap, added: runs.at(-1)!, next: i });
    } else {
      // An excerpt says nothing of what lies beyond its first and last lines.
      const implied = i === 0 ? start : end;
      const [first, last] = isElided
        ? [start + between.indexOf(undefined), start + between.lastIndexOf(undefined)]
        : [implied, implied];
      const hasMiddle = shown.slice(first, last).some(hasText);
      if (hasMiddle && gap.some(isSolid)) return undefined;
      const [head, tail] = [ofExcerpt(start, first), ofExcerpt(hasMiddle ? first : last, end)];
      const count = keptBefore(excerpt, gap, tail, i === chain.length);
      const kept = gap.slice(0, count);
      const before = withoutSharedBlanks(head.toReversed(), gap).reverse();
      const after = withoutSharedBlanks(tail, kept.toReversed());
      runs.push(before, kept, after, gap.slice(count));
      if (before.length > 0) edges.push({ added: before, hidden: gap, isAnchored: i > 0 });
      if (after.length > 0) edges.push({ added: after, hidden: kept.toReversed(), isAnchored: i < chain.length });
    }
    if (i === chain.length) break;
    const [text, old] = [shown[next.shown]!, file[next.at]];
    runs.push([{ text: text.trim() === old.trim() ? old : text, at: next.at, shown: next.shown }]);
  }
  return { pieces: runs.flat(), edges, losses };
}

export function placedOf({ pieces }: Assembly): Placed {
  const shown: [number, number][] = [];
  pieces.forEach((piece, i) => {
    if (piece.shown === undefined) return;
    if (shown.at(-1)?.[1] === i) shown.at(-1)![1]++;
    else shown.push([i, i + 1]);
  });
  return { lines: pieces.map(({ text }) => text), shown };
}
