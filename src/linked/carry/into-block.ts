import { GUESS, readCode } from '../../code/tokens.js';
import type { CodeBlock } from '../../guide/linked-pages.js';
import { type BlockRow, codeRowsIn, isDiff, isOnSide, rowsOf, writtenLine } from '../../guide/rows.js';
import { loneCallout } from '../../guide/site-marks.js';
import { addTo } from '../../model/groups.js';
import type { DiffSide, Piece } from '../../model/link.js';
import { isBlank, sameLines } from '../../text/lines.js';
import type { Draft } from './draft.js';

/** What one side of a block should become, row by row. */
interface SideEdits {
  readonly changed: Map<number, readonly string[]>;
  /** New lines, by the row that they go before. */
  readonly added: Map<number, string[]>;
  /** The rows that the side's file has word for word. */
  readonly shown: Set<number>;
  readonly pieces: readonly Piece[];
}

/** Gives the edit of the code that a piece covers, or undefined for none. */
export type EditPiece = (piece: Piece, code: string[]) => Draft | undefined;

function marksNextLine(row: BlockRow | undefined): boolean {
  return row?.role === 'mark' && row.text.includes('-next-line');
}

function editsOn(side: DiffSide, rows: readonly BlockRow[], all: readonly Piece[], edit: EditPiece): SideEdits {
  const pieces = all.filter((piece) => piece.side === side);
  const edits: SideEdits = { changed: new Map(), added: new Map(), shown: new Set(), pieces };
  for (const piece of pieces) {
    const own = codeRowsIn(rows, piece, side);
    const code = own.map((at) => rows[at].text);
    const keys = new Set(readCode(piece.lines, GUESS).map(({ key }) => key));
    readCode(code, GUESS).forEach(({ key }, i) => keys.has(key) && edits.shown.add(own[i]));
    const draft = own.length > 0 ? edit(piece, code) : undefined;
    draft?.before.forEach((fresh, i) => {
      let at = i === 0 ? own[0] : own[i - 1] + 1;
      // A new line stays outside a highlight that ends just above it.
      while (i > 0 && rows[at]?.role === 'mark' && /-end\b/.test(rows[at].text)) at++;
      while (i === 0 && marksNextLine(rows[at - 1])) at--;
      for (const line of fresh) addTo(edits.added, at, line);
      if (i < own.length && !sameLines(draft.linesFor(i), [code[i]])) edits.changed.set(own[i], draft.linesFor(i));
      if (
        edits.changed.get(own[i])?.length === 0 &&
        marksNextLine(rows[own[i] - 1]) &&
        draft.before[i + 1].length === 0
      )
        edits.changed.set(own[i] - 1, []);
    });
  }
  return edits;
}

/** Lines that both sides of a diff gain are context. So one side's go below the other's rows, to where that has them. */
function joinAdded(
  rows: readonly BlockRow[],
  own: SideEdits['added'],
  other: SideEdits['added'],
  otherSign: string,
): void {
  for (const [at, lines] of [...own]) {
    let below = at;
    while (rows[below]?.sign === otherSign) below++;
    if (below === at || own.has(below) || !lines.some((line) => other.get(below)?.includes(line))) continue;
    own.delete(at);
    own.set(below, lines);
  }
}

/** Keeps each `@@` line's counts in step with its rows, and its starts right where they were right. */
function withHunkHeaders(
  lines: string[],
  old: readonly string[],
  shiftOf: (side: DiffSide, row: number, claimed: number) => number,
): string[] {
  const headers = (all: readonly string[]): number[] => all.flatMap((line, at) => (line.startsWith('@@') ? at : []));
  const [was, now] = [headers(old), headers(lines)];
  const count = (all: readonly string[], starts: number[], i: number, other: string): number =>
    all.slice(starts[i] + 1, starts[i + 1]).filter((line) => line[0] !== other).length;
  now.forEach((at, i) => {
    if (was.length !== now.length) return;
    lines[at] = lines[at].replace(
      /(?<=^@@ (?:\S+ )?)([-+])(\d+)(?:,(\d+))?/g,
      (found, sign: string, start: string, length = '1') => {
        const [side, other] = sign === '-' ? (['old', '+'] as const) : (['new', '-'] as const);
        const shift = shiftOf(side, was[i] + 1, Number(start));
        const growth = count(lines, now, i, other) - count(old, was, i, other);
        return shift === 0 && growth === 0
          ? found
          : `${sign}${Number(start) + shift},${Math.max(Number(length) + growth, 0)}`;
      },
    );
  });
  return lines;
}

