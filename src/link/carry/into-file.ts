import type { CodeBlock } from '../../guide/linked-pages.js';
import type { Range } from '../../model/guide.js';
import type { DiffSide, Link, Piece, SourceStep } from '../../model/link.js';
import { isLineForLine, type LineGroup, lineGroups } from '../../code/line-groups.js';
import { isBlank, sameLines } from '../../text/lines.js';
import { type CodeLine, hasElision, readCode, wordCountOf } from '../../code/tokens.js';
import { codeOf, isWholeFile, textFileAt, textsOf } from '../file-text.js';
import { type BlockRow, isOnSide, rowsOf } from '../rows.js';
import { carryEdit } from './carry-edit.js';
import { takeWords } from './take-words.js';

/** Lines `start` to `end` of a file at one step become `lines`. */
export interface FileEdit extends Range {
  readonly step: number;
  readonly path: string;
  readonly lines: readonly string[];
  /** The earliest step that may take it. A diff's own changes must not reach the step before the diff. */
  readonly earliest: number;
  /** The last step that may take it. From a diff's own step on, its new side says what the lines are. */
  readonly latest?: number;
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

function wordedKeys(lines: readonly CodeLine[]): string[] {
  return lines.filter(({ wordCount }) => wordCount > 0).map(({ key }) => key);
}

/** What a block's edit has made of one piece. New lines may continue it above and below. */
interface PieceEdit {
  readonly above: CodeLine[];
  readonly groups: LineGroup[];
  readonly below: CodeLine[];
}

/** New lines at a piece's edge. Where the file has such lines there, the block shows more of it, and may edit that. */
function extension(
  fresh: readonly CodeLine[],
  file: readonly CodeLine[],
  edge: number,
  direction: 1 | -1,
): { from: string[]; edge: number } {
  const reach = 2 * fresh.length + 4;
  const offset = direction === 1 ? edge : Math.max(edge - reach, 0);
  const near = file.slice(offset, direction === 1 ? edge + reach : edge);
  const alike = lineGroups(fresh, near).filter(({ isAlike, start }) => isAlike && fresh[start].codeEnd > 0);
  const isSame = ({ start, end, newStart, newEnd }: LineGroup): boolean =>
    keyOf(fresh.slice(start, end)) === keyOf(near.slice(newStart, newEnd));
  const sameWords = wordCountOf(alike.filter(isSame).flatMap(({ start, end }) => fresh.slice(start, end)));
  // A new line often resembles the next line of the file. It is an edit of that line only among lines that are the same.
  const shown = sameWords * 2 >= wordCountOf(fresh) ? alike : alike.filter((group) => sameWords > 0 && isSame(group));
  if (shown.length === 0) return { from: [], edge };
  const from = shown.flatMap((group) => {
    const own = textsOf(fresh.slice(group.start, group.end));
    return isSame(group) ? own : (takeWords(own, textsOf(near.slice(group.newStart, group.newEnd)))?.result ?? own);
  });
  return { from, edge: offset + (direction === 1 ? shown.at(-1)!.newEnd : shown[0].newStart) };
}

/** The edit of one side of a block. */
class SideEdit {
  private readonly was: Side;
  private readonly now: Side;
  private readonly pieces: readonly Piece[];
  private readonly groups: readonly LineGroup[];
  /** The keys of the lines that the block has lost in one place and gained in another. */
  private readonly moved: ReadonlySet<string>;

  constructor(
    private readonly block: CodeBlock,
    private readonly base: Link,
    side: DiffSide,
    private readonly steps: readonly SourceStep[],
    private readonly elsewhere: ReadonlySet<string>,
    private readonly result: BlockEdit,
  ) {
    [this.was, this.now] = [base.text, block.lines].map((text) => sideOf(rowsOf(block, text), side));
    this.pieces = base.pieces.filter((piece) => piece.side === side);
    this.groups = lineGroups(this.was.lines, this.now.lines);
    const unlike = this.groups.filter(({ isAlike }) => !isAlike);
    const gained = new Set(unlike.flatMap((group) => wordedKeys(this.newLines(group))));
    this.moved = new Set(
      unlike.flatMap(({ start, end }) => wordedKeys(this.was.lines.slice(start, end))).filter((key) => gained.has(key)),
    );
  }

