import { depthOf } from '../../code/brackets.js';
import { Comparison } from '../../code/compare.js';
import type { Mode } from '../../code/lexer.js';
import { isLineForLine, isUnchanged, type LineGroup, lineGroups } from '../../code/line-groups.js';
import { continuesAbove } from '../../code/statements.js';
import { type CodeLine, readCode, textsOf, tokensIn, wordsIn } from '../../code/tokens.js';
import { mergeWords } from '../../code/word-merge.js';
import { indentOf, isBlank, sameLines } from '../../text/lines.js';
import { proveEdit } from '../prove/edit.js';
import { fixCommas } from './commas.js';
import { Draft } from './draft.js';
import type { Miss, Outcome, Skipped } from './outcome.js';
import { commentOf, Style } from './style.js';
import { TokenCarrier } from './tokens.js';

function codeTextOf({ text, codeEnd }: CodeLine): string {
  return text.slice(0, codeEnd).trimStart();
}

export function hasCode({ codeEnd, isDoc }: CodeLine): boolean {
  return codeEnd > 0 || isDoc;
}

function keyOf(lines: readonly CodeLine[]): string {
  return lines.map(({ key, comment }) => key || comment.trim()).join(' ');
}

/** Makes the edit from one text to another in a third, which has the same code in its own style. */
class Carrier {
  readonly draft: Draft;
  readonly misses: Miss[] = [];
  readonly skipped: Skipped = { removed: [], added: [] };
  private readonly from: readonly CodeLine[];
  private readonly onto: readonly CodeLine[];
  private readonly tokens: TokenCarrier;
  /** For each line of `from`, its group in the comparison with `onto`. */
  private readonly groupOf: LineGroup[] = [];

  constructor(
    comparison: Comparison,
    private readonly to: readonly CodeLine[],
    changes: readonly LineGroup[],
    private readonly style: Style,
  ) {
    [this.from, this.onto] = [comparison.lines, comparison.otherLines];
    this.draft = new Draft(this.onto);
    this.tokens = new TokenCarrier(comparison, to, style, this.draft, this.skipped);
    for (const group of comparison.groups) for (let at = group.start; at < group.end; at++) this.groupOf[at] = group;
    const outcomes = changes.map((group) => this.carry(group));
    changes.forEach((group, i) => {
      const kind = outcomes[i];
      if (kind === 'placed' || kind === 'present') return;
      const isTied = (other: number): boolean =>
        outcomes[other] === 'placed' && this.isOneStatement(changes[Math.min(i, other)], changes[Math.max(i, other)]);
      this.misses.push({ group, kind: kind === 'differs' && (isTied(i - 1) || isTied(i + 1)) ? 'blocked' : kind });
    });
  }

  /** Whether two changes must be made together: they touch, and are parts of one expression or of one bracketed group. */
  private isOneStatement(upper: LineGroup, lower: LineGroup): boolean {
    const { from, to } = this;
    return (
      upper.end === lower.start &&
      !(this.isWordForWord(upper) && this.isWordForWord(lower)) &&
      (continuesAbove(from, lower.start) ||
        continuesAbove(to, lower.newStart) ||
        depthOf(to.slice(upper.newStart, upper.newEnd)).change > 0 ||
        depthOf(to.slice(lower.newStart, lower.newEnd)).lowest < 0)
    );
  }

  private isWordForWord({ start, end, newStart, newEnd }: LineGroup): boolean {
    const signs = (lines: readonly CodeLine[]): string =>
      lines.flatMap(({ ids }) => ids.map((id) => id & 1 || id)).join();
    return signs(this.from.slice(start, end)) === signs(this.to.slice(newStart, newEnd));
  }