/** The block's text with each piece edited. `lineOf` gives a piece's new place in its file. */
export function editBlock(
  block: CodeBlock,
  text: readonly string[],
  pieces: readonly Piece[],
  edit: EditPiece,
  lineOf: (piece: Piece) => number = ({ line }) => line,
): readonly string[] {
  const rows = rowsOf(block, text);
  const [now, old] = (['new', 'old'] as const).map((side) => editsOn(side, rows, pieces, edit));
  if ([now, old].every(({ changed, added }) => changed.size + added.size === 0)) return text;
  const hasSigns = isDiff(block, text);
  joinAdded(rows, old.added, now.added, '+');
  joinAdded(rows, now.added, old.added, '-');
  const context = rows.find(({ sign, role, text: code }) => role === 'code' && sign === ' ' && code !== '');
  const contextLead = context?.lead ?? ' ';
  const written = (lead: string, code: string, trail = ''): string =>
    isBlank(code) ? lead.trimEnd() : writtenLine(block, lead, code, trail);
  const spans = ({ pieces: own }: SideEdits, at: number): boolean =>
    own.some(({ start, end }) => start < at && at < end);
  const neighbours = (at: number, side: DiffSide): (BlockRow | undefined)[] => {
    const counts = (row: BlockRow): boolean => row.role === 'code' && isOnSide(row, side);
    return [rows.slice(0, at).findLast(counts), rows.slice(at).find(counts)];
  };

  const newLinesAt = (at: number): string[] => {
    const [added, removed] = [now.added.get(at) ?? [], old.added.get(at) ?? []];
    if (!hasSigns)
      return added.map((line) => written(rows[at - 1]?.lead && rows[at]?.lead ? rows[at - 1].lead : '', line));
    const leadFor = (line: string, side: DiffSide): string => {
      const [sign, other, theirs] = side === 'new' ? (['+', old, removed] as const) : (['-', now, added] as const);
      const replacesContext =
        rows[at - 1]?.sign === ' ' && (side === 'new' ? now : old).changed.get(at - 1)?.length === 0;
      if (theirs.includes(line) || (replacesContext && !spans(other, at))) return contextLead;
      return spans(other, at) || neighbours(at, side).some((row) => row?.sign === sign) ? sign : contextLead;
    };
    return [
      ...removed.filter((line) => !added.includes(line)).map((line) => written(leadFor(line, 'old'), line)),
      ...added.map((line) => written(leadFor(line, 'new'), line)),
    ];
  };
  const linesAt = (at: number): readonly string[] => {
    const { sign, lead, trail, text: code } = rows[at];
    const [after, before] = [now.changed.get(at), old.changed.get(at)];
    if (!after && !before) return [text[at]];
    // A line that only one of a diff's two steps has changed is no longer context.
    const splits =
      hasSigns &&
      sign === ' ' &&
      now.shown.has(at) &&
      old.shown.has(at) &&
      !sameLines(after ?? [code], before ?? [code]);
    if (splits)
      return [
        ...(before ?? [code]).map((line) => written('-', line)),
        ...(after ?? [code]).map((line) => written('+', line)),
      ];
    const fresh = (after ?? before)!;
    const ownLead = code === '' && hasSigns && sign === ' ' ? contextLead : lead;
    const lone = isBlank(fresh[0] ?? '') ? loneCallout(block.frame, text[at].slice(lead.length)) : [];
    return [
      ...lone.map((line) => lead + line),
      ...fresh.map((line, i) => written(ownLead, line, i === 0 || sign !== ' ' ? trail : '')),
    ];
  };
  const lines = [...rows.flatMap((_, at) => [...newLinesAt(at), ...linesAt(at)]), ...newLinesAt(rows.length)];
  return !hasSigns
    ? lines
    : withHunkHeaders(lines, text, (side, row, claimed) => {
        const piece = pieces.find((other) => other.side === side && other.start >= row);
        return piece && Math.abs(piece.line - (piece.start - row) + 1 - claimed) === 0 ? lineOf(piece) - piece.line : 0;
      });
}
