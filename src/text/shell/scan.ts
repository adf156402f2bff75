// What can be told of shell source without parsing it: where a command ends, and what editors did to it.

/** Follows shell source a line at a time, to tell whether the command so far is whole. */
export class CommandScanner {
  private quote = '';
  private depth = 0;
  private continues = false;
  private readonly heredocs: { word: string; stripsTabs: boolean }[] = [];
  private inBody = false;

  get isComplete(): boolean {
    return !this.quote && this.depth <= 0 && !this.continues && this.heredocs.length === 0;
  }

  get inHeredoc(): boolean {
    return this.inBody;
  }

  feed(line: string): void {
    if (this.inBody) {
      const [{ word, stripsTabs }] = this.heredocs;
      if ((stripsTabs ? line.replace(/^\t+/, '') : line) === word) this.heredocs.shift();
      this.inBody = this.heredocs.length > 0;
      return;
    }
    const code = this.scan(line);
    const escapedEnd = code.endsWith('\\');
    if (code.trim() !== '') this.continues = escapedEnd || /(&&|\|)$/.test(code.trimEnd());
    for (const [, word] of code.matchAll(
      /(?:^|[;&|({]|\b(?:do|then|else))\s{0,80}(if|for|while|until|case|fi|done|esac)(?=\s|;|$)/g,
    )) {
      this.depth += /fi|done|esac/.test(word) ? -1 : 1;
    }
    this.inBody = this.heredocs.length > 0 && !this.quote && !escapedEnd;
  }

  /** The line without what is quoted, escaped or a comment. */
  private scan(line: string): string {
    let code = '';
    for (let at = 0; at < line.length; at++) {
      const character = line[at];
      if (character === '\\' && this.quote !== "'") {
        code += ++at === line.length && !this.quote ? '\\' : '_';
      } else if (this.quote) {
        if (character === this.quote.at(-1)) this.quote = '';
      } else if (character === '#' && (at === 0 || /\s/.test(line[at - 1]))) {
        break;
      } else if (`"'\``.includes(character)) {
        this.quote = character === "'" && line[at - 1] === '$' ? "$'" : character;
        code += '_';
      } else {
        const heredoc =
          character === '<' &&
          line[at - 1] !== '<' &&
          /^<<(-?)\s*(?:"([^"]+)"|'([^']+)'|\\?([A-Za-z_][\w.-]*))/.exec(line.slice(at, at + 200));
        if (heredoc)
          this.heredocs.push({ word: heredoc[2] ?? heredoc[3] ?? heredoc[4], stripsTabs: heredoc[1] === '-' });
        if ('({'.includes(character)) this.depth++;
        if (')}'.includes(character) && this.depth > 0) this.depth--;
        code += character;
      }
    }
    return code;
  }
}

export function isComplete(text: string): boolean {
  const scanner = new CommandScanner();
  for (const line of text.split('\n')) scanner.feed(line);
  return scanner.isComplete;
}

const QUOTED =
  /\$'(?:[^'\\]|\\.)*'|'[^']*'|"(?:[^"\\]|\\.)*"|\\.|(?<![^\s=m])(?:[“”„](.*?)[”“"]|[‘’](.*?)[’'])(?=$|[\s;&])|[\u00A0\u202F]|(?<=\s)[–—](?=[a-zA-Z])/g;

/** Undoes a word processor's curly quotes, no-break spaces and dashes, where they stand outside quotes. */
export function straightenQuotes(line: string): string {
  if (!/[“”„‘’\u00A0\u202F–—]/.test(line)) return line;
  return line.replace(QUOTED, (found, double?: string, single?: string, at?: number) => {
    if (double !== undefined) return `"${double.replaceAll('"', '\\"')}"`;
    if (single !== undefined) return `'${single.replaceAll("'", "'\\''")}'`;
    if (/^[–—]$/.test(found)) return /^.[a-z]{3}/.test(line.slice(at)) ? '--' : '-';
    return found.length === 1 ? ' ' : found;
  });
}
