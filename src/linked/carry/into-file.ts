import { codeAt, isWholeFile } from '../../code/file-text.js';
import { type LineGroup, lineGroups } from '../../code/line-groups.js';
import { levelOf } from '../../code/nesting.js';
import {
  type CodeLine,
  GUESS,
  hasElision,
  joinedIds,
  readCode,
  readLike,
  textsOf,
  wordCountOf,
  wordsIn,
} from '../../code/tokens.js';
import type { CodeBlock } from '../../guide/linked-pages.js';
import { type BlockRow, isOnSide, rowsOf } from '../../guide/rows.js';
import type { Range } from '../../model/format.js';
import type { DiffSide, Link, Piece, SourceStep } from '../../model/link.js';
import { indentOf, isBlank, sameLines } from '../../text/lines.js';
import { codeOfParts } from '../prove/block.js';
import { neighbourFault } from '../prove/neighbours.js';
import { errorsInFragment } from '../prove/syntax.js';
import { carryEdit, hasCode } from './carry-edit.js';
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

/**
 * `absent`: changed words that the repo does not have there. `edge`: lines lost at an edge, which shows less code and
 * deletes none. `nearby`: new lines that the file has a little further on. `dots`: an elision that could be code.
 * `hidden`: lines that readers do not see, and that only make the example compile.
 */
export type LeftOut = 'absent' | 'edge' | 'nearby' | 'dots' | 'hidden' | 'comment' | 'style';

export interface BlockEdit {
  readonly edits: FileEdit[];
  /** The kinds of change that stay in the block alone. */
  readonly leftOut: Set<LeftOut>;
  /** Why the edits must not be made. */
  failure?: string;
  /** Whether the block has gained a syntax error itself, as one that shows a mistake does. */
  breaksSyntax(): boolean;
}

type KeySet = Pick<ReadonlySet<string>, 'has'>;

/** One side of a block. An elision or a file's name is a line too, which no code equals. */
interface Side {
  readonly lines: readonly CodeLine[];
  readonly rows: readonly number[];
  readonly isBreak: readonly boolean[];
}

const [BREAK] = readCode(['// \0'], GUESS);

function sideOf(
  all: readonly BlockRow[],
  side: DiffSide,
  file: readonly CodeLine[],
  isScaffold: (row: BlockRow) => boolean,
): Side {
  const rows = [...all.keys()].filter(
    (at) => all[at].role !== 'mark' && isOnSide(all[at], side) && !isScaffold(all[at]),
  );
  const isBreak = rows.map((at) => all[at].role !== 'code');
  let breaks = 0;
  const parts = isBreak.map((isOne) => (isOne ? ++breaks - 0.5 : breaks));
  const texts = rows.map((at) => all[at].text);
  const lines = readLike(texts, file, parts);
  return { rows, isBreak, lines: lines.map((line, i) => (isBreak[i] ? BREAK : line)) };
}

/** Tells the hidden lines that the files lack. Where the files had all hidden lines, new ones are code like any other. */
function scaffoldTest(old: readonly BlockRow[], files: readonly CodeLine[]): (row: BlockRow) => boolean {
  const isHidden = ({ lead, role, text }: BlockRow): boolean =>
    role === 'code' && lead.startsWith('#') && /\w/.test(text);
  const isScaffold = (row: BlockRow): boolean =>
    isHidden(row) && files.every(({ text }) => text.trim() !== row.text.trim());
  return old.some(isHidden) && !old.some(isScaffold) ? () => false : isScaffold;
}

