import { isLineForLine, type LineGroup, lineGroups } from '../../code/line-groups.js';
import { indentOf, isBlank } from '../../text/lines.js';
import { mergeWords } from '../../code/word-merge.js';
import { type CodeLine, readCode } from '../../code/tokens.js';
import { Comparison } from '../../code/compare.js';
import { Draft } from './draft.js';
import { commentOf, Style } from './style.js';
import { TokenCarrier } from './tokens.js';

function codeOf({ text, codeEnd }: CodeLine): string {
  return text.slice(0, codeEnd).trimStart();
}

/** Makes the edit from one text to another in a third, which has the same code in its own style. */
class Carrier {
  readonly draft: Draft;
  private readonly onto: readonly CodeLine[];
  private readonly style: Style;
  private readonly tokens: TokenCarrier;
  /** For each line of `from`, its group in the comparison with `onto`. */
  private readonly groupOf: LineGroup[] = [];

  constructor(
    private readonly from: readonly CodeLine[],
    private readonly to: readonly CodeLine[],
    onto: readonly CodeLine[],
  ) {
    const [comparison, edit] = [new Comparison(from, onto), lineGroups(from, to)];
    this.onto = onto;
    this.draft = new Draft(onto);
    this.style = new Style(comparison, to, edit);
    this.tokens = new TokenCarrier(comparison, to, this.style, this.draft);
    for (const group of comparison.groups) for (let at = group.start; at < group.end; at++) this.groupOf[at] = group;
    for (const group of edit) this.carry(group);
  }

  private carry(group: LineGroup): void {
    const { start, end, newStart, newEnd, isAlike } = group;
    if (start === end) return this.insert(group);
    if (isLineForLine(group) && this.from[start].codeEnd > 0 === this.to[newStart].codeEnd > 0)
      return this.carryLine(group);
    const twins = this.from.slice(start, end).map((_, i) => this.equalLine(start + i));
    if (twins.every((twin, i) => twin !== undefined && twin === twins[0]! + i)) {
      for (const twin of twins) this.draft.replaceLine(twin!, []);
      const lines = this.to
        .slice(newStart, newEnd)
        .map((line, i) => (isAlike ? this.reindented(line) : this.style.newLine(this.to, newStart + i)));
      return this.draft.replaceLine(
        twins[0]!,
        lines.filter((line) => line !== undefined),
      );
    }
    if (isAlike) return void this.tokens.carry(group);
    const isRemoved = this.tokens.carry({ ...group, newEnd: newStart });
    twins.forEach(
      (twin, i) => twin !== undefined && this.from[start + i].codeEnd === 0 && this.draft.replaceLine(twin, []),
    );
    if (isRemoved) this.insert(group);
  }

  private partnerLine(at: number): number | undefined {
    const group = this.groupOf[at];
    return group && isLineForLine(group) ? group.newStart : undefined;
  }

  /** The line of `onto` whose code is the same to the letter. Such lines stay equal, whatever happens to them. */
  private twinOf(at: number): number | undefined {
    const partner = this.partnerLine(at);
    if (partner === undefined) return undefined;
    const [line, other] = [this.from[at], this.onto[partner]];
    const hasIndent = this.style.isUniform || indentOf(line.text) === indentOf(other.text) || line.codeEnd === 0;
    return hasIndent && codeOf(line) === codeOf(other) ? partner : undefined;
  }

  private equalLine(at: number): number | undefined {
    const twin = this.twinOf(at);
    return twin !== undefined && this.from[at].text.trim() === this.onto[twin].text.trim() ? twin : undefined;
  }

  private reindented(line: CodeLine): string {
    return isBlank(line.text) ? '' : this.style.indentFor(line) + line.text.trimStart();
  }

