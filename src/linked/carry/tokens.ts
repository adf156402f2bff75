import type { Comparison } from '../../code/compare.js';
import { keysOf, type LineGroup } from '../../code/line-groups.js';
import { endsWithComma } from '../../code/statements.js';
import { type CodeLine, type PlacedToken, tokensIn } from '../../code/tokens.js';
import { hunksBetween } from '../../text/line-diff.js';
import { indentOf } from '../../text/lines.js';
import type { Draft } from './draft.js';
import type { Outcome, Skipped } from './outcome.js';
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

function isWordOrText({ kind, isText, key }: PlacedToken): boolean {
  return kind === 'word' || (isText && key !== '"');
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
    private readonly skipped: Skipped,
  ) {
    this.from = new Tokens(comparison.lines, comparison.tokens);
    this.to = new Tokens(edited, tokensIn(edited));
    this.onto = new Tokens(comparison.otherLines, comparison.otherTokens);
    // Lines that merely stand in the same place share a bracket or a dot by chance.
    const unlike = comparison.groups.filter(({ isAlike }) => !isAlike);
    this.partners = comparison.partners.map((partner, at) =>
      unlike.some(({ start, end }) => start <= comparison.tokens[at].line && comparison.tokens[at].line < end)
        ? -1
        : partner,
    );
  }

  /** For lines that are alike before and after the edit. Undefined where no token has changed. */
  carry(group: LineGroup): Outcome | undefined {
    const whole = this.changeIn(group);
    const changes = this.changesWithin(whole);
    if (changes.length === 0) return undefined;
    if (whole.start < whole.end && this.partnersOf(whole).length === 0) return this.skip(whole);
    const outcomes = changes.map((change) => this.apply(change));
    const missed = changes.filter(
      (change, i) => !['placed', 'present'].includes(outcomes[i]) && !this.isHarmless(change),
    );
    if (missed.length === 0)
      return outcomes.includes('placed') ? 'placed' : outcomes.includes('absent') ? 'absent' : 'present';
    const isWordForWord = (change: Change): boolean =>
      change.start < change.end && change.newStart < change.newEnd && this.tokensOf(change).every(isWordOrText);
    const placed = changes.filter((_, i) => outcomes[i] === 'placed');
    return placed.length > 0 && ![...placed, ...missed].every(isWordForWord) ? 'blocked' : 'differs';
  }

  /** Takes away the group's old lines, as far as the other text shows them. It takes none if it has one in another form. */
  remove(group: LineGroup): Outcome {
    const { partners } = this;
    const whole = this.changeIn(group);
    const all = { ...whole, newEnd: whole.newStart };
    const isSign = (at: number): boolean => this.from.all[at].kind === 'separator';
    const runs: Change[] = [];
    for (let at = all.start; at < all.end; at++) {
      const last = runs.at(-1);
      if (partners[at] < 0) continue;
      if (last && partners[at] === partners[last.end - 1] + 1) runs[runs.length - 1] = { ...last, end: at + 1 };
      else runs.push({ ...all, start: at, end: at + 1 });
    }
    const shown = new Set(runs.flatMap(({ start, end }) => this.from.all.slice(start, end).map(({ line }) => line)));
    const lacking = [...partners.keys()].slice(all.start, all.end).filter((at) => partners[at] < 0);
    if (runs.length === 0) return this.skip(all, whole);
    if (
      runs.some((run) => this.cutsExpression(run)) ||
      lacking.some((at) => !isSign(at) && shown.has(this.from.all[at].line))
    ) {
      this.skip(all);
      return 'differs';
    }
    for (const run of runs) this.replace(run, partners[run.start], partners[run.end - 1]);
    for (const at of lacking) this.skipped.removed.push(this.from.all[at]);
    return 'placed';
  }

  private changeIn(group: LineGroup): Change {
    const { from, to } = this;
    const [start, newStart] = [from.firstIn(group.start), to.firstIn(group.newStart)];
    // A comma after the last item counts only once another item follows it, though its line stays the same.
    const isComma = ({ all, lines }: Tokens, at: number): boolean =>
      all[at - 1]?.key === ',' && endsWithComma(lines[all[at - 1].line]);
    const isAboveSame = from.lines[group.start - 1]?.text === to.lines[group.newStart - 1]?.text;
    const back = isAboveSame ? Number(isComma(from, start)) - Number(isComma(to, newStart)) : 0;
    return {
      start: start - Math.max(back, 0),
      end: from.firstIn(group.end),
      newStart: newStart + Math.min(back, 0),
      newEnd: to.firstIn(group.newEnd),
    };
  }

  /** A string is compared as one thing, and word by word only with the one string that takes its place. */
  private changesWithin(whole: Change, isInString = false): Change[] {
    const unitsOf = ({ all }: Tokens, start: number, end: number): { starts: number[]; keys: string[] } => {
      const [starts, keys]: [number[], string[]] = [[], []];
      all.slice(start, end).forEach(({ key, within = '', stringStart, line }, i) => {
        const previous = all[start + i - 1];
        const goesOn =
          i > 0 && stringStart !== undefined && previous.stringStart === stringStart && previous.line === line;
        if (goesOn && !isInString) keys[keys.length - 1] += ` ${key}`;
        else [starts[starts.length], keys[keys.length]] = [start + i, key + within];
      });
      return { starts: [...starts, end], keys };
    };
    const [old, now] = [unitsOf(this.from, whole.start, whole.end), unitsOf(this.to, whole.newStart, whole.newEnd)];
    return hunksBetween(old.keys, now.keys).flatMap(({ start, end, newStart, lines }) => {
      const change = {
        start: old.starts[start],
        end: old.starts[end],
        newStart: now.starts[newStart],
        newEnd: now.starts[newStart + lines.length],
      };
      const areStrings = [this.from.all[change.start], this.to.all[change.newStart]].every(
        (token) => token?.stringStart !== undefined,
      );
      return !isInString && end - start === 1 && lines.length === 1 && areStrings
        ? this.changesWithin(change, true)
        : change;
    });
  }

  private tokensOf({ start, end, newStart, newEnd }: Change): PlacedToken[] {
    return [...this.from.all.slice(start, end), ...this.to.all.slice(newStart, newEnd)];
  }

  private partnersOf({ start, end }: Change): number[] {
    return this.partners.slice(start, end).filter((partner) => partner >= 0);
  }

  /** What the other text has where the change is. */
  private standingAt({ start, end }: Change): PlacedToken[] {
    const low = this.partners.findLast((partner, at) => partner >= 0 && at < start) ?? -1;
    const high = this.partners.find((partner, at) => partner >= 0 && at >= end);
    return this.onto.all.slice(low + 1, high);
  }

  /** Commas are settled afterwards, and an elision stands for the old code and the new alike. */
  private isHarmless(change: Change): boolean {
    return (
      this.tokensOf(change).every(({ kind }) => kind === 'separator' || kind === 'elision') ||
      (this.partnersOf(change).length === 0 && this.standingAt(change).some(({ kind }) => kind === 'elision'))
    );
  }

  private hasAlready(change: Change): boolean {
    const wanted = keysOf(this.to.all.slice(change.newStart, change.newEnd)).join('\0');
    const standing = keysOf(this.standingAt(change)).join('\0');
    return (
      this.partnersOf(change).length === 0 &&
      (wanted === '' ? standing === '' : `\0${standing}\0`.includes(`\0${wanted}\0`))
    );
  }

  private skip(change: Change, whole = change): Outcome {
    for (const token of this.from.all.slice(change.start, change.end)) this.skipped.removed.push(token);
    for (const token of this.to.all.slice(change.newStart, change.newEnd)) this.skipped.added.push(token);
    if (this.hasAlready(whole)) return 'present';
    return this.isHarmless(whole) || this.standingAt(whole).length === 0 ? 'absent' : 'differs';
  }

  /** Whether the tokens are only a part of what the other text has there, such as of a longer name or expression. */
  private cutsExpression(change: Change): boolean {
    const [{ onto, partners }, own] = [this, this.partnersOf(change)];
    const isStray = (at: number): boolean =>
      !partners.includes(at) && !['separator', 'elision'].includes(onto.all[at].kind);
    const isInName = (at: number): boolean => onto.all[at].kind === 'word' || '.:'.includes(onto.all[at].key);
    let [first, next] = [own[0], own.at(-1)! + 1];
    if (change.end - change.start > 1 || change.newEnd - change.newStart !== 1)
      return (onto.isJoined(first) && isStray(first - 1)) || (onto.isJoined(next) && isStray(next));
    while (onto.isJoined(first) && onto.gapBefore(first) === '' && isInName(first - 1))
      if (isStray(--first)) return true;
    while (onto.isJoined(next) && onto.gapBefore(next) === '' && isInName(next)) if (isStray(next++)) return true;
    return false;
  }

  private apply(change: Change): Outcome {
    const { start, end } = change;
    if (this.hasAlready(change)) return this.skip(change);
    if (start === end) return this.insert(change) ? 'placed' : this.skip(change);
    const own = this.partnersOf(change);
    const isShown = (token: PlacedToken, i: number): boolean =>
      this.partners[start + i] >= 0 || token.kind === 'separator';
    const isOneRun = own.length > 0 && own.at(-1)! - own[0] === own.length - 1;
    if (!isOneRun || this.cutsExpression(change) || !this.from.all.slice(start, end).every(isShown))
      return this.skip(change);
    this.replace(change, own[0], own.at(-1)!);
    return 'placed';
  }

  /** The new tokens with what stands between them, without comments. */
  private textOf({ newStart, newEnd }: Change): string {
    const { all, lines } = this.to;
    const [first, last] = [all[newStart], all[newEnd - 1]];
    const parts = lines.slice(first.line, last.line + 1).flatMap((line, i) => {
      const end = first.line + i === last.line ? last.end : undefined;
      const code = this.style.requoted(line, i === 0 ? first.start : 0, end);
      return i === 0 ? code : code === '' ? [] : this.style.indentFor(line) + code.trimStart();
    });
    return parts.join('\n');
  }

  private insert(change: Change): boolean {
    const { from, to, onto, partners } = this;
    const { start, newStart, newEnd } = change;
    const [left, right] = [partners[start - 1] ?? -1, partners[start] ?? -1];
    if ((to.isJoined(newStart) && left < 0) || (to.isJoined(newEnd) && right < 0)) return false;
    // Other tokens at that very spot are a difference that was there before, and stays.
    const isFreeLeft = left >= 0 && (right === left + 1 || !onto.isJoined(left + 1));
    const isFreeRight = right >= 0 && (right === left + 1 || !onto.isJoined(right));
    const text = onto.isJoined(right) ? this.textOf(change).replace(/^,\n\s*(?=.*$)/, ', ') : this.textOf(change);
    const goesLeft =
      isFreeLeft && to.isJoined(newStart) && !(isFreeRight && onto.isJoined(right) && to.isJoined(newEnd));
    const startsLine =
      isFreeLeft && !to.isJoined(newStart) && onto.all[right]?.key === ',' && !onto.isJoined(right + 1);
    if (isFreeRight && !goesLeft && !startsLine && (to.isJoined(newEnd) || onto.isJoined(right))) {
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