  private carry(group: LineGroup): Outcome {
    const { start, end, newStart, newEnd, isAlike } = group;
    if (start === end) return this.insert(group);
    const [old, fresh] = [this.from.slice(start, end), this.to.slice(newStart, newEnd)];
    const isOneLine = isLineForLine(group) && old[0].codeEnd > 0 === fresh[0].codeEnd > 0;
    if (isOneLine && (isAlike || old[0].codeEnd === 0 || this.sameCodeLine(start) !== undefined))
      return this.carryLine(group);
    const partner = this.partnerLine(start)!;
    if (isOneLine && this.hasSameWords(start)) {
      const [line] = this.newLines(group, newStart, newEnd);
      const keepsOwn = old[0].comment === '' && fresh[0].comment === '';
      return this.replaceLines(partner, 1, [keepsOwn ? line + commentOf(this.onto[partner]) : line]);
    }
    const equals = old.map((_, i) => this.equalLine(start + i));
    if (equals.every((equal, i) => equal !== undefined && equal === equals[0]! + i)) {
      const lines = isAlike ? fresh.map((line) => this.style.reindented(line)) : this.newLines(group, newStart, newEnd);
      return this.replaceLines(equals[0]!, old.length, lines);
    }
    if (isAlike && keyOf(old) !== keyOf(fresh) && old.every((_, i) => this.isSameLine(start + i, partner + i)))
      return this.replaceLines(partner, old.length, this.newLines(group, newStart, newEnd));
    // The other text may have these lines as one with their neighbours, or wrap them elsewhere.
    const [first, last] = [this.groupOf[start], this.groupOf[end - 1]];
    const isWrapped = (first.isAlike && first.start < start) || (last.isAlike && last.end > end);
    if (isAlike) this.reindent(group);
    if (isAlike || (isWrapped && newStart < newEnd)) return this.carryTokens(group);
    const outcome = old.some(({ codeEnd }) => codeEnd > 0) ? this.tokens.remove(group) : 'placed';
    if (outcome !== 'placed') return this.skipNewLines(group, outcome);
    equals.forEach((equal, i) => equal !== undefined && old[i].codeEnd === 0 && this.draft.replaceLine(equal, []));
    const inserted = newStart === newEnd ? outcome : this.insert(group);
    return inserted === 'placed' || inserted === 'present' ? 'placed' : old.some(hasCode) ? 'blocked' : inserted;
  }

  private replaceLines(first: number, count: number, lines: readonly string[]): Outcome {
    for (let i = 0; i < count; i++) this.draft.replaceLine(first + i, i === 0 ? lines : []);
    return 'placed';
  }

  private carryTokens(group: LineGroup): Outcome {
    const outcome = this.tokens.carry(group);
    const [old, fresh] = [this.from.slice(group.start, group.end), this.to.slice(group.newStart, group.newEnd)];
    const isNewComment = ({ comment }: CodeLine): boolean =>
      comment !== '' && old.every((one) => one.comment !== comment);
    if (!isLineForLine(group) && fresh.some(isNewComment)) this.misses.push({ kind: 'comment', group });
    else if (!outcome && old.map(codeTextOf).join() !== fresh.map(codeTextOf).join())
      this.misses.push({ kind: 'style', group });
    return outcome ?? 'present';
  }

  private skipNewLines({ newStart, newEnd }: LineGroup, outcome: Outcome): Outcome {
    for (const token of tokensIn(this.to, newStart, newEnd)) this.skipped.added.push(token);
    return outcome;
  }

  private newLines(group: LineGroup, start: number, end: number): string[] {
    const lines = this.to.slice(start, end);
    if (!this.style.keepsComments && lines.some(({ comment, isDoc }) => comment !== '' && !isDoc))
      this.misses.push({ kind: 'comment', group });
    return lines.flatMap((_, i) => this.style.newLine(this.to, start + i) ?? []);
  }

  private partnerLine(at: number): number | undefined {
    const group = this.groupOf[at];
    return group && isLineForLine(group) ? group.newStart : undefined;
  }

  /** The line of `onto` whose code is the same to the letter. Such lines stay equal, whatever happens to them. */
  private sameCodeLine(at: number): number | undefined {
    const partner = this.partnerLine(at);
    if (partner === undefined) return undefined;
    const [line, other] = [this.from[at], this.onto[partner]];
    const hasIndent = this.style.isUniform || indentOf(line.text) === indentOf(other.text) || line.codeEnd === 0;
    return hasIndent && codeTextOf(line) === codeTextOf(other) ? partner : undefined;
  }

  private hasSameWords(at: number): boolean {
    return this.from[at].key === this.onto[this.partnerLine(at) ?? -1]?.key;
  }

