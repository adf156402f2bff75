import { unbalancedBy } from '../../code/brackets.js';
import type { Mode } from '../../code/lexer.js';
import { hasElision, readCode } from '../../code/tokens.js';
import { Comparison, type Difference } from '../../code/compare.js';
import { Draft } from './draft.js';
import { commentOf, Style } from './style.js';

/** The block's lines with the file's words, in their own style. Undefined where that would unbalance their brackets. */
export function takeWords(block: readonly string[], file: readonly string[], mode: Mode): Draft | undefined {
  const [lines, theirs] = [readCode(block, mode), readCode(file, mode)];
  const comparison = new Comparison(lines, theirs);
  const { tokens, otherTokens } = comparison;
  const [draft, style] = [new Draft(lines), new Style(new Comparison(theirs, lines), theirs, [])];
  const differences = comparison.differences();
  for (const { start, end, newStart, newEnd } of comparison.groups) {
    const own = differences.filter(
      (found) =>
        tokens.slice(found.start, found.end).some(({ line }) => line >= start && line < end) ||
        otherTokens.slice(found.otherStart, found.otherEnd).some(({ line }) => line >= newStart && line < newEnd),
    );
    if (own.length === 0 || lines.slice(start, end).some(hasElision)) continue;
    const isOneWord = ({ start: at, end: to, otherStart, otherEnd }: Difference): boolean =>
      to - at === 1 &&
      otherEnd - otherStart === 1 &&
      tokens[at].kind === 'word' &&
      otherTokens[otherStart].kind === 'word';
    if (own.every(isOneWord)) {
      for (const found of own)
        draft.splice(
          tokens[found.start].line,
          tokens[found.start].start,
          tokens[found.start].end,
          otherTokens[found.otherStart].key,
        );
      continue;
    }
    const fresh = theirs
      .slice(newStart, newEnd)
      .flatMap(
        ({ codeEnd }, i) => (codeEnd > 0 || start === end ? style.newLine(theirs, newStart + i) : undefined) ?? [],
      );
    const old = [...lines.keys()].slice(start, end).filter((at) => lines[at].codeEnd > 0);
    if (old.length > 0 && fresh.length > 0 && commentOf(readCode(fresh, mode)[0]) === '')
      fresh[0] += commentOf(lines[old[0]]);
    for (const at of old) draft.replaceLine(at, at === old[0] ? fresh : []);
    if (old.length === 0) draft.before[start].push(...fresh);
  }
  return unbalancedBy(lines, readCode(draft.result, mode)) ? undefined : draft;
}
