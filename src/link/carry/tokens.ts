import { hunksBetween } from '../../text/line-diff.js';
import { keysOf, type LineGroup } from '../../code/line-groups.js';
import { indentOf } from '../../text/lines.js';
import { type CodeLine, type PlacedToken, tokensIn } from '../../code/tokens.js';
import type { Comparison } from '../../code/compare.js';
import type { Draft } from './draft.js';
import type { Style } from './style.js';

/** A text with its tokens, for asking what stands between them. */
class Tokens {
  constructor(
    readonly lines: readonly CodeLine[],
    readonly all: readonly PlacedToken[],
  ) {}

  /** Whether the token before this one is on the same line. */
  isJoined(at: number): boolean {
    return at in this.all && this.all[at - 1]?.line === this.all[at].line;
  }

  /** Where the space before a token starts, within its line. */
  gapStart(at: number): number {
    return this.isJoined(at) ? this.all[at - 1].end : indentOf(this.lines[this.all[at].line].text).length;
  }

  gapBefore(at: number): string {
    return this.lines[this.all[at].line].text.slice(this.gapStart(at), this.all[at].start);
  }

  firstIn(line: number): number {
    const at = this.all.findIndex((token) => token.line >= line);
    return at < 0 ? this.all.length : at;
  }
}

/** Tokens `start` to `end` of the old text became tokens `newStart` to `newEnd` of the new. */
type Change = Omit<LineGroup, 'isAlike'>;

/** Carries an edit token by token, for lines that the two texts do not write alike. */
export class TokenCarrier {
  private readonly from: Tokens;
  private readonly to: Tokens;
  private readonly onto: Tokens;
  private readonly partners: readonly number[];

  constructor(
    comparison: Comparison,
    edited: readonly CodeLine[],
    private readonly style: Style,
    private readonly draft: Draft,
  ) {
    this.from = new Tokens(comparison.lines, comparison.tokens);
    this.to = new Tokens(edited, tokensIn(edited));
    this.onto = new Tokens(comparison.otherLines, comparison.otherTokens);
    this.partners = comparison.partners;
  }

  /** Says whether every change in these lines had its place. */
  carry(group: LineGroup): boolean {
    const [first, newFirst] = [this.from.firstIn(group.start), this.to.firstIn(group.newStart)];
    const keys = (tokens: PlacedToken[]): string[] => tokens.map(({ key, within = '' }) => key + within);
    const old = keys(this.from.all.slice(first, this.from.firstIn(group.end)));
    const now = keys(this.to.all.slice(newFirst, this.to.firstIn(group.newEnd)));
    const outcomes = hunksBetween(old, now).map(({ start, end, newStart, lines }) =>
      this.apply({
        start: first + start,
        end: first + end,
        newStart: newFirst + newStart,
        newEnd: newFirst + newStart + lines.length,
      }),
    );
    return outcomes.every(Boolean);
  }

  private apply(change: Change): boolean {
    const { start, end, newStart, newEnd } = change;
    const { partners, onto } = this;
    const own = partners.slice(start, end).filter((partner) => partner >= 0);
    const low = partners.findLast((partner, at) => partner >= 0 && at < start) ?? -1;
    const high = partners.find((partner, at) => partner >= 0 && at >= end) ?? onto.all.length;
    const wanted = keysOf(this.to.all.slice(newStart, newEnd)).join('\0');
    const between = keysOf(onto.all.slice(low + 1, high)).join('\0');
    // The other text may have had the new words all along.
    if (own.length === 0 && (wanted === '' ? between === '' : `\0${between}\0`.includes(`\0${wanted}\0`))) return false;
    if (start === end) return this.insert(change) || this.miss(change);
    const isTogether = own.length > 0 && own.at(-1)! - own[0] === own.length - 1;
    if (
      isTogether &&
      (partners[start] >= 0 || own[0] === low + 1) &&
      (partners[end - 1] >= 0 || own.at(-1) === high - 1)
    ) {
      this.replace(change, own[0], own.at(-1)!);
      return true;
    }
    if (end - start < 2 || end - start !== newEnd - newStart) return this.miss(change);
    const each = Array.from({ length: end - start }, (_, i) =>
      this.apply({ start: start + i, end: start + i + 1, newStart: newStart + i, newEnd: newStart + i + 1 }),
    );
    return each.every(Boolean);
  }