  /** Whether it is that line of `onto` but for its style. Lines that were wrapped alike are wrapped alike after an edit. */
  private isSameLine(at: number, other: number): boolean {
    return (
      this.partnerLine(at) === other && this.hasSameWords(at) && this.from[at].comment === this.onto[other].comment
    );
  }

  private equalLine(at: number): number | undefined {
    const equal = this.sameCodeLine(at);
    return equal !== undefined && this.from[at].text.trim() === this.onto[equal].text.trim() ? equal : undefined;
  }

  private carryLine(group: LineGroup): Outcome {
    const { draft, style } = this;
    const [was, now, equal] = [this.from[group.start], this.to[group.newStart], this.sameCodeLine(group.start)];
    if (isBlank(now.text) && this.equalLine(group.start) !== undefined) draft.replaceLine(equal!, ['']);
    if (isBlank(now.text)) return 'placed';
    if (equal !== undefined && codeTextOf(was) !== codeTextOf(now)) {
      const { text, codeEnd } = this.onto[equal];
      // Equal lines have the same quotes, whatever the other lines have.
      const code = was.tokens.some(({ key }) => key === '"') ? codeTextOf(now) : style.requoted(now).trimStart();
      draft.splice(equal, indentOf(text).length, codeEnd, code);
    }
    const outcome = equal === undefined && was.codeEnd > 0 ? this.carryTokens(group) : 'placed';
    this.reindent(group);
    if (outcome !== 'absent' && !this.carryComment(was, now, this.partnerLine(group.start)))
      this.misses.push({ kind: 'comment', group });
    return outcome;
  }

  /** Moves the other text's lines in or out with the group's first line. */
  private reindent({ start, newStart }: LineGroup): void {
    const [own, now] = [this.groupOf[start], this.to[newStart]];
    if (!own.isAlike || own.start !== start || !this.style.isReindented(this.from[start], now)) return;
    const [old, wanted] = [indentOf(this.onto[own.newStart].text), this.style.indentFor(now)];
    for (let at = own.newStart; at < own.newEnd; at++) {
      const { text } = this.onto[at];
      if (text.startsWith(old) && !isBlank(text)) this.draft.indent(at, wanted + indentOf(text).slice(old.length));
    }
  }

  /** False where new words of the comment were left out. */
  private carryComment(was: CodeLine, now: CodeLine, partner: number | undefined): boolean {
    const line = this.onto[partner ?? -1];
    const textOf = (one: CodeLine): string => (one.codeEnd === 0 ? one.text.trimStart() : commentOf(one));
    const [base, edited, other] = [textOf(was), textOf(now), line ? textOf(line) : ''];
    if (base === edited || (was.codeEnd === 0 && base.trim() === edited.trim())) return true;
    const isShared = line && base.trim() === other.trim() && (this.style.keepsComments || !isBlank(base));
    const merged = isShared ? edited : isBlank(base) || isBlank(other) ? undefined : mergeWords(base, edited, other);
    if (merged === undefined) return isBlank(edited) || base.trim() === edited.trim() || edited.trim() === other.trim();
    this.draft.splice(partner!, line.codeEnd || indentOf(line.text).length, line.text.length, merged);
    return true;
  }

