import { indentOf, isBlank, sameLines } from '../../model/text.js';
import { type Anchor, bestChain, isTelling, possibleAnchors } from './anchors.js';
import { fitsNowhere, fitsTwice, Misfit, nearestMatch, type Placed } from './placing.js';

type Shown = readonly (string | undefined)[];

/** Opening brackets less closing ones, outside strings and line comments. */
export function bracketBalance(lines: readonly string[]): number {
  const code = lines
    .map((line) => line.slice(0, 2000).replace(/"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|(?:^|\s)(?:\/\/|# ).*/g, ''))
    .join('');
  return code.replace(/[^{([]/g, '').length - code.replace(/[^})\]]/g, '').length;
}

/** Without the lines at the start of `lines` that are blank where `other` starts blank too. */
function withoutSharedBlanks(lines: readonly string[], other: readonly string[]): string[] {
  let count = 0;
  while (count < lines.length && count < other.length && isBlank(lines[count]) && isBlank(other[count])) count++;
  return lines.slice(count);
}

/** What stands between two anchors: the excerpt's lines, with the file's own at each elision. */
function fillGap(
  gap: readonly string[],
  between: Shown,
): { before: string[]; kept: readonly string[]; after: string[] } | undefined {
  const [first, last] = [between.indexOf(undefined), between.lastIndexOf(undefined)];
  const text = (lines: Shown): string[] => lines.filter((line) => line !== undefined);
  if (first < 0) return { before: text(between), kept: [], after: [] };
  const middle = text(between.slice(first, last));
  if (!middle.every(isBlank) && !gap.every(isBlank)) return undefined;
  const [head, tail] = [text(between.slice(0, first)), text(between.slice(last))];
  const before = head.every(isBlank) ? [] : withoutSharedBlanks(head.toReversed(), gap).reverse();
  const after = tail.every(isBlank) ? [] : withoutSharedBlanks(tail, gap.toReversed());
  return { before, kept: gap, after: [...(middle.every(isBlank) ? [] : middle), ...after] };
}

function assemble(file: readonly string[], shown: Shown, chain: readonly Anchor[]): Placed | undefined {
  const lines: string[] = [];
  const ranges: [number, number][] = [];
  const show = (added: readonly string[]): void => {
    if (added.length === 0) return;
    if (ranges.at(-1)?.[1] !== lines.length) ranges.push([lines.length, lines.length]);
    for (const line of added) lines.push(line);
    ranges.at(-1)![1] = lines.length;
  };
  const ends = [{ shown: -1, at: -1 }, ...chain, { shown: shown.length, at: file.length }];
  for (let i = 1; i < ends.length; i++) {
    const [previous, next] = [ends[i - 1], ends[i]];
    let between = shown.slice(previous.shown + 1, next.shown);
    // An excerpt says nothing of what lies beyond its first and last lines.
    if (!between.includes(undefined) && i === 1) between = [undefined, ...between];
    else if (!between.includes(undefined) && i === ends.length - 1) between = [...between, undefined];
    const filled = fillGap(file.slice(previous.at + 1, next.at), between);
    if (!filled) return undefined;
    const indented = (added: readonly string[], near: (typeof ends)[number]): string[] => {
      const extra = indentOf(file[near.at] ?? '').slice(indentOf(shown[near.shown] ?? '').length);
      return added.map((line) => (isBlank(line) ? line : extra + line));
    };
    show(indented(filled.before, i === 1 && filled.kept.length === 0 ? next : previous));
    for (const line of filled.kept) lines.push(line);
    show(indented(filled.after, next));
    const anchored = shown[next.shown];
    if (anchored !== undefined) show([anchored.trim() === file[next.at].trim() ? file[next.at] : anchored]);
  }
  return { lines, shown: ranges };
}

/** Puts an excerpt into its file, by the lines that they share. */
export function applyExcerpt(
  path: string,
  file: readonly string[],
  lines: readonly string[],
  isElision: (line: string) => boolean,
): Placed {
  const shown = lines.map((line) => (isElision(line) ? undefined : line));
  const text = shown.filter((line) => line !== undefined);
  const anchors = possibleAnchors(file, shown);
  const chains = [false, true].map((takesLatest) => bestChain(anchors, shown, takesLatest));
  const isAnchored = chains[0].some(({ at }) => isTelling(file[at]));
  const [early, late] = chains.map((chain) =>
    assemble(file, shown, isAnchored || bracketBalance(text) !== 0 ? chain : []),
  );
  if (!early || !late || (!isAnchored && !shown.includes(undefined))) throw fitsNowhere('excerpt', path, file, text);
  if (!sameLines(early.lines, late.lines)) {
    const parting = Math.max(
      chains[0].findIndex((anchor, i) => anchor !== chains[1][i]),
      0,
    );
    throw fitsTwice(
      'excerpt',
      path,
      chains.map((chain) => (chain[parting] ?? chain[0]).at),
    );
  }
  const isLooseInside =
    !isAnchored &&
    chains[0].length === 0 &&
    indentOf(text.find((line) => !isBlank(line)) ?? '') !== '' &&
    bracketBalance(file.slice(-1)) < 0;
  if (bracketBalance(early.lines) !== bracketBalance(file) || isLooseInside) {
    throw new Misfit(`this excerpt does not fit the brackets of ${path}`, {
      detail: nearestMatch(path, file, text),
      hint: 'Show an unchanged line before and after each change, or use a diff block.',
    });
  }
  return early;
}