  private miss({ start, end, newStart, newEnd }: Change): false {
    const all = [...this.from.all.slice(start, end), ...this.to.all.slice(newStart, newEnd)];
    this.draft.isComplete &&= all.every(({ kind }) => kind === 'comma' || kind === 'elision');
    return false;
  }

  /** The new tokens with what stands between them, without comments. */
  private textOf({ newStart, newEnd }: Change): string {
    const { all, lines } = this.to;
    const [first, last] = [all[newStart], all[newEnd - 1]];
    const parts = lines.slice(first.line, last.line + 1).flatMap((line, i) => {
      const code = line.text.slice(i === 0 ? first.start : 0, first.line + i === last.line ? last.end : line.codeEnd);
      return i === 0 ? code : code === '' ? [] : this.style.indentFor(line) + code.trimStart();
    });
    return this.style.requoted(parts.join('\n'));
  }

  private insert(change: Change): boolean {
    const { from, to, onto, partners } = this;
    const { start, newStart, newEnd } = change;
    const [left, right] = [partners[start - 1] ?? -1, partners[start] ?? -1];
    // Other tokens at that very spot are a difference that was there before, and stays.
    const isFreeLeft = left >= 0 && (right === left + 1 || !onto.isJoined(left + 1));
    const isFreeRight = right >= 0 && (right === left + 1 || !onto.isJoined(right));
    const text = this.textOf(change);
    const goesLeft =
      isFreeLeft && to.isJoined(newStart) && !(isFreeRight && onto.isJoined(right) && to.isJoined(newEnd));
    if (isFreeRight && !goesLeft && (to.isJoined(newEnd) || onto.isJoined(right))) {
      const isSameGap =
        !to.isJoined(newStart) || (from.isJoined(start) && from.gapBefore(start) === to.gapBefore(newStart));
      const lead = !onto.isJoined(right)
        ? ''
        : isSameGap
          ? onto.gapBefore(right).replace('(', '')
          : to.gapBefore(newStart);
      const trail = to.isJoined(newEnd) ? to.gapBefore(newEnd) : ')]'.includes(onto.all[right].key) ? '' : ' ';
      const space =
        lead === '' && !to.isJoined(newStart) && onto.isJoined(right) && !'(['.includes(onto.all[right - 1].key)
          ? ' '
          : '';
      this.draft.splice(onto.all[right].line, onto.gapStart(right), onto.all[right].start, space + lead + text + trail);
      return true;
    }
    if (!isFreeLeft) return false;
    const { line, end } = onto.all[left];
    const lead = to.isJoined(newStart)
      ? to.gapBefore(newStart)
      : `\n${this.style.indentFor(to.lines[to.all[newStart].line])}`;
    const hasComma = text.startsWith(',') && onto.lines[line].text[end] === ',';
    this.draft.splice(line, end, hasComma ? end + 1 : end, lead + text);
    return true;
  }

  private replace(change: Change, first: number, last: number): void {
    const { from, to, onto, draft } = this;
    const { start, end, newStart, newEnd } = change;
    const [head, tail] = [onto.all[first], onto.all[last]];
    let [column, endColumn, text] = [head.start, tail.end, ''];
    if (newStart === newEnd) {
      const isInside = onto.isJoined(first) && onto.isJoined(last + 1);
      column = onto.gapStart(first);
      if (onto.isJoined(last + 1)) endColumn = onto.all[last + 1].start;
      if (isInside) text = to.isJoined(newEnd) ? to.gapBefore(newEnd) : onto.gapBefore(last + 1);
      else if (onto.isJoined(last + 1) && !to.isJoined(newEnd) && newEnd in to.all) text = to.gapBefore(newEnd);
    } else {
      text = this.textOf(change);
      const isNewGap = (at: number, newAt: number, ontoAt: number): boolean =>
        from.isJoined(at) && to.isJoined(newAt) && onto.isJoined(ontoAt) && from.gapBefore(at) !== to.gapBefore(newAt);
      if (isNewGap(start, newStart, first)) [column, text] = [onto.gapStart(first), to.gapBefore(newStart) + text];
      if (isNewGap(end, newEnd, last + 1)) [endColumn, text] = [onto.all[last + 1].start, text + to.gapBefore(newEnd)];
    }
    for (let line = head.line; line <= tail.line; line++) {
      const { text: whole, codeEnd } = onto.lines[line];
      const range = [line === head.line ? column : indentOf(whole).length, line === tail.line ? endColumn : codeEnd];
      if (codeEnd > 0) draft.splice(line, range[0], range[1], line === head.line ? text : '');
    }
  }
}
