import { Successors } from '../../code/line-successors.js';
import { drawConflict, findConflict, resolveConflicts } from '../../text/conflict-markers.js';
import { hunksBetween, keptLines } from '../../text/line-diff.js';
import { indentOf, sameLines } from '../../text/lines.js';
import { entity } from '../escaping.js';
import { ASCIIDOC_CODE_MARKS } from './code-marks.js';
import { isHtml, type Shown, substituted, type Substitutions } from './substitutions.js';

// Writes new text into a listing that is markup, so that readers see that text and the author's bold stays on it.

/** A character of the source. One that `isText` has to reach the page. */
interface Letter {
  readonly text: string;
  readonly isText: boolean;
}

/** One side of a pair of marks. Its column counts the characters that readers see. */
interface Mark {
  readonly column: number;
  readonly isOpening: boolean;
  text: string;
}

interface OldLine {
  readonly shown: string;
  readonly letters: readonly Letter[];
  readonly marks: readonly Mark[];
}

const MOST_ROUNDS = 50;
const { withoutCallouts } = ASCIIDOC_CODE_MARKS;

function lettersOf(text: string, isText: boolean): Letter[] {
  return text.split('').map((letter) => ({ text: letter, isText }));
}

function oldLinesOf(source: readonly string[], { lines, characters }: Shown): OldLine[] {
  let offset = 0;
  return source.map((line, row) => {
    const own = characters.slice(offset, offset + line.length);
    offset += line.length + 1;
    const marks: Mark[] = [];
    let column = 0;
    for (const [at, { shown, side }] of own.entries()) {
      if (side && side === own[at - 1]?.side) marks.at(-1)!.text += line[at];
      else if (side) marks.push({ column, isOpening: side === 'opening', text: line[at] });
      column += shown.length;
    }
    // The ampersand of `&amp;` shows itself, and yet is markup.
    const letters = own.map(({ shown }, at) => ({ text: line[at], isText: shown === line[at] && shown !== '&' }));
    return { shown: lines[row], letters, marks };
  });
}

/** The marks of a line, on the words that took the place of those which they were on. */
function movedMarks({ shown, marks }: OldLine, line: string): Mark[] {
  const [old, now] = [shown, line].map(withoutCallouts);
  const [before, after] = [old, now].map((text): string[] => text.match(/\w+|\s+|[^]/gu) ?? []);
  const columnOf = (words: readonly string[], at: number): number => words.slice(0, at).join('').length;
  const hunks = hunksBetween(before, after).map(({ start, end, newStart, lines }) => ({
    ...{ start: columnOf(before, start), end: columnOf(before, end) },
    ...{ newStart: columnOf(after, newStart), newEnd: columnOf(after, newStart + lines.length) },
  }));
  const isWholeLine =
    marks.length <= 2 && marks.every(({ column }) => [indentOf(old), old].some((edge) => edge.length === column));
  const moved = marks.map((mark) => {
    const { column, isOpening } = mark;
    if (isWholeLine) return { ...mark, column: isOpening ? indentOf(now).length : now.length };
    const hunk = hunks.findLast(({ start }) => (isOpening ? start <= column : start < column));
    if (!hunk) return mark;
    const inHunk = isOpening ? hunk.newStart : hunk.newEnd;
    return { ...mark, column: column < hunk.end ? inHunk : hunk.newEnd + column - hunk.end };
  });
  const isEmptyPair = (a?: Mark, b?: Mark): boolean => !!a?.isOpening && b?.isOpening === false && a.column >= b.column;
  return moved.filter((mark, i) => !isEmptyPair(mark, moved[i + 1]) && !isEmptyPair(moved[i - 1], mark));
}

