import { hunksBetween } from '../text/line-diff.js';
import { keysOf, type LineGroup, lineGroups } from './line-groups.js';
import { type CodeLine, type PlacedToken, tokensIn } from './tokens.js';

/** Tokens `start` to `end` of one text stand where the other has `otherStart` to `otherEnd`. */
export interface Difference {
  readonly start: number;
  readonly end: number;
  readonly otherStart: number;
  readonly otherEnd: number;
}

/** Which lines and tokens of two texts correspond. */
export class Comparison {
  readonly groups: readonly LineGroup[];
  readonly tokens: PlacedToken[] = [];
  readonly otherTokens: PlacedToken[] = [];
  /** For each token, the index of the same token in the other text, or -1. */
  readonly partners: number[] = [];

  constructor(
    readonly lines: readonly CodeLine[],
    readonly otherLines: readonly CodeLine[],
  ) {
    this.groups = lineGroups(lines, otherLines);
    for (const { start, end, newStart, newEnd } of this.groups) {
      const [own, other] = [tokensIn(lines, start, end), tokensIn(otherLines, newStart, newEnd)];
      const offset = this.otherTokens.length;
      let [at, otherAt] = [0, 0];
      for (const hunk of [...hunksBetween(keysOf(own), keysOf(other)), undefined]) {
        for (; at < (hunk?.start ?? own.length); at++) this.partners.push(offset + otherAt++);
        for (; at < (hunk?.end ?? 0); at++) this.partners.push(-1);
        otherAt += hunk?.lines.length ?? 0;
      }
      for (const token of own) this.tokens.push(token);
      for (const token of other) this.otherTokens.push(token);
    }
  }

  get sharedWords(): number {
    return this.tokens.filter(({ kind }, at) => kind === 'word' && this.partners[at] >= 0).length;
  }

  /** Every place where the tokens are not the same. */
  allDifferences(): Difference[] {
    const found: Difference[] = [];
    let [start, otherStart] = [0, 0];
    [...this.partners, this.otherTokens.length].forEach((partner, at) => {
      if (partner < 0) return;
      if (at > start || partner > otherStart) found.push({ start, end: at, otherStart, otherEnd: partner });
      [start, otherStart] = [at + 1, partner + 1];
    });
    return found;
  }

  /** Where a block, as the first text, differs from a file. What it leaves out at an elision or an edge is fine. */
  differences(): Difference[] {
    return this.allDifferences().filter(({ start, end, otherStart, otherEnd }) => {
      const own = this.tokens.slice(start, end);
      const all = [...own, ...this.otherTokens.slice(otherStart, otherEnd)];
      if (own.some(({ kind }) => kind === 'elision') || all.every(({ kind }) => kind === 'separator')) return false;
      if (all.every(({ key }) => '()'.includes(key)) && this.isWrapping(own, all.slice(own.length))) return false;
      // A fragment often closes brackets that the file closes much later.
      if (end === this.tokens.length && own.every(({ key }) => ')]},'.includes(key))) return false;
      return own.length > 0 || start > 0;
    });
  }

  /** A formatter puts parentheses around what it breaks over several lines. */
  private isWrapping(own: readonly PlacedToken[], other: readonly PlacedToken[]): boolean {
    const isAtBreak = (lines: readonly CodeLine[], { key, line, start, end }: PlacedToken): boolean =>
      key === '(' ? end === lines[line].codeEnd : /^[\s)]*$/.test(lines[line].text.slice(0, start));
    return (
      own.every((token) => isAtBreak(this.lines, token)) && other.every((token) => isAtBreak(this.otherLines, token))
    );
  }
}
