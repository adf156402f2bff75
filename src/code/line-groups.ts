import { keptLines } from '../text/line-diff.js';
import { type CodeLine, joinedIds, type PlacedToken, tokensIn, wordCountOf } from './tokens.js';

/** Lines `start` to `end` of one text, and the lines of another that correspond to them. Either may be none. */
export interface LineGroup {
  readonly start: number;
  readonly end: number;
  readonly newStart: number;
  readonly newEnd: number;
  /** Whether the two share enough to be the same code. Otherwise one merely took the place of the other. */
  readonly isAlike: boolean;
}

type Area = Omit<LineGroup, 'isAlike'>;
/** Finds some of an area's groups, in order. */
type Finder = (a: readonly CodeLine[], b: readonly CodeLine[], area: Area) => LineGroup[];

export function keysOf(tokens: readonly PlacedToken[]): string[] {
  return tokens.map(({ key }) => key);
}

export function pairOf(at: number, newAt: number, isAlike = true): LineGroup {
  return { start: at, end: at + 1, newStart: newAt, newEnd: newAt + 1, isAlike };
}

/** Pairs lines with equal keys. A line with no key is left to the next finder. */
function byKey(keyOf: (line: CodeLine) => string | undefined): Finder {
  return (a, b, { start, end, newStart, newEnd }) =>
    keptLines(
      a.slice(start, end).map((line) => keyOf(line) ?? '\0old'),
      b.slice(newStart, newEnd).map((line) => keyOf(line) ?? '\0new'),
    ).flatMap((old, i) => (old === undefined ? [] : pairOf(start + old, newStart + i)));
}

/** Joins the lines that share most of their tokens, however they are wrapped. */
const byTokens: Finder = (a, b, area) => {
  const [old, now] = [tokensIn(a, area.start, area.end), tokensIn(b, area.newStart, area.newEnd)];
  const shares: { at: number; newAt: number; tokens: number; words: number }[] = [];
  keptLines(keysOf(old), keysOf(now)).forEach((i, j) => {
    if (i === undefined) return;
    const [at, newAt] = [old[i].line, now[j].line];
    if (shares.at(-1)?.at !== at || shares.at(-1)!.newAt !== newAt) shares.push({ at, newAt, tokens: 0, words: 0 });
    shares.at(-1)!.tokens++;
    if (old[i].kind === 'word') shares.at(-1)!.words++;
  });
  const isSame = sameTokens(a, b, area);
  const groups: LineGroup[] = [];
  for (const { at, newAt, tokens, words } of shares) {
    const shorter = a[at].ids.length < b[newAt].ids.length ? a[at] : b[newAt];
    if (!isSame && (tokens * 2 < shorter.ids.length || words * 3 < shorter.wordCount)) continue;
    const last = groups.at(-1);
    const joins = last !== undefined && (at < last.end || newAt < last.newEnd);
    if (!joins && words === 0 && !isSame && a[at].ids[0] !== b[newAt].ids[0] && shorter.wordCount === 0) continue;
    // A bracket alone does not tie a group to a line beyond other code.
    const leaps = joins && wordCountOf([...a.slice(last.end, at), ...b.slice(last.newEnd, newAt)]) > 1;
    if (leaps && words === 0 && !isSame) continue;
    if (joins) groups[groups.length - 1] = { ...last, end: at + 1, newEnd: newAt + 1 };
    else groups.push(pairOf(at, newAt));
  }
  return groups;
};

function sameTokens(a: readonly CodeLine[], b: readonly CodeLine[], { start, end, newStart, newEnd }: Area): boolean {
  return joinedIds(a.slice(start, end)) === joinedIds(b.slice(newStart, newEnd));
}

/** Where both have the same tokens, these pair the lines better than any key, which a short line can share by chance. */
function unlessSame(finder: Finder): Finder {
  return (a, b, area) => (sameTokens(a, b, area) ? [] : finder(a, b, area));
}

