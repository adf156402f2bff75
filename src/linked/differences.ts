import { depthOf } from '../code/brackets.js';
import { Comparison, type Difference } from '../code/compare.js';
import { codeAt, modeAt, realPathOf } from '../code/file-text.js';
import { importedNames, importsAmong } from '../code/imports.js';
import type { LineGroup } from '../code/line-groups.js';
import { isImport } from '../code/line-kinds.js';
import { nestingDifferences } from '../code/nesting.js';
import { type CodeLine, hasElision, modeOf, type PlacedToken, readCode } from '../code/tokens.js';
import type { CodeBlock } from '../guide/linked-pages.js';
import { codeRowsIn, isHidden, rowsOf } from '../guide/rows.js';
import { placeIn } from '../model/guide.js';
import type { Link, Piece, SourceStep } from '../model/link.js';
import type { Place } from '../model/problem.js';
import type { WordDifference } from '../project/results/link.js';
import { runsOf } from '../text/line-numbers.js';
import { sameLines } from '../text/lines.js';

const LONGEST = 160;

function textOf(lines: readonly CodeLine[], tokens: readonly PlacedToken[]): string {
  const parts = tokens.map(({ line, start, end }, i) => {
    const previous = tokens[i - 1];
    return previous?.line === line
      ? lines[line].text.slice(previous.end, end)
      : `${previous ? ' ' : ''}${lines[line].text.slice(start, end)}`;
  });
  const text = parts.join('');
  return text.length > LONGEST ? `${text.slice(0, LONGEST)}…` : text;
}

/** Lines of a block, and the lines that its file has in their place. Either may have none. */
export interface Disagreement {
  readonly own: readonly { readonly place: Place; readonly code: CodeLine }[];
  readonly theirs: readonly { readonly place: Place; readonly code: CodeLine }[];
  readonly piece: Piece;
  /** Where the file has its lines, or would have the block's. */
  readonly filePlace: Place;
  /** The words agree, but indentation gives them another meaning. */
  readonly isNested?: boolean;
  readonly words: readonly WordDifference[];
}

/** Each line with `[-its own words-]` and `{+the file's+}`. `at` is its index, and `line` that of the file's, from 1. */
function markedLines(
  comparison: Comparison,
  differences: readonly Difference[],
  piece: Piece,
): { at: number; line?: number; diff: string }[] {
  const { lines, otherLines, tokens, otherTokens } = comparison;
  const found: { at: number; line?: number; text: string; done: number }[] = [];
  const mark = ({ start, end, otherStart, otherEnd }: Difference): void => {
    const [own, other] = [tokens.slice(start, end), otherTokens.slice(otherStart, otherEnd)];
    const added = other.length > 0 ? `{+${textOf(otherLines, other)}+}` : '';
    const line = other[0] ? piece.line + other[0].line + 1 : undefined;
    const followsPrevious = otherTokens[otherStart - 1]?.line === other[0]?.line;
    const anchor =
      own[0] ??
      (followsPrevious
        ? tokens[start - 1]
        : otherTokens[otherEnd]?.line === other.at(-1)!.line
          ? tokens[start]
          : undefined);
    if (!anchor) return void found.push({ at: tokens[start - 1].line, line, text: added, done: Infinity });
    if (found.at(-1)?.at !== anchor.line || found.at(-1)!.done === Infinity)
      found.push({ at: anchor.line, text: '', done: 0 });
    const [entry, column] = [found.at(-1)!, own.length === 0 && followsPrevious ? anchor.end : anchor.start];
    entry.line ??= line;
    entry.text +=
      lines[anchor.line].text.slice(entry.done, column) + (own.length > 0 ? `[-${textOf(lines, own)}-]` : '') + added;
    entry.done = own.length === 0 ? column : own.at(-1)!.line === anchor.line ? own.at(-1)!.end : Infinity;
  };
  differences.forEach(mark);
  return found.map(({ at, line, text, done }) => ({
    at,
    line,
    diff: (text + lines[at].text.slice(done, lines[at].codeEnd)).trim(),
  }));
}

function hasImports(file: readonly CodeLine[], lines: readonly CodeLine[]): boolean {
  const inFile = importedNames(file);
  return [...importedNames(lines)].every((name) => inFile.has(name));
}