function mayBeRealDots({ tokens, mode }: CodeLine): boolean {
  return tokens.some(({ kind, key }) => kind === 'elision' && key === mode.syntax.dots);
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
): { from: string[]; edge: number; skipsLines?: boolean } {
  const reach = 2 * fresh.length + 4;
  const offset = direction === 1 ? edge : Math.max(edge - reach, 0);
  const near = file.slice(offset, direction === 1 ? edge + reach : edge);
  const matched = lineGroups(fresh, near).filter(({ isAlike, start }) => isAlike && fresh[start].codeEnd > 0);
  const passedFor = ({ newStart, newEnd }: LineGroup): CodeLine[] =>
    (direction === 1 ? [...near.keys()].slice(0, newStart) : [...near.keys()].slice(newEnd))
      .filter((at) => near[at].codeEnd > 0 && !matched.some((group) => group.newStart <= at && at < group.newEnd))
      .map((at) => near[at]);
  // The same line in the next function is another line.
  const alike = matched.filter((group) =>
    passedFor(group).every((line) => levelOf(line) >= levelOf(near[group.newStart])),
  );
  const isSame = ({ start, end, newStart, newEnd }: LineGroup): boolean =>
    joinedIds(fresh.slice(start, end)) === joinedIds(near.slice(newStart, newEnd));
  const sameWords = wordCountOf(alike.filter(isSame).flatMap(({ start, end }) => fresh.slice(start, end)));
  // A new line often resembles the next line of the file. It is an edit of that line only among lines that are the same.
  const shown = sameWords * 2 >= wordCountOf(fresh) ? alike : alike.filter((group) => sameWords > 0 && isSame(group));
  if (shown.length === 0) return { from: [], edge };
  const from = shown.flatMap((group) => {
    const own = textsOf(fresh.slice(group.start, group.end));
    return isSame(group)
      ? own
      : (takeWords(own, textsOf(near.slice(group.newStart, group.newEnd)), near[group.newStart].mode)?.result ?? own);
  });
  const skipsLines = wordCountOf(passedFor(shown.at(direction === 1 ? 0 : -1)!)) > 0;
  return { from, skipsLines, edge: offset + (direction === 1 ? shown.at(-1)!.newEnd : shown[0].newStart) };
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
    private readonly elsewhere: KeySet,
    private readonly result: BlockEdit,
  ) {
    this.pieces = base.pieces.filter((piece) => piece.side === side);
    const files = this.pieces.map((piece) => this.fileOf(piece));
    const [old, now] = [base.text, block.lines].map((text) => rowsOf(block, text));
    const isScaffold = scaffoldTest(old, files.flat());
    const file = files.every((one) => one[0]?.mode === files[0][0]?.mode) ? files[0] : [];
    [this.was, this.now] = [old, now].map((rows) => sideOf(rows, side, file, isScaffold));
    const [hiddenBefore, hiddenAfter] = [old, now].map((rows) => rows.filter(isScaffold).map(({ text }) => text));
    this.leaveOut('hidden', !sameLines(hiddenBefore, hiddenAfter));
    const [before, after] = [old, now].map((rows) =>
      rows.filter(({ role }) => role === 'gap').map(({ text }) => indentOf(text)),
    );
    if (file[0]?.mode.syntax.freeIndentation !== true && before.length === after.length && !sameLines(before, after))
      result.failure = 'the lines that its elision hides would have to be indented anew';
    this.groups = lineGroups(this.was.lines, this.now.lines);
    const unlike = this.groups.filter(({ isAlike }) => !isAlike);
    const gained = new Set(unlike.flatMap((group) => wordedKeys(this.newLines(group))));
    this.moved = new Set(
      unlike.flatMap(({ start, end }) => wordedKeys(this.was.lines.slice(start, end))).filter((key) => gained.has(key)),
    );
  }

  carry(): void {
    if (sameLines(textsOf(this.was.lines), textsOf(this.now.lines))) return;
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
    return codeAt(this.steps[step].tree, path);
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
      `,${joinedIds(this.fileOf(piece))},`.includes(`,${joinedIds(lines)},`)
    );
  }

  private assign(group: LineGroup, edits: ReadonlyMap<Piece, PieceEdit>): void {
    const { start, end, newStart, newEnd } = group;
    const [old, fresh] = [this.was.lines.slice(start, end), this.newLines(group)];
    const [upper, lower] = [this.neighbour(start - 1, -1), this.neighbour(end, 1)];
    const piece =
      start < end ? old.map((_, i) => this.pieceAt(start + i)).find(Boolean) : upper === lower ? upper : undefined;
    if (piece) return void edits.get(piece)!.groups.push(group);
    if (old.some(({ codeEnd }) => codeEnd > 0)) return this.leaveOut('absent', joinedIds(fresh) !== joinedIds(old));
    const isNewComment = (line: CodeLine): boolean => line !== BREAK && line.comment !== '' && !old.includes(line);
    if (!fresh.some(hasCode)) return this.leaveOut('comment', fresh.some(isNewComment));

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
    this.leaveOut('absent', wordCountOf(lost) > 0 && !this.pieces.some((other) => this.isInFile(lost, other)));
  }

  private leaveOut(kind: LeftOut, isSo: boolean): void {
    if (isSo) this.result.leftOut.add(kind);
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
    // Dots that take the place of no word are code, as in `image[..., 0]`.
    const isCollapsed = (group: LineGroup, i: number): boolean => {
      const [old, fresh] = [this.oldLines(group, piece), this.newLines(group)];
      const losesWords = wordCountOf(old) > wordCountOf(fresh) || groups[i + 1]?.newStart === groups[i + 1]?.newEnd;
      return fresh.some(hasElision) && !old.some(hasElision) && old.length > 0 && losesWords;
    };
    const collapsed = groups.map(isCollapsed);
    const isRemoval = (group: LineGroup): boolean => !group.isAlike && wordCountOf(this.newLines(group)) === 0;
    groups.forEach((group, i) => (collapsed[i] ||= collapsed[i - 1] && isRemoval(group)));
    return groups.flatMap((group, i) => {
      const [old, all] = [this.oldLines(group, piece), this.newLines(group)];
      const fresh = all.filter((_, n) => !this.now.isBreak[group.newStart + n]);
      const keys = group.isAlike ? [] : wordedKeys(old);
      const isMostlyIn = (others: KeySet): boolean => keys.filter((key) => others.has(key)).length * 2 > keys.length;
      if (isMostlyIn(this.moved)) return fresh;
      const isElided = fresh.length < all.length || collapsed[i];

      this.leaveOut('dots', collapsed[i] && fresh.some(mayBeRealDots));
      const isInOtherBlock = wordCountOf(fresh) === 0 && isMostlyIn(this.elsewhere);
      // One line that goes as the next is rewritten is a part of that edit.
      const kept = groups[i < first ? first : last];
      const isPartOfEdit =
        old.length === 1 &&
        Math.abs(groups.indexOf(kept) - i) === 1 &&
        kept !== undefined &&
        joinedIds(this.oldLines(kept, piece)) !== joinedIds(this.newLines(kept));
      const isAtEdge = fresh.every(({ text }) => isBlank(text)) && !isWhole && (i < first || i > last) && !isPartOfEdit;
      if (!isAtEdge && !isElided && !isInOtherBlock) return fresh;
      const [known, hadText] = [
        new Set(wordsIn(old)),
        old.some(({ wordCount, comment }) => wordCount > 0 || comment !== ''),
      ];
      const hasNewWords = wordsIn(fresh).some((word) => !known.has(word));
      this.leaveOut('edge', !isElided && !isInOtherBlock && hadText);
      this.leaveOut('absent', hasNewWords);
      return old;
    });
  }

  private carryPiece(piece: Piece, edit: PieceEdit): void {
    const { step, path, side, line, lines } = piece;
    const file = this.fileOf(piece);
    const [above, below] = [edit.above, edit.below].map((fresh) =>
      wordedKeys(fresh).length > 1 && this.isInFile(fresh, piece) ? [] : fresh,
    );
    const unmoved = (fresh: readonly CodeLine[]): CodeLine[] => fresh.filter(({ key }) => !this.moved.has(key));
    const up = extension(unmoved(above), file, line, -1);
    const down = extension(unmoved(below), file, line + lines.length, 1);
    this.leaveOut('nearby', up.skipsLines === true || down.skipsLines === true);
    const from = [...up.from, ...textsOf(edit.groups.flatMap((group) => this.oldLines(group, piece))), ...down.from];
    const to = textsOf([...above, ...this.editedLines(piece, edit.groups), ...below]);
    const onto = textsOf(file.slice(up.edge, down.edge));
    if (sameLines(from, to)) return;
    const { result, misses, failure } = carryEdit([from, to, onto], file[up.edge].mode);
    this.result.failure ??= failure ?? neighbourFault(file, { start: up.edge, end: down.edge }, result);
    for (const { kind } of misses) this.result.leftOut.add(kind === 'comment' || kind === 'style' ? kind : 'absent');
    const other = this.base.pieces.find((found) => found.side !== side && found.path === path);
    const limits =
      side === 'new' ? { earliest: other ? other.step + 1 : 0 } : { earliest: 0, latest: other && other.step - 1 };
    if (!sameLines(result, onto))
      this.result.edits.push({ step, path, start: up.edge, end: down.edge, lines: result, ...limits });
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
  elsewhere: KeySet,
): BlockEdit {
  const [{ step, path }] = base.pieces;
  const errorsIn = (text: readonly string[]): number =>
    errorsInFragment(codeOfParts(block, text, [codeAt(steps[step].tree, path)]).flat());
  const result: BlockEdit = {
    edits: [],
    leftOut: new Set(),
    breaksSyntax: () => errorsIn(block.lines) > errorsIn(base.text),
  };
  for (const side of ['old', 'new'] as const)
    if (base.pieces.some((piece) => piece.side === side))
      new SideEdit(block, base, side, steps, elsewhere, result).carry();
  return result;
}