/** From the surest evidence to the weakest. Each works on what those before it have left. */
const FINDERS: readonly Finder[] = [
  unlessSame(byKey(({ key, wordCount }) => (wordCount > 2 ? key : undefined))),
  // Only its indentation tells which closing bracket is the old one, and only a comment tells some repeated lines apart.
  unlessSame(byKey(({ text, ids }) => (ids.length > 0 ? text : undefined))),
  byTokens,
  byKey(({ text }) => text.trim()),
  (a, b, { start, end, newStart, newEnd }) => {
    const sortOf = ({ text, codeEnd }: CodeLine): number => (codeEnd > 0 ? 2 : text.trim() === '' ? 0 : 1);
    const old = a.slice(start, end);
    const isLineForLine =
      old.length === newEnd - newStart && old.every((line, i) => sortOf(line) === sortOf(b[newStart + i]));
    return isLineForLine ? old.map((_, i) => pairOf(start + i, newStart + i, false)) : [];
  },
];

/** Lines that come or go should not start with a closing bracket, where they could as well end with the same one. */
function withBracketsKept(groups: LineGroup[], a: readonly CodeLine[], b: readonly CodeLine[]): LineGroup[] {
  for (let i = 0; i + 1 < groups.length; i++) {
    const [{ start, end, newStart, newEnd }, next] = [groups[i], groups[i + 1]];
    const [first, after] = start === end ? [b[newStart], b[newEnd]] : newStart === newEnd ? [a[start], a[end]] : [];
    if (!first || !isLineForLine(next) || first.text !== after?.text || !/^\s*[)\]}]/.test(first.text)) continue;
    groups[i] = pairOf(start, newStart);
    groups[i + 1] = { start: start + 1, end: end + 1, newStart: newStart + 1, newEnd: newEnd + 1, isAlike: false };
  }
  return groups;
}

/** Covers both texts, in order, with groups of lines that correspond. */
export function lineGroups(a: readonly CodeLine[], b: readonly CodeLine[]): LineGroup[] {
  const groups: LineGroup[] = [];
  const cover = (area: Area, level: number): void => {
    let { start, newStart } = area;
    if (start === area.end && newStart === area.newEnd) return;
    if (start === area.end || newStart === area.newEnd || level === FINDERS.length)
      return void groups.push({ ...area, isAlike: false });
    for (const group of FINDERS[level](a, b, area)) {
      cover({ start, end: group.start, newStart, newEnd: group.newStart }, level + 1);
      groups.push(group);
      [start, newStart] = [group.end, group.newEnd];
    }
    cover({ ...area, start, newStart }, level + 1);
  };
  if (a.length === b.length && a.every(({ text }, at) => text === b[at].text)) return a.map((_, at) => pairOf(at, at));
  cover({ start: 0, end: a.length, newStart: 0, newEnd: b.length }, 0);
  return withBracketsKept(groups, a, b);
}

export function isLineForLine({ start, end, newStart, newEnd }: Area): boolean {
  return end - start === 1 && newEnd - newStart === 1;
}

/** The groups whose text is not the same on both sides. */
export function changedGroups(a: readonly CodeLine[], b: readonly CodeLine[]): LineGroup[] {
  return lineGroups(a, b).filter((group) => !isUnchanged(group, a, b));
}

export function isUnchanged(group: LineGroup, a: readonly CodeLine[], b: readonly CodeLine[]): boolean {
  const [old, now] = [a[group.start], b[group.newStart]];
  return isLineForLine(group) && old.text === now.text && old.key === now.key;
}

/** The lines that took the place of lines `start` to `end`, without any that were put in at either edge. */
export function followRange(groups: readonly LineGroup[], start: number, end: number): { start: number; end: number } {
  const own = groups.filter((group) => group.start < group.end && group.start < end && group.end > start);
  const [first, last] = [own[0], own.at(-1)!];
  // An unlike group at an edge may hold lines from beyond it, so it gives no more lines than it took.
  const from =
    first.isAlike || first === last ? first.newStart : Math.max(first.newStart, first.newEnd - (first.end - start));
  const to = last.isAlike ? last.newEnd : Math.min(last.newEnd, last.newStart + end - Math.max(last.start, start));
  return { start: from, end: Math.max(from, to) };
}