function markedLine(line: string, marks: readonly Mark[], subs: Substitutions): Letter[] {
  const { length } = withoutCallouts(line);
  const parts: Letter[][] = [];
  let [done, passesHtml] = [0, false];
  for (const { column, text, isOpening } of [...marks, { column: length, text: '', isOpening: false }]) {
    const code = line.slice(done, column);
    for (const part of code.split(/(<|&(?=#?\w+;))/)) {
      const isEscaped = (passesHtml || isHtml(subs)) && /^[<&]$/.test(part);
      parts.push(lettersOf(isEscaped ? entity(part) : part, !isEscaped));
    }
    parts.push(lettersOf(text, false));
    [done, passesHtml] = [Math.max(done, column), isOpening && /^(pass:(q|quotes)?\[|\+{3})/.test(text)];
  }
  return [...parts, lettersOf(line.slice(length), true)].flat();
}

/** Puts backslashes before whatever would take text for markup. Undefined where the page still shows other lines. */
function escapedLines(
  rows: readonly (readonly Letter[])[],
  wanted: readonly string[],
  subs: Substitutions,
): string[] | undefined {
  let letters = rows.flatMap((row, i) => (i === 0 ? row : [{ text: '\n', isText: true }, ...row]));
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const source = letters
      .map(({ text }) => text)
      .join('')
      .split('\n');
    const { lines, markups, characters } = substituted(source, subs);
    const wrong = markups.filter(({ taken }) => taken.some((at) => letters[at].isText));
    if (wrong.length === 0) {
      if (sameLines(lines, wanted)) return source;
      // A backslash shows once the markup that it escaped is gone.
      const needed = letters.filter(({ text, isText }, at) => isText || text !== '\\' || characters[at].shown === '');
      if (needed.length === letters.length) return undefined;
      letters = needed;
      continue;
    }
    // An escape changes what the later kinds of markup find.
    const places = new Set(wrong.filter((markup) => markup.round === wrong[0].round).map(({ at }) => at));
    letters = letters.flatMap((letter, at, all) => {
      // One between two stars parts them, and so does the work of the one before them too.
      const isSpare =
        !letter.isText && letter.text === '\\' && places.has(at + 2) && all[at + 1].text === all[at + 2].text;
      return isSpare ? [] : places.has(at) ? [{ text: '\\', isText: false }, letter] : letter;
    });
  }
  return undefined;
}

/** The spellings of the wanted lines, from the one that keeps most of the old source to the one that keeps none. */
export function* spellingsOf(
  source: readonly string[],
  wanted: readonly string[],
  subs: Substitutions,
): Generator<string[]> {
  if (wanted.length === 0) return yield [];
  if (findConflict(wanted, true) >= 0) {
    // Each side must read right once the other is gone.
    const [[guide], [repo]] = (['guide', 'repo'] as const).map((side) =>
      spellingsOf(source, resolveConflicts(wanted, side), subs),
    );
    const commit = wanted
      .findLast((line) => line.includes('>>>>>>> repo '))!
      .trimEnd()
      .slice(-7);
    if (guide && repo) yield drawConflict(guide, repo, commit);
    return;
  }
  const shown = substituted(source, subs);
  const old = oldLinesOf(source, shown);
  const kept = keptLines(shown.lines, wanted);
  const successors = new Successors(shown.lines, wanted);
  const marks = kept.map((at): readonly Mark[] => (at === undefined ? [] : old[at].marks));
  old.forEach((line, at) => {
    if (line.marks.length === 0 || kept.includes(at)) return;
    const moved = successors.moved(at);
    const [start, end] = moved === undefined ? successors.range(at, at + 1) : [moved, moved + 1];
    for (let row = start; row < end; row++) if (kept[row] === undefined) marks[row] = movedMarks(line, wanted[row]);
  });
  const marked = (row: number, own = marks[row]): Letter[] => markedLine(wanted[row], own, subs);
  const keptOr = (row: number, own: readonly Mark[]): readonly Letter[] =>
    old[kept[row] ?? -1]?.letters ?? marked(row, own);
  const isPaired = (row: number): boolean => marks[row].length % 2 === 0 && marks[row][0]?.isOpening !== false;
  // Double marks are found first, so no single star in the code can pair with them.
  const doubled = (row: number): Mark[] =>
    marks[row].map((mark) => ({ ...mark, text: mark.text.replace(/^[*#_]$/, '$&$&') }));
  const ways: ((row: number) => readonly Letter[])[] = [
    (row) => keptOr(row, marks[row]),
    (row) => (isPaired(row) ? keptOr(row, marks[row]) : marked(row, [])),
    (row) => marked(row),
    (row) => marked(row, doubled(row)),
    (row) => (isPaired(row) ? keptOr(row, []) : marked(row, [])),
    (row) => marked(row, []),
  ];
  for (const way of ways) {
    const lines = escapedLines([...wanted.keys()].map(way), wanted, subs);
    if (lines) yield lines;
  }
}
