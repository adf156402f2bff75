import { Comparison } from '../../code/compare.js';
import { GUESS, readCode } from '../../code/tokens.js';
import type { CodeBlock } from '../../guide/linked-pages.js';
import { codeRowsIn, rowsOf, writtenLine } from '../../guide/rows.js';
import type { DiffSide } from '../../model/link.js';

/** The names that became another name, always the same one, and that `remains` no longer finds anywhere. */
export function renamedWords(
  versions: readonly (readonly [before: readonly string[], after: readonly string[]])[],
  remains: (word: string) => boolean,
  isName = /^[\p{L}_]./u,
): Map<string, string> {
  const found = new Map<string, string | undefined>();
  for (const [before, after] of versions) {
    const comparison = new Comparison(readCode(before, GUESS), readCode(after, GUESS));
    for (const { start, end, otherStart, otherEnd } of comparison.allDifferences()) {
      const [old, now] = [comparison.tokens[start], comparison.otherTokens[otherStart]];
      const isInAlike = comparison.groups.some(
        (group) => group.isAlike && group.start <= old?.line && old.line < group.end,
      );
      const isOneForOne = end - start === 1 && otherEnd - otherStart === 1;
      if (!isInAlike || !isOneForOne || [old, now].some(({ key }) => !isName.test(key))) continue;
      found.set(old.key, found.has(old.key) && found.get(old.key) !== now.key ? undefined : now.key);
    }
  }
  return new Map([...found].flatMap(([old, now]) => (now === undefined || remains(old) ? [] : [[old, now]])));
}

/** Renames in the lines that the file does not have too, so that a block never uses one thing under two names. */
export function withRenames(
  block: CodeBlock,
  text: readonly string[],
  side: DiffSide,
  renames: ReadonlyMap<string, string>,
): string[] {
  const rows = rowsOf(block, text);
  const own = codeRowsIn(rows, { start: 0, end: rows.length }, side).filter(
    (at) => side === 'new' || rows[at].sign === '-',
  );
  const lines = [...text];
  const code = own.map((at) => rows[at].text);
  renamedLines(code, renames).forEach((line, i) => {
    const { lead, text: old, trail } = rows[own[i]];
    if (line !== old) lines[own[i]] = writtenLine(block, lead, line, trail);
  });
  return lines;
}

export function renamedLines(lines: readonly string[], renames: ReadonlyMap<string, string>): string[] {
  return readCode(lines, GUESS).map(({ text, tokens }) =>
    tokens.reduceRight(
      (line, { key, start, end }) =>
        renames.has(key) ? line.slice(0, start) + renames.get(key) + line.slice(end) : line,
      text,
    ),
  );
}
