import { addTo } from '../../model/groups.js';
import { type CodeLine, readCode } from '../../code/tokens.js';

interface Splice {
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

/** Edits to a text that remember which line each belongs to, so that the line can keep its sign and callout. */
export class Draft {
  /** New lines before each line, and after the last. */
  readonly before: string[][];
  /** False where a part of the edit had no place in this text. */
  isComplete = true;
  private readonly splices = new Map<number, Splice[]>();
  private readonly replaced = new Map<number, readonly string[]>();

  constructor(private readonly lines: readonly CodeLine[]) {
    this.before = Array.from({ length: lines.length + 1 }, () => []);
  }

  splice(line: number, start: number, end: number, text: string): void {
    addTo(this.splices, line, { start, end, text });
  }

  replaceLine(line: number, lines: readonly string[]): void {
    this.replaced.set(line, lines);
  }

  /** What a line has become. One that lost all its code goes, with its comment. */
  linesFor(at: number): readonly string[] {
    const [{ text, codeEnd }, splices] = [this.lines[at], this.splices.get(at)];
    if (this.replaced.has(at) || !splices) return this.replaced.get(at) ?? [text];
    let [result, done] = ['', 0];
    for (const { start, end, text: part } of splices.toSorted((a, b) => a.start - b.start || a.end - b.end)) {
      result += text.slice(done, Math.max(start, done)) + part;
      done = Math.max(done, end);
    }
    const lines = (result + text.slice(done)).split('\n');
    const hasCode = (line: CodeLine): boolean => line.ids.length > 0;
    return codeEnd > 0 && hasCode(this.lines[at]) && !readCode(lines).some(hasCode) ? [] : lines;
  }

  get result(): string[] {
    return this.before.flatMap((fresh, at) => (at < this.lines.length ? [...fresh, ...this.linesFor(at)] : fresh));
  }
}
