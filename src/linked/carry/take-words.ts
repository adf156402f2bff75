import { unbalancedBy } from '../../code/brackets.js';
import { Comparison, type Difference } from '../../code/compare.js';
import type { Mode } from '../../code/lexer.js';
import { lineGroups } from '../../code/line-groups.js';
import { nestingDifferences } from '../../code/nesting.js';
import { type CodeLine, hasElision, readCode } from '../../code/tokens.js';
import { indentOf } from '../../text/lines.js';
import { Draft } from './draft.js';
import { commentOf, Style, unitOf } from './style.js';

/** Where indentation has meaning and the draft nests lines otherwise, gives them the file's depths in its own steps. */
function withNesting(draft: Draft, file: readonly CodeLine[], mode: Mode): CodeLine[] {
  const lines = readCode(draft.result, mode);
  const groups = lineGroups(lines, file).filter(({ isAlike, start }) => isAlike && lines[start].codeEnd > 0);
  if (nestingDifferences(lines, file, groups).length === 0) return lines;
  const widthOf = ({ text }: CodeLine): number => indentOf(text).length;
  const [fileUnit, margin] = [unitOf(file) ?? '  ', widthOf(lines[groups[0].start])];
  const unit = unitOf(lines) ?? fileUnit;
  const moved = groups.flatMap(({ start, end, newStart }) => {
    const levels = (widthOf(file[newStart]) - widthOf(file[groups[0].newStart])) / fileUnit.length;
    const by = margin + Math.round(levels * unit.length) - widthOf(lines[start]);
    const indented = (line: CodeLine): string =>
      unit[0].repeat(Math.max(widthOf(line) + by, 0)) + line.text.trimStart();
    return lines.slice(start, end).map((line, i): [number, string] => [start + i, line.text && indented(line)]);
  });
  draft.revise(new Map(moved));
  return readCode(draft.result, mode);
}

/** The block's lines with the file's words, in their own style. Undefined where they would not nest as the file's do. */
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
      for (const found of own) {
        const word = tokens[found.start];
        draft.splice(word.line, word.start, word.end, otherTokens[found.otherStart].key);
      }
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
  const result = withNesting(draft, theirs, mode);
  return unbalancedBy(lines, result) || nestingDifferences(result, theirs, lineGroups(result, theirs)).length > 0
    ? undefined
    : draft;
}
