import { isBlank } from '../../text/lines.js';
import type { Anchor } from './anchors.js';
import { importsEnd, startsWithImport } from './imports.js';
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

const textsOf = (pieces: readonly Piece[]): string[] => pieces.map(({ text }) => text);

/**
 * How many of the new lines after an elision go right below the imports that it hides: new imports do, and so do all
 * lines up to the next elision if this one says that it stands for the imports.
 */
function belowImports(gap: readonly Piece[], added: readonly Piece[], elision: string, isEnclosed: boolean): number {
  const end = importsEnd(textsOf(gap));
  const first = added.find(isSolid);
  if (end === 0 || !first || depthOf(first.text) > 0) return 0;
  const imports = startsWithImport(textsOf(added)) ? importsEnd(textsOf(added)) : 0;
  if (!isEnclosed) return gap.slice(end).some(isSolid) ? imports : 0;
  return /\b(?:imports?|includes)\W*$/i.test(elision) || !added.slice(imports).some(isSolid) ? added.length : 0;
}

/** The new text that a chain stands for. Undefined where lines between two elisions have no place. */
export function assemble(
  file: readonly string[],
  excerpt: Nested<Shown>,
  chain: readonly Anchor[],
  written: readonly string[],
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
      const second = hasMiddle ? shown.indexOf(undefined, shown.findIndex((line, n) => n > first && hasText(line))) : end;
      const following = ofExcerpt(hasMiddle ? first : last, second);
      const moved = following.slice(0, isElided ? belowImports(gap, following, written[first], hasMiddle) : 0);
      const rest = moved.length > 0 ? moved.at(-1)!.shown! + 1 : hasMiddle ? first : last;
      if (shown.slice(rest, last).some(hasText) && gap.some(isSolid)) return undefined;
      const [head, tail] = [ofExcerpt(start, first), ofExcerpt(hasMiddle && moved.length > 0 ? last : rest, end)];
      const top = moved.length > 0 ? importsEnd(textsOf(gap)) : 0;
      const count = Math.max(keptBefore(excerpt, gap, tail, i === chain.length), top);
      const kept = gap.slice(0, count);
      const early = withoutSharedBlanks(moved.toReversed(), gap.slice(top)).reverse();
      const before = withoutSharedBlanks(head.toReversed(), gap).reverse();
      const after = withoutSharedBlanks(tail, kept.toReversed());
      runs.push(before, kept.slice(0, top), early, kept.slice(top), after, gap.slice(count));
      if (early.length > 0)
        edges.push({ added: early, hidden: [...gap.slice(0, top).reverse(), ...gap.slice(top)], isAnchored: false });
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
