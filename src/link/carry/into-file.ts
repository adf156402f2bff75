import type { CodeBlock } from '../../guide/code-blocks.js';
import type { Range } from '../../model/guide.js';
import type { DiffSide, Link, Piece, SourceStep } from '../../model/link.js';
import { isBlank, sameLines } from '../../model/text.js';
import { isLineForLine, type LineGroup, lineGroups } from '../../text/line-groups.js';
import { type CodeLine, hasElision, readCode, wordCountOf } from '../../text/words.js';
import { codeOf, isWholeFile, textFileAt, textsOf } from '../file-text.js';
import { type BlockRow, isOnSide, rowsOf } from '../rows.js';
import { carryEdit } from './carry-edit.js';

/** Lines `start` to `end` of a file at one step become `lines`. */
export interface FileEdit extends Range {
  readonly step: number;
  readonly path: string;
  readonly lines: readonly string[];
  /** The earliest step that may take it. A diff's own changes must not reach the step before the diff. */
  readonly earliest: number;
}

export interface BlockEdit {
  readonly edits: FileEdit[];
  /** Whether the block changed words that the repo does not have there. */
  missed: boolean;
  /** Whether the block lost lines at an edge or to an elision. That shows less code, and deletes none. */
  showsLess: boolean;
}

/** One side of a block. An elision or a file's name is a line too, which no code equals. */
interface Side {
  readonly lines: readonly CodeLine[];
  readonly rows: readonly number[];
  readonly isBreak: readonly boolean[];
}

function sideOf(all: readonly BlockRow[], side: DiffSide): Side {
  const rows = [...all.keys()].filter((at) => all[at].role !== 'mark' && isOnSide(all[at], side));
  const isBreak = rows.map((at) => all[at].role !== 'code');
  return { rows, isBreak, lines: readCode(rows.map((at, i) => (isBreak[i] ? '// \0' : all[at].text))) };
}

function keyOf(lines: readonly CodeLine[]): string {
  return lines.flatMap(({ ids }) => ids).join();
}

/** New lines at a piece's edge, without those that the file has there already: the block merely shows more. */
function withoutShown(
  fresh: readonly CodeLine[],
  file: readonly CodeLine[],
  edge: number,
  direction: 1 | -1,
): { fresh: CodeLine[]; edge: number } {
  const inOrder = <T>(items: readonly T[]): T[] => (direction === 1 ? [...items] : items.toReversed());
  const outside = direction === 1 ? file.slice(edge) : file.slice(0, edge);
  const near = inOrder(inOrder(outside).slice(0, 2 * fresh.length + 4));
  const shown = lineGroups(fresh, near).filter(
    ({ isAlike, start, end, newStart, newEnd }) =>
      isAlike && keyOf(fresh.slice(start, end)) === keyOf(near.slice(newStart, newEnd)),
  );
  const counts = shown.some(({ start, end }) => wordCountOf(fresh.slice(start, end)) > 0) || wordCountOf(fresh) === 0;
  const isElsewhere =
    wordCountOf(fresh) >= 4 &&
    `,${keyOf(file)},`.includes(`,${keyOf(fresh)},`) &&
    fresh.filter(({ wordCount }) => wordCount > 0).length > 1;
  if (isElsewhere) return { fresh: [], edge };
  const last = counts ? inOrder(shown).at(-1) : undefined;
  if (!last) return { fresh: [...fresh], edge };
  return { fresh: [...fresh], edge: direction === 1 ? edge + last.newEnd : edge - near.length + last.newStart };
}

