import { linesOf, shownRange } from '../../code/file-text.js';
import { GUESS, readCode } from '../../code/tokens.js';
import type { CodeBlock } from '../../guide/linked-pages.js';
import { type BlockRow, rowsOf } from '../../guide/rows.js';
import { addTo, groupBy } from '../../model/groups.js';
import { LIKENESS } from '../../model/likeness.js';
import type { Link, WatchedRange } from '../../model/link.js';
import { sameLines } from '../../text/lines.js';
import { isSought } from '../locate/locate.js';
import type { RepoIndex, Version } from '../locate/repo-index.js';

// A sketch or an earlier stage often has single lines of the repo, which no link covers. The lock watches those lines.

const MOST_FILES = 3;
/** Watched lines with no more than this many between them are one range. */
const MOST_BETWEEN = 3;

export function isTelling(text: string): boolean {
  return readCode([text], GUESS)[0].wordCount >= LIKENESS.wordsOfLine;
}

/** The rows of a block, and for each the code that none of its pieces has, or undefined. */
export function looseRows(
  block: CodeBlock,
  text: readonly string[],
  link?: Link,
): { rows: readonly BlockRow[]; loose: (string | undefined)[] } {
  const isExact = link?.pieces.length === 1 && sameLines(link.pieces[0].lines, text);
  const rows = isSought(block) && !isExact ? rowsOf(block, text) : [];
  const shown = link?.pieces.map(({ lines }) => lines.join('').replace(/\s/g, '')) ?? [];
  const isCovered = (at: number): boolean =>
    link?.pieces.some(
      ({ start, end }, i) => start <= at && at < end && shown[i].includes(rows[at].text.replace(/\s/g, '')),
    ) === true;
  return { rows, loose: rows.map((row, at) => (row.role === 'code' && !isCovered(at) ? row.text.trim() : undefined)) };
}

/** For each block, the steps that it can be from: its own, or those of the linked blocks before and after it. */
export function stepRanges(links: readonly (Link | undefined)[], stepCount: number): { first: number; last: number }[] {
  let [before, after] = [0, stepCount - 1];
  const firsts = links.map((link) => (before = link?.pieces[0].step ?? before));
  const lasts = links
    .toReversed()
    .map((link) => (after = link?.pieces[0].step ?? after))
    .reverse();
  return firsts.map((first, at) => ({ first: Math.min(first, lasts[at]), last: Math.max(first, lasts[at]) }));
}

/** The ranges of the repo that have the blocks' loose lines, each in the version nearest to its block's step. */
export function watchedRanges(
  blocks: readonly CodeBlock[],
  links: readonly (Link | undefined)[],
  stepCount: number,
  index: () => RepoIndex,
): WatchedRange[] {
  const sought = new Map<string, number[]>();
  stepRanges(links, stepCount).forEach(({ last }, at) => {
    for (const text of looseRows(blocks[at], blocks[at].lines, links[at]).loose)
      if (text !== undefined && isTelling(text) && !sought.get(text)?.includes(last)) addTo(sought, text, last);
  });
  if (sought.size === 0) return [];
  const holders = new Map<string, { version: Version; line: number }[]>();
  for (const version of [...index().byPath.values()].flat())
    linesOf(version.blob).forEach((own, line) => {
      const text = own.trim();
      if (sought.has(text) && holders.get(text)?.at(-1)!.version !== version) addTo(holders, text, { version, line });
    });
  const chosen = [...holders].flatMap(([text, all]) =>
    sought.get(text)!.flatMap((wanted) => {
      const stepIn = ({ firstStep, lastStep }: Version): number => Math.min(Math.max(wanted, firstStep), lastStep);
      const near = all
        .map((found) => ({ ...found, step: stepIn(found.version) }))
        .sort((a, b) => Math.abs(a.step - wanted) - Math.abs(b.step - wanted));
      return [...groupBy(near, ({ version }) => version.path).values()].slice(0, MOST_FILES).map(([first]) => first);
    }),
  );
  return [...groupBy(chosen, ({ step, version }) => `${step} ${version.path}`).values()]
    .flatMap((same) => {
      const ranges: { start: number; end: number }[] = [];
      for (const { line } of same.sort((a, b) => a.line - b.line))
        if (ranges.length > 0 && line - ranges.at(-1)!.end <= MOST_BETWEEN) ranges.at(-1)!.end = line + 1;
        else ranges.push({ start: line, end: line + 1 });
      const [{ step, version }] = same;
      return ranges.map((range) => ({ step, ...shownRange(version.blob, version.path, range) }));
    })
    .sort((a, b) => a.step - b.step || Number(a.path > b.path) - Number(a.path < b.path) || a.line - b.line);
}