  private carryLine(group: LineGroup): void {
    const { draft, style } = this;
    const [was, now, partner] = [this.from[group.start], this.to[group.newStart], this.partnerLine(group.start)];
    const isTwin = this.twinOf(group.start) !== undefined;
    const line = this.onto[partner ?? -1];
    const indent = line ? indentOf(line.text).length : 0;
    if (!isTwin) this.tokens.carry(group);
    else if (codeOf(was) !== codeOf(now)) draft.splice(partner!, indent, line.codeEnd, style.requoted(codeOf(now)));
    if (isBlank(now.text)) return;
    const own = this.groupOf[group.start];
    if (own.isAlike && own.start === group.start && style.isReindented(was, now)) {
      const [old, wanted] = [indentOf(this.onto[own.newStart].text), style.indentFor(now)];
      for (let at = own.newStart; at < own.newEnd; at++)
        if (this.onto[at].text.startsWith(old)) draft.splice(at, 0, old.length, wanted);
    }
    const isUnchanged = commentOf(was).trim() === commentOf(now).trim();
    if (!line || (isUnchanged && (was.codeEnd === 0 || commentOf(was) === commentOf(now)))) return;
    const [base, edited, other] = [was, now, line].map((one) =>
      one.codeEnd === 0 ? one.text.trimStart() : commentOf(one),
    );
    const isShared = base.trim() === other.trim() && (isTwin || style.sharesComments || !isBlank(base));
    const merged = isShared ? edited : isBlank(base) || isBlank(other) ? undefined : mergeWords(base, edited, other);
    if (merged !== undefined) draft.splice(partner!, line.codeEnd || indent, line.text.length, merged);
  }

  /** Puts new lines after the partner of the line above them, or else before that of the line below. */
  private insert(group: LineGroup): void {
    const { from, to, onto, groupOf } = this;
    const isPaired = (at: number): boolean => groupOf[at].newEnd > groupOf[at].newStart;
    let [above, below] = [group.start - 1, group.end];
    while (above >= 0 && !isPaired(above) && from[above].codeEnd === 0) above--;
    while (below < from.length && !isPaired(below) && from[below].codeEnd === 0) below++;
    const [upper, lower] = [groupOf[above], groupOf[below]];
    const fresh = to.slice(group.newStart, group.newEnd);
    const hasCode = fresh.some(({ codeEnd }) => codeEnd > 0);
    // The other text has these two lines as one, or wraps them elsewhere.
    if (upper && upper === lower && upper.isAlike) return void (group.start === group.end && this.tokens.carry(group));
    const followsUpper = upper !== undefined && (upper.isAlike || isLineForLine(upper));
    const precedesLower = lower !== undefined && (lower.isAlike || isLineForLine(lower));
    if (!followsUpper && !precedesLower) return void (this.draft.isComplete &&= !hasCode);
    if (!hasCode && !this.style.sharesComments && !this.style.isUniform) return;

    const gapStart = groupOf.findLast(({ isAlike }, at) => isAlike && at < group.start)?.newEnd ?? 0;
    const gapEnd = groupOf.find(({ isAlike }, at) => isAlike && at >= group.end)?.newStart ?? onto.length;
    const present = onto.slice(gapStart, group.start === group.end ? gapEnd : gapStart);
    const groups = lineGroups(present, fresh);
    const firstThere = groups.find(({ isAlike }) => isAlike)?.start;
    let position = followsUpper ? upper.newEnd : firstThere === undefined ? lower.newStart : gapStart + firstThere;
    for (const { start, end, newStart, newEnd, isAlike } of groups) {
      // What the other text has there already is not put in twice.
      const isThere =
        isAlike &&
        present
          .slice(start, end)
          .map(({ key }) => key)
          .join(' ') ===
          fresh
            .slice(newStart, newEnd)
            .map(({ key }) => key)
            .join(' ');
      if (isThere && (fresh[newStart].wordCount > 0 || gapStart + start === position)) position = gapStart + end;
      else
        for (let at = newStart; at < newEnd; at++) {
          const line = this.style.newLine(to, group.newStart + at);
          if (line !== undefined) this.draft.before[position].push(line);
        }
    }
  }
}

/** The edit from `from` to `to`, made in `onto` word by word and in its style. What differed already stays. */
export function carryEdit(from: readonly string[], to: readonly string[], onto: readonly string[]): Draft {
  return new Carrier(readCode(from), readCode(to), readCode(onto)).draft;
}
