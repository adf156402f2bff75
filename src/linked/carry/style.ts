import type { Comparison } from '../../code/compare.js';
import { isLineForLine, type LineGroup } from '../../code/line-groups.js';
import { codeAbove, endsStatement } from '../../code/statements.js';
import type { CodeLine, Token } from '../../code/tokens.js';
import { groupBy } from '../../model/groups.js';
import { LIKENESS } from '../../model/likeness.js';
import { indentOf, isBlank } from '../../text/lines.js';

function commonest<T>(items: readonly T[]): T | undefined {
  return [...groupBy(items, (item) => item).values()].sort((a, b) => b.length - a.length)[0]?.[0];
}

function indentsOf(lines: readonly CodeLine[]): string[] {
  return lines.filter(({ text }) => !isBlank(text)).map(({ text }) => indentOf(text));
}

/** One level of indentation, where the lines show one. */
export function unitOf(lines: readonly CodeLine[]): string | undefined {
  const indents = indentsOf(lines);
  return commonest(
    indents.slice(1).flatMap((indent, i) => {
      const [outer, inner] = [indents[i], indent].sort((a, b) => a.length - b.length);
      return inner !== outer && inner.startsWith(outer) ? inner.slice(outer.length) : [];
    }),
  );
}

/** YAML may indent a list's items or leave them at their key's depth, so they are learned apart. */
function startOf(text: string): string {
  return /^\s*(?:- )?/.exec(text)![0];
}

export function commentOf({ text, codeEnd }: CodeLine): string {
  return text.slice(codeEnd);
}

function endsWithSemicolon(line: CodeLine | undefined): boolean {
  const last = line?.tokens.at(-1);
  return last?.key === ';' && last.kind === 'style';
}

/** JSX keeps double quotes around an attribute, whatever the code around it uses. */
function freeQuotesIn({ text, tokens, mode: { syntax } }: CodeLine): Token[] {
  const quotes = tokens.filter(({ isFreeQuote }) => isFreeQuote);
  const isAttribute = ({ start }: Token): boolean => /\w=$/.test(text.slice(Math.max(start - 2, 0), start));
  return syntax.hasTags && !syntax.isText ? quotes.filter((_, i) => !isAttribute(quotes[i - (i % 2)])) : quotes;
}

/** Learns how one text writes what another writes, from the lines that both have. Then it restyles new lines alike. */
export class Style {
  /** Whether the two are indented alike, but for a margin that one has and the other lacks. */
  readonly isUniform: boolean;
  /** Whether new comments belong in the other text. They do not where it lacks most of those that there are. */
  readonly keepsComments: boolean;
  /** What the other text's lines must move right by, so that the edit has room to their left. */
  readonly lackingMargin: string;
  private readonly margin: number;
  private readonly indents = new Map<string, string>();
  private readonly byStart = new Map<string, string>();
  private readonly units: readonly (string | undefined)[];
  private readonly quote?: string;
  private readonly semicolons?: 'add' | 'remove';
  /** Undoes a new indentation of the whole source, which a text with its own style does not follow. */
  private readonly formerIndents = new Map<string, string>();

