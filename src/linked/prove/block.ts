import { codeAt } from '../../code/file-text.js';
import { syntaxErrors } from '../../code/syntax-errors.js';
import { type CodeLine, readLike } from '../../code/tokens.js';
import type { CodeBlock } from '../../guide/linked-pages.js';
import { partsOf, rowsOf } from '../../guide/rows.js';
import type { Piece, SourceStep } from '../../model/link.js';
import { rowsBetween } from '../../text/line-diff.js';
import { sameLines } from '../../text/lines.js';
import { quotable } from '../../text/output/compare.js';
import { fragmentOf } from '../locate/align.js';
import { balanceFault, errorsInFragment, NEW_SYNTAX_ERROR, statementsAround } from './syntax.js';

/** The removed and added lines, for a message about a change that was not carried. */
export function changeOf(changes: readonly (readonly [before: readonly string[], after: readonly string[]])[]): string {
  const rows = changes.flatMap(([before, after]) => rowsBetween(before, after)).filter(({ sign }) => sign !== ' ');
  const lines = rows.map(({ sign, text }) => sign + text);
  return quotable(lines, 'start');
}

/** The code of each part of a text of the block, read like a file that it shows. */
export function codeOfParts(
  block: CodeBlock,
  text: readonly string[],
  files: readonly (readonly CodeLine[])[],
): CodeLine[][] {
  const rows = rowsOf(block, text);
  return partsOf(block, rows).map((part, i) => {
    const { rows: own, gapRowsAbove } = fragmentOf(rows, part, 'new');
    const code = own.map((at) => rows[at].text);
    return readLike(code, files[i] ?? files[0], gapRowsAbove);
  });
}

/** Why a block must not get its new text: it would be less well-formed than it was, and than the files that it shows. */
export function blockFault(
  block: CodeBlock,
  before: readonly string[],
  after: readonly string[],
  pieces: readonly Piece[],
  steps: readonly SourceStep[],
): string | undefined {
  if (sameLines(before, after)) return undefined;
  const own = pieces.filter(({ side }) => side === pieces[0].side);
  const fileOf = ({ step, path }: Piece): CodeLine[] => codeAt(steps[step].tree, path);
  const [old, now] = [before, after].map((text) => codeOfParts(block, text, [...new Set(own.map(fileOf))]));
  const isSound = (piece: Piece): boolean => {
    const { start, end } = statementsAround(fileOf(piece), { start: piece.line, end: piece.line + piece.lines.length });
    return syntaxErrors(fileOf(piece).slice(start, end)) === 0;
  };
  const breaks = (): boolean =>
    now.some((part, i) => errorsInFragment(part) > 0 && errorsInFragment(old[i] ?? part) === 0) && own.every(isSound);
  return balanceFault(old.flat(), now.flat()) ?? (breaks() ? NEW_SYNTAX_ERROR : undefined);
}