  carry(): void {
    if (this.pieces.length === 0 || sameLines(textsOf(this.was.lines), textsOf(this.now.lines))) return;
    const edits = new Map(
      this.pieces.map((piece): [Piece, PieceEdit] => [piece, { above: [], groups: [], below: [] }]),
    );
    for (const group of this.groups) this.assign(group, edits);
    for (const [piece, edit] of edits) this.carryPiece(piece, edit);
  }

  private newLines({ newStart, newEnd }: LineGroup): CodeLine[] {
    return this.now.lines.slice(newStart, newEnd);
  }

  private pieceAt(line: number): Piece | undefined {
    const row = this.was.rows[line];
    return this.pieces.find(({ start, end }) => row >= start && row < end);
  }

  private fileOf({ step, path }: Piece): CodeLine[] {
    return codeOf(textFileAt(this.steps[step].tree, path)!);
  }

  /** The piece that new lines at this place continue. Blank lines between do not part them, and an elision does. */
  private neighbour(from: number, direction: 1 | -1): Piece | undefined {
    const { lines, isBreak } = this.was;
    let at = from;
    while (at in lines && !this.pieceAt(at) && !isBreak[at] && lines[at].codeEnd === 0) at += direction;
    return this.pieceAt(at);
  }

  /** Whether these are lines that the block did not show, though the file has them somewhere. */
  private isInFile(lines: readonly CodeLine[], piece: Piece): boolean {
    return (
      !wordedKeys(lines).some((key) => this.moved.has(key)) &&
      `,${keyOf(this.fileOf(piece))},`.includes(`,${keyOf(lines)},`)
    );
  }

  private assign(group: LineGroup, edits: ReadonlyMap<Piece, PieceEdit>): void {
    const { start, end, newStart, newEnd } = group;
    const [old, fresh] = [this.was.lines.slice(start, end), this.newLines(group)];
    const [upper, lower] = [this.neighbour(start - 1, -1), this.neighbour(end, 1)];
    const piece =
      start < end ? old.map((_, i) => this.pieceAt(start + i)).find(Boolean) : upper === lower ? upper : undefined;
    if (piece) return void edits.get(piece)!.groups.push(group);
    if (old.some(({ codeEnd }) => codeEnd > 0))
      return void (this.result.missed ||= fresh.length > 0 && keyOf(fresh) !== keyOf(old));
    if (fresh.every(({ codeEnd }) => codeEnd === 0)) return;

    const blankAt = (at: number): CodeLine[] =>
      this.was.lines.slice(Math.max(at, 0), at + 1).filter(({ text }) => isBlank(text) && !this.pieceAt(at));
    const breaks = this.now.isBreak.slice(newStart, newEnd);
    const [first, last] = [breaks.indexOf(true), breaks.lastIndexOf(true)];
    const isApartAbove = isBlank(fresh[0].text) || blankAt(start - 1).length > 0;
    const isApartBelow = isBlank(fresh.at(-1)!.text) || blankAt(end).length > 0;
    const prefersLower = lower && (!upper || (isApartAbove && !isApartBelow));
    const [head, tail] =
      first >= 0 ? [fresh.slice(0, first), fresh.slice(last + 1)] : prefersLower ? [[], fresh] : [fresh, []];
    if (upper && head.length > 0) edits.get(upper)!.below.push(...blankAt(start - 1), ...head);
    if (lower && tail.length > 0) edits.get(lower)!.above.push(...tail, ...blankAt(end));
    const lost = [...fresh.slice(first + 1, Math.max(last, 0)), ...(upper ? [] : head), ...(lower ? [] : tail)];
    this.result.missed ||= wordCountOf(lost) > 0 && !this.pieces.some((other) => this.isInFile(lost, other));
  }