function carrySide(
  block: CodeBlock,
  base: Link,
  side: DiffSide,
  steps: readonly SourceStep[],
  result: BlockEdit,
): void {
  const [was, now] = [base.text, block.lines].map((text) => sideOf(rowsOf(block, text), side));
  const pieces = base.pieces.filter((piece) => piece.side === side);
  if (pieces.length === 0 || sameLines(textsOf(was.lines), textsOf(now.lines))) return;
  const pieceAt = (at: number): Piece | undefined =>
    pieces.find(({ start, end }) => was.rows[at] >= start && was.rows[at] < end);
  const groups = lineGroups(was.lines, now.lines);
  const owned = new Map(
    pieces.map((piece) => [piece, { above: [] as CodeLine[], own: [] as LineGroup[], below: [] as CodeLine[] }]),
  );

  /** The piece that new lines at this place continue. Blank lines between do not part them, and an elision does. */
  const neighbour = (from: number, direction: 1 | -1): Piece | undefined => {
    let at = from;
    while (at in was.lines && !pieceAt(at) && !was.isBreak[at] && was.lines[at].codeEnd === 0) at += direction;
    return pieceAt(at);
  };
  const paddingOf = (at: number): CodeLine[] =>
    at in was.lines && !pieceAt(at) && isBlank(was.lines[at].text) ? [was.lines[at]] : [];
  for (const group of groups) {
    const { start, end, newStart, newEnd } = group;
    const [upper, lower] = [neighbour(start - 1, -1), neighbour(end, 1)];
    const piece =
      start < end
        ? was.rows
            .slice(start, end)
            .map((_, i) => pieceAt(start + i))
            .find(Boolean)
        : upper === lower
          ? upper
          : undefined;
    const fresh = now.lines.slice(newStart, newEnd);
    if (piece) owned.get(piece)!.own.push(group);
    else if (was.lines.slice(start, end).some(({ codeEnd }) => codeEnd > 0))
      result.missed ||= fresh.length > 0 && keyOf(fresh) !== keyOf(was.lines.slice(start, end));
    else if (fresh.some(({ codeEnd }) => codeEnd > 0)) {
      const breaks = now.isBreak.slice(newStart, newEnd);
      const [first, last] = [breaks.indexOf(true), breaks.lastIndexOf(true)];
      const isApart = isBlank(fresh[0].text) || paddingOf(start - 1).length > 0;
      const prefersLower =
        first < 0 && lower && (!upper || (isApart && !isBlank(fresh.at(-1)!.text) && paddingOf(end).length === 0));
      const [head, tail] =
        first >= 0 ? [fresh.slice(0, first), fresh.slice(last + 1)] : prefersLower ? [[], fresh] : [fresh, []];
      const lost = [...fresh.slice(first + 1, Math.max(last, 0)), ...(upper ? [] : head), ...(lower ? [] : tail)];
      if (upper && head.length > 0) owned.get(upper)!.below.push(...paddingOf(start - 1), ...head);
      if (lower && tail.length > 0) owned.get(lower)!.above.push(...tail, ...paddingOf(end));
      const file = `,${pieces.map(({ step, path }) => keyOf(codeOf(textFileAt(steps[step].tree, path)!))).join()},`;
      result.missed ||= wordCountOf(lost) > 0 && !file.includes(`,${keyOf(lost)},`);
    }
  }

  for (const [piece, { above, own, below }] of owned) {
    const isWhole = block.name !== undefined && pieces.length === 1 && isWholeFile(piece);
    const inPiece = ({ start, end }: LineGroup): CodeLine[] =>
      was.lines.slice(start, end).filter((_, i) => pieceAt(start + i) === piece && !was.isBreak[start + i]);
    const keeps = (group: LineGroup): boolean =>
      group.start < group.end && now.lines.slice(group.newStart, group.newEnd).some(({ codeEnd }) => codeEnd > 0);
    const [first, last] = [own.findIndex(keeps), own.findLastIndex(keeps)];
    const isCollapsed = (group: LineGroup | undefined): boolean =>
      group !== undefined &&
      now.lines.slice(group.newStart, group.newEnd).some(hasElision) &&
      !inPiece(group).some(hasElision);
    const to = own.flatMap((group, i) => {
      const fresh = now.lines.slice(group.newStart, group.newEnd).filter((_, n) => !now.isBreak[group.newStart + n]);
      const isAtEdge = fresh.length === 0 && !isWhole && (i < first || i > last);
      const isElided =
        fresh.length < group.newEnd - group.newStart || isCollapsed(group) || (!group.isAlike && own.some(isCollapsed));
      if (!isAtEdge && !isElided) return fresh;
      result.showsLess ||= isAtEdge && wordCountOf(inPiece(group)) > 0;
      result.missed ||= !isLineForLine(group) && !own.some(isCollapsed) && wordCountOf(fresh) > 0;
      return inPiece(group);
    });
    const file = codeOf(textFileAt(steps[piece.step].tree, piece.path)!);
    const [up, down] = [
      withoutShown(above, file, piece.line, -1),
      withoutShown(below, file, piece.line + piece.lines.length, 1),
    ];
    const [from, edited, onto] = [
      own.flatMap(inPiece),
      [...up.fresh, ...to, ...down.fresh],
      file.slice(up.edge, down.edge),
    ].map(textsOf);
    if (sameLines(from, edited)) continue;
    const draft = carryEdit(from, edited, onto);
    result.missed ||= !draft.isComplete;
    const older = base.pieces.find((other) => side === 'new' && other.side === 'old' && other.path === piece.path);
    if (!sameLines(draft.result, onto))
      result.edits.push({
        step: piece.step,
        path: piece.path,
        start: up.edge,
        end: down.edge,
        lines: draft.result,
        earliest: older ? older.step + 1 : 0,
      });
  }
}

/** What the author's edit of a block changes in the files that it shows. The base's pieces must be current. */
export function editsFromBlock(block: CodeBlock, base: Link, steps: readonly SourceStep[]): BlockEdit {
  const result: BlockEdit = { edits: [], missed: false, showsLess: false };
  for (const side of ['old', 'new'] as const) carrySide(block, base, side, steps, result);
  return result;
}
