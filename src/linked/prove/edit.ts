import { Comparison } from '../../code/compare.js';
import type { LineGroup } from '../../code/line-groups.js';
import { enclosingLines, nestingDifferences } from '../../code/nesting.js';
import { withComma } from '../../code/statements.js';
import { type CodeLine, type PlacedToken, tokensIn } from '../../code/tokens.js';
import { countsOf } from '../../text/line-likeness.js';
import { sameLines } from '../../text/lines.js';
import type { Skipped } from '../carry/outcome.js';

// Checks a carried edit by the four texts alone, and knows nothing of how it was carried.

export interface Evidence {
  /** The text before the edit, against the text that took it. */
  readonly comparison: Comparison;
  readonly to: readonly CodeLine[];
  /** The lines that the edit changes. */
  readonly changes: readonly LineGroup[];
  readonly skipped: Skipped;
  readonly result: readonly CodeLine[];
}

/** The keys that are not as often in the first list as in the second, with how many more it has. */
function surplus(more: readonly string[], less: readonly string[]): [key: string, count: number][] {
  const counts = new Map(countsOf(more));
  for (const key of less) counts.set(key, (counts.get(key) ?? 0) - 1);
  return [...counts].filter(([, count]) => count !== 0);
}

function keysOf(...lists: readonly (readonly PlacedToken[])[]): string[] {
  return lists.flat().map(({ key }) => key);
}

function tokenFault({ comparison: { tokens, otherTokens }, to, skipped, result }: Evidence): string | undefined {
  const [wanted, got] = [tokensIn(to), tokensIn(result)];
  const isCounted = (key: string): boolean => key !== ',' && key !== ';' && key.trim() !== '';
  const [key, count] =
    surplus(keysOf(got, tokens, skipped.added), keysOf(wanted, otherTokens, skipped.removed)).find(([one]) =>
      isCounted(one),
    ) ?? [];
  if (count) return count < 0 ? `"${key}" would be lost` : `a stray "${key}" would be left`;
  if (sameLines(keysOf(tokens), keysOf(otherTokens)) && !sameLines(keysOf(wanted), keysOf(got)))
    return 'the two would no longer have the same code';
  const stepOf = ({ key }: PlacedToken): number => Number('([{'.includes(key)) - Number(')]}'.includes(key));
  const depthOf = (some: readonly PlacedToken[]): number =>
    some.reduce((sum, one) => sum + (one.isText ? 0 : stepOf(one)), 0);
  return depthOf(skipped.added) === depthOf(skipped.removed) ? undefined : 'a bracket would come without its partner';
}

function otherLineFault({ comparison: { groups, otherLines }, changes, result }: Evidence): string | undefined {
  const bare = (line: CodeLine): string => withComma(line, false).trim();
  const untouched = groups
    .filter((group) => !changes.some(({ start, end }) => start < group.end && end > group.start))
    .flatMap(({ newStart, newEnd }) => otherLines.slice(newStart, newEnd));
  const [line] = surplus(untouched.map(bare), result.map(bare)).find(([, count]) => count > 0) ?? [];
  return line === undefined ? undefined : `it would also change the line "${line}"`;
}

/** Whether a line stands inside the line that encloses its counterpart, where both texts have that one. */
function isEnclosedAlike(
  head: LineGroup | undefined,
  [start, end]: readonly ['start', 'end'] | readonly ['newStart', 'newEnd'],
  line: number,
  enclosing: readonly number[],
): boolean {
  let at = line;
  while (head && at >= head[end]) at = enclosing[at];
  return !head || at >= head[start];
}

/** A line break may be all that parts two statements. */
function lineBreakFault(
  { tokens, otherTokens, partners, lines }: Comparison,
  changes: readonly LineGroup[],
): string | undefined {
  const joined = tokens.find((token, at) => {
    const [previous, own] = [tokens[at - 1], partners[at]];
    const startsStatement =
      token.kind === 'word' && !token.isText && previous?.line < token.line && /^[)\]"]$/.test(previous.key);
    return (
      startsStatement &&
      own > 0 &&
      partners[at - 1] === own - 1 &&
      otherTokens[own].line === otherTokens[own - 1].line &&
      changes.some(({ newStart, newEnd }) => newStart <= token.line && token.line < newEnd)
    );
  });
  return joined && `"${lines[joined.line].text.trim()}" would not start a line`;
}

function nestingFault({ comparison, to, changes, result }: Evidence, groups: readonly LineGroup[]): string | undefined {
  const before = nestingDifferences(comparison.lines, comparison.otherLines, comparison.groups);
  const after = nestingDifferences(to, result, groups);
  const [own, other] = [enclosingLines(to), enclosingLines(result)];
  const alike = groups.filter(({ isAlike, start }) => isAlike && to[start].wordCount > 0);
  const isMisplaced = ({ start, newStart }: LineGroup): boolean => {
    if (!changes.some((change) => !change.isAlike && change.newStart <= start && start < change.newEnd)) return false;
    const head = alike.find((group) => group.start <= own[start] && own[start] < group.end);
    const otherHead = alike.find((group) => group.newStart <= other[newStart] && other[newStart] < group.newEnd);
    return (
      !isEnclosedAlike(head, ['newStart', 'newEnd'], newStart, other) ||
      !isEnclosedAlike(otherHead, ['start', 'end'], start, own)
    );
  };
  // Two texts with the same tokens have the same brackets.
  const wereSame = sameLines(keysOf(comparison.tokens), keysOf(comparison.otherTokens));
  const wrong = after.length > before.length ? after.at(-1) : wereSame ? undefined : alike.find(isMisplaced);
  return wrong && `"${to[wrong.start].text.trim()}" would stand inside other code`;
}

/** Why the result is not the edit and nothing else, if it is not. */
export function proveEdit(evidence: Evidence): string | undefined {
  const after = new Comparison(evidence.to, evidence.result);
  return (
    tokenFault(evidence) ??
    otherLineFault(evidence) ??
    lineBreakFault(after, evidence.changes) ??
    nestingFault(evidence, after.groups)
  );
}