/** `isUnseen` tells the lines that readers do not see. */
function disagreementsIn(
  piece: Piece,
  code: readonly string[],
  steps: readonly SourceStep[],
  placeOf: (line: number) => Place,
  isUnseen: (line: number) => boolean,
): Disagreement[] {
  if (sameLines(code, piece.lines)) return [];
  const [lines, otherLines] = [code, piece.lines].map((texts) => readCode(texts, modeAt(piece, steps)));
  const comparison = new Comparison(lines, otherLines);
  const { tokens, otherTokens, groups } = comparison;
  const isImported = importsAmong(lines);
  const file = isImported.includes(true) ? codeAt(steps[piece.step]?.tree, piece.path) : [];
  const isOtherImported = importsAmong(file).slice(piece.line);
  // Imports are a set of names, however they are grouped, and a block may show only some.
  const areRegrouped = file.length > 0 && hasImports(file, lines);
  const counts = ({ start, end, otherStart, otherEnd }: Difference): boolean => {
    const [own, other] = [tokens.slice(start, end), otherTokens.slice(otherStart, otherEnd)];
    if (areRegrouped && own.every(({ line }) => isImported[line]) && other.every(({ line }) => isOtherImported[line]))
      return false;
    return !(own.length > 0 ? own : tokens.slice(start - 1, start + 1)).every(({ line }) => isUnseen(line));
  };
  const differences = comparison.differences().filter(counts);
  const nested = nestingDifferences(lines, otherLines, groups).filter(({ start }) => !isUnseen(start));
  const path = realPathOf(piece, steps);
  const touches = (group: LineGroup, { start, end, otherStart, otherEnd }: Difference): boolean =>
    (start < end && tokens[start].line < group.end && tokens[end - 1].line >= group.start) ||
    (otherStart < otherEnd &&
      otherTokens[otherStart].line < group.newEnd &&
      otherTokens[otherEnd - 1].line >= group.newStart);
  const differing = [...groups.keys()].filter(
    (at) => nested.includes(groups[at]) || differences.some((one) => touches(groups[at], one)),
  );
  return runsOf(differing).map(([first, after]) => {
    const area = { ...groups[first], end: groups[after - 1].end, newEnd: groups[after - 1].newEnd };
    const marked = markedLines(
      comparison,
      differences.filter((one) => touches(area, one)),
      piece,
    );
    const hasSameWords = marked.length === 0;
    for (const { start, newStart } of nested)
      if (start >= area.start && start < area.end && marked.every(({ at }) => at !== start))
        marked.push({
          at: start,
          line: piece.line + newStart + 1,
          diff: `[-${lines[start].text}-]{+${otherLines[newStart].text}+}`,
        });
    const side = (
      all: readonly CodeLine[],
      start: number,
      end: number,
      place: (at: number) => Place,
    ): Disagreement['own'] =>
      all.slice(start, end).flatMap((one, i) => (one.codeEnd > 0 ? { place: place(start + i), code: one } : []));
    return {
      piece,
      filePlace: { file: path, line: piece.line + area.newStart + 1 },
      isNested: hasSameWords,
      own: side(lines, area.start, area.end, placeOf),
      theirs: side(otherLines, area.newStart, area.newEnd, (at) => ({ file: path, line: piece.line + at + 1 })),
      words: marked.map(({ at, line, diff }) => ({ place: placeOf(at), path, line, diff })),
    };
  });
}

/** Where the link's text and the repo do not have the same words, in the block's order. None means that it is `same`. */
export function disagreementsOf(
  block: CodeBlock,
  { text, pieces }: Link,
  steps: readonly SourceStep[],
): Disagreement[] {
  const rows = rowsOf(block, text);
  const placeOf = (row: number): Place => placeIn(block.frame.file, block.frame.body.start + row);
  const inPieces = pieces.flatMap((piece) => {
    const own = codeRowsIn(rows, piece, piece.side);
    const code = own.map((row) => rows[row].text);
    const all = disagreementsIn(
      piece,
      code,
      steps,
      (line) => placeOf(own[line]),
      (line) => isHidden(rows[own[line]]),
    );
    // A diff's unchanged lines are compared once, on its new side.
    const isRemoved = ({ place }: WordDifference): boolean =>
      rows[place.line! - 1 - block.frame.body.start].sign === '-';
    return piece.side === 'new' ? all : all.map((one) => ({ ...one, words: one.words.filter(isRemoved) }));
  });
  const { side } = pieces[0];
  const all = codeRowsIn(rows, { start: 0, end: rows.length }, side);
  const isCovered = (row: number): boolean =>
    pieces.some((piece) => piece.side === side && piece.start <= row && row < piece.end);
  const code = all.every(isCovered)
    ? []
    : readCode(
        all.map((row) => rows[row].text),
        modeOf(pieces[0].path),
      );
  const isImported = importsAmong(code);
  const pieceAt = (i: number): Piece =>
    pieces.findLast((piece) => piece.side === side && piece.start <= all[i]) ?? pieces[0];
  // A line outside the pieces may stand elsewhere in the file, as the head of their class does.
  const isLacking = (line: CodeLine, i: number): boolean => {
    if (line.wordCount === 0 || isCovered(all[i]) || isHidden(rows[all[i]])) return false;
    const file = codeAt(steps[pieceAt(i).step]?.tree, pieceAt(i).path);
    const own = isImported[i] && isImport(line.text.trim()) && depthOf([line]).change === 0 ? [line] : code;
    if (isImported[i] && hasImports(file, own)) return false;
    const shown = hasElision(line)
      ? line.tokens.slice(
          0,
          line.tokens.findIndex(({ kind }) => kind === 'elision'),
        )
      : undefined;
    const start = shown
      ?.filter(({ kind }) => kind === 'word' || kind === 'sign')
      .map(({ key }) => key)
      .join(' ');
    return !file.some(({ key }) => key === line.key || (start !== undefined && key.startsWith(start)));
  };
  const lacking = runsOf([...code.keys()].filter((i) => isLacking(code[i], i))).map(([start, end]): Disagreement => {
    const own = code.slice(start, end).map((line, i) => ({ place: placeOf(all[start + i]), code: line }));
    const [piece, path] = [pieceAt(start), realPathOf(pieceAt(start), steps)];
    const diffOf = ({ text: line, codeEnd }: CodeLine): string =>
      `[-${line.slice(0, codeEnd).trim().slice(0, LONGEST)}-]`;
    const words = own.map(({ place, code: line }) => ({ place, path, diff: diffOf(line) }));
    const line = piece.line + (all[start] < piece.start ? 1 : piece.lines.length);
    return { piece, own, theirs: [], words, filePlace: { file: path, line } };
  });
  return [...inPieces.filter(({ words }) => words.length > 0), ...lacking].sort(
    (a, b) => a.words[0].place.line! - b.words[0].place.line!,
  );
}

export function differencesOf(block: CodeBlock, link: Link, steps: readonly SourceStep[]): WordDifference[] {
  return disagreementsOf(block, link, steps).flatMap(({ words }) => words);
}
