import { isImport, isPreamble } from '../../code/line-kinds.js';
import { runsOf } from '../../text/line-numbers.js';
import { isBlank } from '../../text/lines.js';
import type { Anchor } from './anchors.js';
import { importsEnd, startsWithImport } from './imports.js';
import { depthOf, type Nested, type Shown } from './nesting.js';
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

/** How many lines the imports at the start of these take. */
function leadingImports(pieces: readonly Piece[]): number {
  return startsWithImport(textsOf(pieces)) ? importsEnd(textsOf(pieces)) : 0;
}

/** The lines of the excerpt and of the file between two anchors, where the excerpt leaves the file's out. */
interface Stretch {
  readonly gap: readonly Piece[];
  /** The new lines before the first elision, between elisions, and after the last. */
  readonly head: readonly Piece[];
  readonly middle: readonly Piece[];
  readonly tail: readonly Piece[];
  /** The first elision, as written. */
  readonly elision: string;
  /** The lines of the anchors, where there are any. */
  readonly above?: string;
  readonly below?: string;
}

/** The new lines that go right below the hidden imports: imports, and what follows an elision that names them. */
function belowImports({ gap, middle, tail, elision, below = '' }: Stretch): readonly Piece[] {
  const end = importsEnd(textsOf(gap));
  if (end === 0) return [];
  if (middle.length === 0)
    return gap.slice(end).some(isSolid) && !isImport(below) ? tail.slice(0, leadingImports(tail)) : [];
  const isOneRun = middle.at(-1)!.shown! - middle[0].shown! < middle.length;
  const followsImports = /\b(?:imports?|includes)\W*$/i.test(elision) && depthOf(middle.find(isSolid)!.text) === 0;
  return isOneRun && (followsImports || !middle.slice(leadingImports(middle)).some(isSolid)) ? middle : [];
}

/** Puts new lines among those left out. Undefined where lines between two elisions have no place. */
function fill(excerpt: Nested<Shown>, stretch: Stretch): { pieces: Piece[]; edges: Edge[] } | undefined {
  const { gap, head, middle, above, below } = stretch;
  const moved = belowImports(stretch);
  if (moved.length < middle.length && gap.some(isSolid)) return undefined;
  const tail = [...middle, ...stretch.tail].slice(moved.length);
  // Imports go below what must open a file, such as its package.
  const isImports = above === undefined && head.some(isSolid) && !head.slice(leadingImports(head)).some(isSolid);
  const first = isImports ? Math.max(textsOf(gap).findIndex(isImport), 0) : 0;
  const second = moved.length > 0 ? importsEnd(textsOf(gap)) : first;
  const third = Math.max(keptBefore(excerpt, gap, tail, below === undefined), second);
  const before = withoutSharedBlanks(head.toReversed(), gap.slice(first)).reverse();
  const early = withoutSharedBlanks(moved.toReversed(), gap.slice(second)).reverse();
  const after = withoutSharedBlanks(tail, gap.slice(0, third).reverse());
  return {
    pieces: [
      gap.slice(0, first),
      before,
      gap.slice(first, second),
      early,
      gap.slice(second, third),
      after,
      gap.slice(third),
    ].flat(),
    edges: [
      { added: before, hidden: gap.slice(first), isAnchored: above !== undefined },
      { added: early, hidden: [...gap.slice(0, second).reverse(), ...gap.slice(second)], isAnchored: false },
      { added: after, hidden: gap.slice(0, third).reverse(), isAnchored: below !== undefined },
    ].filter(({ added }) => added.length > 0),
  };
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
      const middle = ofExcerpt(first, last);
      const filled = fill(excerpt, {
        gap,
        head: ofExcerpt(start, first),
        middle: middle.some(isSolid) ? middle : [],
        tail: ofExcerpt(last, end),
        elision: isElided ? written[first] : '',
        above: shown[previous.shown],
        below: shown[next.shown],
      });
      if (!filled) return undefined;
      runs.push(filled.pieces);
      edges.push(...filled.edges);
    }
    if (i === chain.length) break;
    const [text, old] = [shown[next.shown]!, file[next.at]];
    runs.push([{ text: text.trim() === old.trim() ? old : text, at: next.at, shown: next.shown }]);
  }
  return { pieces: runs.flat(), edges, losses };
}

export function placedOf({ pieces }: Assembly): Placed {
  return { lines: textsOf(pieces), shown: runsOf([...pieces.keys()].filter((i) => pieces[i].shown !== undefined)) };
}