  private oldLines({ start, end }: LineGroup, piece: Piece): CodeLine[] {
    return this.was.lines
      .slice(start, end)
      .filter((_, i) => this.pieceAt(start + i) === piece && !this.was.isBreak[start + i]);
  }

  /** The piece's lines after the edit. Those that the block only no longer shows are still there. */
  private editedLines(piece: Piece, groups: readonly LineGroup[]): CodeLine[] {
    const isWhole = this.block.name !== undefined && this.pieces.length === 1 && isWholeFile(piece);
    const keeps = (group: LineGroup): boolean =>
      group.start < group.end && this.newLines(group).some(({ codeEnd }) => codeEnd > 0);
    const [first, last] = [groups.findIndex(keeps), groups.findLastIndex(keeps)];
    const isCollapsed = (group: LineGroup): boolean =>
      this.newLines(group).some(hasElision) && !this.oldLines(group, piece).some(hasElision);
    const hasCollapsed = groups.some(isCollapsed);
    return groups.flatMap((group, i) => {
      const [old, all] = [this.oldLines(group, piece), this.newLines(group)];
      const fresh = all.filter((_, n) => !this.now.isBreak[group.newStart + n]);
      const keys = group.isAlike ? [] : wordedKeys(old);
      const isMostlyIn = (others: ReadonlySet<string>): boolean =>
        keys.filter((key) => others.has(key)).length * 2 > keys.length;
      if (isMostlyIn(this.moved)) return fresh;
      const isElided = fresh.length < all.length || isCollapsed(group) || (!group.isAlike && hasCollapsed);
      const isInOtherBlock = wordCountOf(fresh) === 0 && isMostlyIn(this.elsewhere);
      const isAtEdge = fresh.every(({ text }) => isBlank(text)) && !isWhole && (i < first || i > last);
      if (!isAtEdge && !isElided && !isInOtherBlock) return fresh;
      this.result.showsLess ||= !isElided && !isInOtherBlock && wordCountOf(old) > 0;
      this.result.missed ||= !isLineForLine(group) && !hasCollapsed && wordCountOf(fresh) > 0;
      return old;
    });
  }

  private carryPiece(piece: Piece, edit: PieceEdit): void {
    const { step, path, side, line, lines } = piece;
    const file = this.fileOf(piece);
    const [above, below] = [edit.above, edit.below].map((fresh) =>
      wordedKeys(fresh).length > 1 && this.isInFile(fresh, piece) ? [] : fresh,
    );
    const [up, down] = [extension(above, file, line, -1), extension(below, file, line + lines.length, 1)];
    const from = [...up.from, ...textsOf(edit.groups.flatMap((group) => this.oldLines(group, piece))), ...down.from];
    const [to, onto] = [
      [...above, ...this.editedLines(piece, edit.groups), ...below],
      file.slice(up.edge, down.edge),
    ].map(textsOf);
    if (sameLines(from, to)) return;
    const draft = carryEdit(from, to, onto);
    this.result.missed ||= !draft.isComplete;
    const other = this.base.pieces.find((found) => found.side !== side && found.path === path);
    const limits =
      side === 'new' ? { earliest: other ? other.step + 1 : 0 } : { earliest: 0, latest: other && other.step - 1 };
    if (!sameLines(draft.result, onto))
      this.result.edits.push({ step, path, start: up.edge, end: down.edge, lines: draft.result, ...limits });
  }
}

/**
 * What the author's edit of a block changes in the files that it shows. The base's pieces must be current.
 * `elsewhere` has the keys of the lines that other blocks have gained.
 */
export function editsFromBlock(
  block: CodeBlock,
  base: Link,
  steps: readonly SourceStep[],
  elsewhere: ReadonlySet<string>,
): BlockEdit {
  const result: BlockEdit = { edits: [], missed: false, showsLess: false };
  for (const side of ['old', 'new'] as const) new SideEdit(block, base, side, steps, elsewhere, result).carry();
  return result;
}
