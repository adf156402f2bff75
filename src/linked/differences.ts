import { Comparison, type Difference } from '../code/compare.js';
import type { Mode } from '../code/lexer.js';
import { nestingDifferences } from '../code/nesting.js';
import { type CodeLine, modeOf, type PlacedToken, readCode } from '../code/tokens.js';
import type { CodeBlock } from '../guide/linked-pages.js';
import { codeRowsIn, rowsOf } from '../guide/rows.js';
import { placeIn } from '../model/guide.js';
import type { Link, Piece, SourceStep } from '../model/link.js';
import type { Place } from '../model/problem.js';
import type { WordDifference } from '../project/results/link.js';
import { sameLines } from '../text/lines.js';
import { modeAt } from './file-text.js';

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

function differencesIn(
  piece: Piece,
  code: readonly string[],
  mode: () => Mode,
  placeOf: (line: number) => Place,
): WordDifference[] {
  if (sameLines(code, piece.lines)) return [];
  const comparison = new Comparison(readCode(code, mode()), readCode(piece.lines, mode()));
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
  comparison.differences().forEach(mark);
  for (const { start, newStart } of nestingDifferences(lines, otherLines, comparison.groups)) {
    const text = `[-${lines[start].text}-]{+${otherLines[newStart].text}+}`;
    if (found.every(({ at }) => at !== start))
      found.push({ at: start, line: piece.line + newStart + 1, text, done: Infinity });
  }
  return found.map(({ at, line, text, done }) => ({
    ...{ place: placeOf(at), path: piece.path, line },
    diff: (text + lines[at].text.slice(done, lines[at].codeEnd)).trim(),
  }));
}

/** Where the link's text and the repo do not have the same words. None means that the block is `same`. */
export function differencesOf(
  block: CodeBlock,
  { text, pieces }: Link,
  steps: readonly SourceStep[],
): WordDifference[] {
  const rows = rowsOf(block, text);
  const placeOf = (row: number): Place => placeIn(block.frame.file, block.frame.body.start + row);
  const inPieces = pieces.flatMap((piece) => {
    const own = codeRowsIn(rows, piece, piece.side);
    const all = differencesIn(
      piece,
      own.map((row) => rows[row].text),
      () => modeAt(piece, steps),
      (line) => placeOf(own[line]),
    );
    // A diff's unchanged lines are compared once, on its new side.
    return piece.side === 'new'
      ? all
      : all.filter(({ place }) => rows[place.line! - 1 - block.frame.body.start].sign === '-');
  });
  const { side } = pieces[0];
  const all = codeRowsIn(rows, { start: 0, end: rows.length }, side);
  const isCovered = (row: number): boolean =>
    pieces.some((piece) => piece.side === side && piece.start <= row && row < piece.end);
  const lacking = all.every(isCovered)
    ? []
    : readCode(
        all.map((row) => rows[row].text),
        modeOf(pieces[0].path),
      ).flatMap(({ wordCount, text: line, codeEnd }, i) => {
        const { path } = pieces.findLast(({ start }) => start <= all[i]) ?? pieces[0];
        return wordCount > 0 && !isCovered(all[i])
          ? { place: placeOf(all[i]), path, diff: `[-${line.slice(0, codeEnd).trim().slice(0, LONGEST)}-]` }
          : [];
      });
  return [...inPieces, ...lacking].sort((a, b) => a.place.line! - b.place.line!);
}