  /** `edited` is the first text of `comparison` after its edit, and `edit` tells how their lines correspond. */
  constructor(comparison: Comparison, edited: readonly CodeLine[], edit: readonly LineGroup[]) {
    const { lines, otherLines, groups, tokens, otherTokens, partners } = comparison;
    const alike = groups.filter(({ isAlike, start }) => isAlike && !isBlank(lines[start].text));
    // A group may start in the middle of what the other text has on one line.
    const sameStart = alike.filter(({ start, newStart }) => lines[start].ids[0] === otherLines[newStart].ids[0]);
    const pairs = (sameStart.length > 0 ? sameStart : alike).map(({ start, newStart }) => [
      indentOf(lines[start].text),
      indentOf(otherLines[newStart].text),
      startOf(lines[start].text),
    ]);
    for (const [start, same] of groupBy(pairs, (pair) => pair[2]))
      this.byStart.set(start, commonest(same.map(([, other]) => other))!);
    for (const [indent, same] of groupBy(pairs, ([own]) => own))
      this.indents.set(indent, commonest(same.map(([, other]) => other))!);
    const margin = commonest(pairs.map(([own, other]) => other.length - own.length)) ?? 0;
    const fitting = pairs.filter(
      ([own, other]) => other.length - own.length === margin && (own.endsWith(other) || other.endsWith(own)),
    );
    this.units = [unitOf(lines), unitOf(otherLines)];
    this.isUniform =
      fitting.length === pairs.length ||
      (fitting.length >= LIKENESS.sameIndentation * pairs.length && this.units[0] === this.units[1]);

    const kept = edit.filter((group) => isLineForLine(group) && !isBlank(lines[group.start].text));
    const moves = kept.map(({ start, newStart }) => [indentOf(edited[newStart].text), indentOf(lines[start].text)]);
    const least = (some: readonly CodeLine[]): number =>
      Math.min(...new Set(indentsOf(some).map(({ length }) => length)));
    // A flush-left fragment stays flush left when all its code moves in or out.
    const allMoved = margin !== 0 && moves.length > 0 && moves.every(([now, was]) => now !== was);
    this.margin = margin - (allMoved ? least(edited) - least(lines) : 0);
    const indented = moves.filter(([, was]) => was !== '');
    if (
      unitOf(edited) !== this.units[0] &&
      indented.filter(([now, was]) => now !== was).length > LIKENESS.sameIndentation * indented.length
    )
      for (const [now, same] of groupBy(moves, ([indent]) => indent))
        this.formerIndents.set(now, commonest(same.map(([, was]) => was))!);

    const stayed = kept.flatMap(({ isAlike, newStart }) => (isAlike ? edited[newStart] : []));
    const lacking = this.isUniform && stayed.length > 0 ? -this.margin - least(stayed) : 0;
    this.lackingMargin = (indentsOf(lines).join('')[0] ?? ' ').repeat(Math.max(lacking, 0));

    const comments = (some: readonly CodeLine[]): string[] =>
      some.flatMap(({ comment, isDoc }) => (isDoc ? [] : comment.replace(/[^\p{L}\p{N}]/gu, '') || []));
    const [ours, theirs] = [comments(lines), comments(otherLines).join('')];
    this.keepsComments = ours.filter((comment) => theirs.includes(comment)).length * 2 >= ours.length;

    const quotes = tokens.flatMap((token, at) => {
      const [line, other] = [lines[token.line], otherTokens[partners[at]]];
      return other && freeQuotesIn(line).some(({ start }) => start === token.start)
        ? line.text[token.start] + otherLines[other.line].text[other.start]
        : [];
    });
    const usual = commonest(quotes);
    if (usual && usual[0] !== usual[1]) this.quote = usual[1];

    const ends = alike.map(
      ({ end, newEnd }) => `${endsWithSemicolon(lines[end - 1])} ${endsWithSemicolon(otherLines[newEnd - 1])}`,
    );
    const ending = commonest(ends.filter((end) => end !== 'false false'));
    this.semicolons = ending === 'true false' ? 'remove' : ending === 'false true' ? 'add' : undefined;
  }

  /** Whether the edit moved this line in or out, and did not merely indent the whole text anew. */
  isReindented(was: CodeLine, now: CodeLine): boolean {
    const indent = indentOf(now.text);
    return (this.isUniform ? indent : (this.formerIndents.get(indent) ?? indent)) !== indentOf(was.text);
  }

  indentFor({ text, mode }: CodeLine): string {
    const written = indentOf(text);
    // In a string, indentation is text.
    if (mode.kind === 'string' && !this.isUniform && !this.indents.has(written)) return written;
    if (this.isUniform) {
      const filler = written[0] ?? [...this.indents.values()].join('')[0] ?? ' ';
      return this.margin < 0 ? written.slice(-this.margin) : filler.repeat(this.margin) + written;
    }
    const indent = this.formerIndents.get(written) ?? written;
    const known = this.byStart.get(startOf(indent + text.trimStart())) ?? this.indents.get(indent);
    if (known !== undefined) return known;
    const distance = ([own]: readonly string[]): number => Math.abs(own.length - indent.length);
    const [[own, other]] = [...this.indents].sort((a, b) => distance(a) - distance(b));
    const [unit = '  ', otherUnit = other.includes('\t') ? '\t' : unit] = this.units;
    const levels = Math.round((indent.length - own.length) / unit.length);
    return levels >= 0 ? other + otherUnit.repeat(levels) : other.slice(0, levels * otherUnit.length);
  }

  reindented(line: CodeLine): string {
    return isBlank(line.text) ? '' : this.indentFor(line) + line.text.trimStart();
  }

  /** A part of a line's code, with its plain strings in the other text's quotes. */
  requoted(line: CodeLine, start = 0, end = line.codeEnd): string {
    const { quote } = this;
    const swap = (text: string, token: Token): string => text.slice(0, token.start) + quote + text.slice(token.end);
    return (quote ? freeQuotesIn(line).reduce(swap, line.text) : line.text).slice(start, end);
  }

  /** Line `at` as a new line of the other text. Undefined for a comment that the other would not have. */
  newLine(lines: readonly CodeLine[], at: number): string | undefined {
    const line = lines[at];
    if (isBlank(line.text)) return '';
    const keepsComment = this.keepsComments || line.isDoc;
    if (line.codeEnd === 0 && !keepsComment) return undefined;
    let code = this.requoted(line).trimStart();
    if (this.semicolons === 'remove' && endsWithSemicolon(line)) code = code.slice(0, -1);
    // With no semicolon above it, such a line would go on with that statement.
    if (this.semicolons === 'remove' && /^[[(`]/.test(code) && endsWithSemicolon(lines[codeAbove(lines, at)]))
      code = `;${code}`;
    if (this.semicolons === 'add') code = code.replace(/^;/, '') + (endsStatement(lines, at) ? ';' : '');
    return this.indentFor(line) + (code + (keepsComment ? commentOf(line) : '')).trimStart();
  }
}