  /** Puts new lines after the partner of the line above them, or else before that of the line below. */
  private insert(group: LineGroup): Outcome {
    const { from, to, onto, groupOf } = this;
    const isPaired = (at: number): boolean => groupOf[at].newEnd > groupOf[at].newStart;
    let [above, below] = [group.start - 1, group.end];
    while (above >= 0 && !isPaired(above) && from[above].codeEnd === 0) above--;
    while (below < from.length && !isPaired(below) && from[below].codeEnd === 0) below++;
    const [upper, lower] = [groupOf[above], groupOf[below]];
    const fresh = to.slice(group.newStart, group.newEnd);
    if (upper && upper === lower && upper.isAlike) return this.carryTokens(group);
    const isAnchor = (one: LineGroup | undefined): boolean => one !== undefined && (one.isAlike || isLineForLine(one));
    const replaced = groupOf.slice(group.start, group.end).findLast(({ isAlike }) => isAlike);
    if (!isAnchor(upper) && !isAnchor(lower) && !replaced)
      return this.skipNewLines(group, upper?.newEnd > upper?.newStart && fresh.some(hasCode) ? 'differs' : 'absent');
    if (fresh.every(({ text }) => isBlank(text)) && !this.style.keepsComments && !this.style.isUniform)
      return 'present';

    const gapStart = groupOf.findLast(({ isAlike }, at) => isAlike && at < group.start)?.newEnd ?? 0;
    const gapEnd = groupOf.find(({ isAlike }, at) => isAlike && at >= group.end)?.newStart ?? onto.length;
    const present = onto.slice(gapStart, group.start === group.end ? gapEnd : gapStart);
    const groups = lineGroups(present, fresh);
    const firstThere = groups.find(({ isAlike }) => isAlike)?.start;
    let position =
      replaced?.newEnd ??
      (isAnchor(upper) ? upper.newEnd : firstThere === undefined ? lower.newStart : gapStart + firstThere);
    // The other text may go on with the statement above.
    while (!replaced && position < gapEnd && continuesAbove(onto, position) && !continuesAbove(to, group.newStart))
      position++;
    const isThere = ({ start, end, newStart, newEnd, isAlike }: LineGroup): boolean =>
      isAlike && keyOf(present.slice(start, end)) === keyOf(fresh.slice(newStart, newEnd));
    // What the other text has there already is not put in twice. A bracket is there only with the words that open it.
    const hasWordsThere = groups.some((one) => isThere(one) && fresh[one.newStart].wordCount > 0);
    for (const one of groups) {
      const [start, end] = [group.newStart + one.newStart, group.newStart + one.newEnd];
      const isNext = gapStart + one.start === position && (hasWordsThere || !hasCode(to[start] ?? fresh[0]));
      if (isThere(one) && (to[start].wordCount > 0 || isNext)) {
        position = gapStart + one.end;
        this.skipNewLines({ ...one, newStart: start, newEnd: end }, 'present');
      } else for (const line of this.newLines(group, start, end)) this.draft.before[position].push(line);
    }
    return 'placed';
  }
}

export interface Carried {
  readonly draft: Draft;
  readonly result: readonly string[];
  /** What was left out, though the rest holds. */
  readonly misses: readonly Miss[];
  /** Why the result must not be written. */
  readonly failure?: string;
  /** Whether the two had other words in or beside a changed line, so that the result is new to both. */
  readonly meetsDifference: boolean;
}

/**
 * The edit from `from` to `to`, made in `onto` word by word and in its style, and proved. What differed already stays.
 * All three start in `mode`. With `mayShift`, all of `onto` moves right where a line must go left of its
 * margin, and indentation has meaning.
 */
export function carryEdit(
  texts: readonly [from: readonly string[], to: readonly string[], onto: readonly string[]],
  mode: Mode,
  mayShift = false,
): Carried {
  const [from, to, onto] = texts.map((lines) => readCode(lines, mode));
  const [comparison, edit] = [new Comparison(from, onto), lineGroups(from, to)];
  const style = new Style(comparison, to, edit);
  if (mayShift && !mode.syntax.freeIndentation && style.lackingMargin !== '')
    return carryEdit([texts[0], texts[1], textsOf(onto).map((text) => text && style.lackingMargin + text)], mode);
  const changes = edit.filter((group) => !isUnchanged(group, from, to));
  const { draft, misses, skipped } = new Carrier(comparison, to, changes, style);
  fixCommas(draft, comparison, to, changes);
  const { result } = draft;
  const failure = misses.some(({ kind }) => kind === 'blocked')
    ? 'only a part of a changed statement has a place there'
    : proveEdit({ comparison, to, changes, skipped, result: readCode(result, mode) });
  const isNear = (group: LineGroup): boolean =>
    changes.some(({ start, end }) => start <= group.end && end >= group.start);
  const meetsDifference = comparison.groups.some(
    (group) =>
      group.start < group.end &&
      isNear(group) &&
      !sameLines(wordsIn(from.slice(group.start, group.end)), wordsIn(onto.slice(group.newStart, group.newEnd))),
  );
  return { draft, result, misses, failure, meetsDifference };
}
