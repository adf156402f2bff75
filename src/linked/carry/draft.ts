import { type CodeLine, readCode } from '../../code/tokens.js';
import { addTo } from '../../model/groups.js';
import { indentOf } from '../../text/lines.js';

interface Splice {
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

/** Edits to a text that remember which line each belongs to, so that the line can keep its sign and callout. */
export class Draft {
  /** New lines before each line, and after the last. */
  readonly before: string[][];
  private readonly splices = new Map<number, Splice[]>();
  private readonly indents = new Map<number, string>();
  private readonly replaced = new Map<number, readonly string[]>();

  constructor(private readonly lines: readonly CodeLine[]) {
    this.before = Array.from({ length: lines.length + 1 }, () => []);
  }

  splice(line: number, start: number, end: number, text: string): void {
    addTo(this.splices, line, { start, end, text });
  }

  indent(line: number, indent: string): void {
    this.indents.set(line, indent);
  }

  replaceLine(line: number, lines: readonly string[]): void {
    this.replaced.set(line, lines);
  }

  /** Replaces lines by their index in the result. */
  revise(lines: ReadonlyMap<number, string>): void {
    let index = 0;
    const revised = (some: readonly string[]): string[] => some.map((text) => lines.get(index++) ?? text);
    this.before.forEach((fresh, at) => {
      this.before[at] = revised(fresh);
      if (at < this.lines.length) this.replaceLine(at, revised(this.linesFor(at)));
    });
  }

  /** What a line has become. One that lost all its code goes, with its comment. */
  linesFor(at: number): readonly string[] {
    const [{ text, ids, mode }, splices] = [this.lines[at], this.splices.get(at)];
    if (this.replaced.has(at) || (!splices && !this.indents.has(at))) return this.replaced.get(at) ?? [text];
    let [result, done] = ['', 0];
    for (const { start, end, text: part } of (splices ?? []).toSorted((a, b) => a.start - b.start || a.end - b.end)) {
      result += text.slice(done, Math.max(start, done)) + part;
      done = Math.max(done, end);
    }
    const lines = ((this.indents.get(at) ?? indentOf(text)) + (result + text.slice(done)).trimStart()).split('\n');
    return ids.length > 0 && readCode(lines, mode).every((line) => line.ids.length === 0) ? [] : lines;
  }

  get result(): string[] {
    return this.before.flatMap((fresh, at) => (at < this.lines.length ? [...fresh, ...this.linesFor(at)] : fresh));
  }
}
