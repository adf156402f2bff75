import type { FormatReader, GuideFile, Outline, Range, Tab } from '../../model/format.js';
import { placeIn } from '../../model/guide.js';
import { cached } from '../../model/memo.js';
import { Problem } from '../../model/problem.js';
import { columnAfter, findLine, indentOf, isBlank, leastIndent } from '../../text/lines.js';
import { headingOf } from '../outline.js';
import { optionsIn, readHeader, type RstCode } from './header.js';
import {
  ADMONITIONS,
  dedented,
  depthOf,
  DIRECTIVE,
  END_COMMENT,
  EXPLICIT,
  FIELD,
  indentedEnd,
  isAdornment,
  itemOpening,
  LITERAL,
  opensLiteral,
  OPTION,
  OUR_COMMENT,
  plainText,
  titleAt,
  VERBATIM,
} from './syntax.js';

const CODE_DIRECTIVES = /^(?:code-block|code|sourcecode|code-tab|literalinclude)$/;
/** Each block right inside one of these is a tab. */
const BLOCK_TABS = /^(?:tab-set-code|configuration-block)$/;
const TABS = /^(?:tab|group-tab|tab-item|tabbed|code-tab)$/;
/** A footnote or citation, or a directive whose content may start on its own line. */
const TEXT_OPENING = new RegExp(String.raw`^\.\.\s+(?:\[[^\s\]]+\]|(?:${ADMONITIONS}) ?::)(?:\s+|$)`, 'i');

function spacesFor(lead: string): string {
  return lead.replace(/[^\t]/g, ' ');
}

/** Reads a file from top to bottom. Each method takes the line at which a block starts, and gives the line after it. */
class BlockReader {
  readonly outline: Outline = [];
  /** Heading styles in the order of their first use, which is the order of their levels. */
  readonly styles: string[] = [];
  private readonly lines: readonly string[];
  /** The tabs around the current line. */
  private readonly tabs: (Tab & { end: number; column: number; perBlock: boolean })[] = [];
  private defaultLanguage = '';
  /** The last comment of ours that has blocks indented under it, which readers do not see. */
  private hiding?: { end: number; margin: string };

  constructor(private readonly file: GuideFile) {
    this.lines = file.lines;
    for (let at = 0; at < this.lines.length;) at = isBlank(this.lines[at]) ? at + 1 : this.block(at);
  }

  private block(at: number): number {
    const line = this.lines[at].trimEnd();
    let lead = indentOf(line);
    let margin = lead;
    for (;;) {
      const text = line.slice(lead.length);
      const item = itemOpening(text, columnAfter(margin), this.lines[at + 1]);
      const opening = item || ((TEXT_OPENING.exec(text) ?? FIELD.exec(text))?.[0].length ?? 0);
      if (text === '') return at + 1;
      if (opening === 0) break;
      lead = line.slice(0, lead.length + opening);
      // Only a bullet fixes the column of what follows it. Elsewhere the lines below do.
      margin = item ? spacesFor(lead) : (leastIndent(this.linesUnder(at, margin)) ?? spacesFor(lead));
    }
    const text = line.slice(lead.length);
    if (EXPLICIT.test(text)) return this.explicit(at, lead, margin);
    if (/^(?:>>>|\|)(?:\s|$)|^\+-[-+]+-\+$/.test(text)) return findLine(this.lines, at, isBlank);
    const title = lead === '' ? titleAt(this.lines, at) : undefined;
    if (!title) return text.length > 3 && isAdornment(text) ? at + 1 : this.paragraph(at, text, margin);
    if (!this.styles.includes(title.style)) this.styles.push(title.style);
    const level = this.styles.indexOf(title.style) + 1;
    this.outline.push(headingOf(this.file, { start: at, end: title.end }, level, plainText(title.source)));
    return title.end;
  }

  private linesUnder(at: number, margin: string): readonly string[] {
    return this.lines.slice(at + 1, indentedEnd(this.lines, at + 1, columnAfter(margin)));
  }

  private paragraph(start: number, text: string, margin: string): number {
    const { lines } = this;
    const column = columnAfter(margin);
    const end = findLine(lines, start + 1, (line) => isBlank(line) || depthOf(line) !== column);
    const first = findLine(lines, end, (line) => !isBlank(line));
    const depth = first < lines.length ? depthOf(lines[first]) : -1;
    const isTerm = end === start + 1 && first === end;
    // A literal block may also be left unindented, where each line starts with the same punctuation.
    const quote = depth === column ? /^\s*[!-/:-@[-`{-~]/.exec(lines[first])?.[0] : undefined;
    const hasBlock = opensLiteral(lines[end - 1]) && !isTerm && (depth > column || quote !== undefined);
    const isBare = hasBlock && end === start + 1 && text === LITERAL;
    if (!isBare) this.outline.push({ kind: 'paragraph', start, end });
    if (!hasBlock) return end;
    const last = quote ? findLine(lines, first, (line) => !line.startsWith(quote)) : indentedEnd(lines, first, column);
    const head = isBare ? { start, end } : { start: first, end: first };
    const body = { start: first, end: last };
    return this.code(LITERAL, head, body, margin, lines[head.start].length, isBare ? undefined : start);
  }

  private explicit(at: number, lead: string, margin: string): number {
    const { lines } = this;
    const text = lines[at].slice(lead.length);
    if (text.trim() === '..' && isBlank(lines[at + 1] ?? '')) return at + 1;
    const end = indentedEnd(lines, at + 1, columnAfter(margin));
    const directive = DIRECTIVE.exec(text);
    const name = directive?.[1].toLowerCase();
    if (OUR_COMMENT.test(text)) {
      if (text.trim() === END_COMMENT)
        throw new Problem('no code ends at this comment', {
          place: placeIn(this.file, at),
          hint: 'Put it below the code, after a blank line, and indent it as the directive is. Or remove it.',
        });
      if (end > at + 1) this.hiding = { end, margin };
      this.outline.push({ kind: 'comment', start: at, end: at + 1 });
      return at + 1;
    }
    if (!directive || !name) {
      // A link's target ends at the first blank line.
      if (/^\.\.\s+_\S.*:/.test(text)) return Math.min(end, findLine(lines, at, isBlank));
      if (!/^\.\.\s+\|\S/.test(text)) this.outline.push({ kind: 'comment', start: at, end });
      return end;
    }
    const argument = text.slice(directive[0].length).trim();
    const headEnd = findLine(lines, at + 1, (line, i) => i === end || isBlank(line));
    if (name === 'highlight') this.defaultLanguage = argument;
    if (TABS.test(name) || BLOCK_TABS.test(name)) this.openTab(name, argument, { start: at, end }, columnAfter(margin));
    // An argument goes on up to the first blank line.
    if (!CODE_DIRECTIVES.test(name)) return VERBATIM.test(name) ? end : argument === '' ? at + 1 : headEnd;
    this.requireHead(at, headEnd, name, argument);
    const first = end > headEnd && name !== 'literalinclude' ? findLine(lines, headEnd, (line) => !isBlank(line)) : end;
    const infoStart = lead.length + directive[0].length;
    return this.code(name, { start: at, end: headEnd }, { start: first, end }, margin, infoStart);
  }

  /** Code that follows its directive with no blank line is not shown by docutils, so it is not guessed at here. */
  private requireHead(at: number, end: number, name: string, argument: string): void {
    let optionDepth = Infinity;
    for (let line = at + 1; line < end; line++) {
      const text = this.lines[line];
      const isArgument =
        line === at + 1 && argument === '' && (name === 'literalinclude' || /^\s*[\w+#-]+\s*$/.test(text));
      if (OPTION.test(text)) optionDepth = Math.min(optionDepth, depthOf(text));
      else if (depthOf(text) <= optionDepth && !isArgument)
        throw new Problem(`line ${line + 1} is neither an option of this ${name} nor its code`, {
          place: placeIn(this.file, at),
          hint: 'Write options as ":name: value", and put a blank line between them and the code.',
        });
    }
  }

  /** Tabs that follow one another are a group, with or without a directive around them. */
  private openTab(name: string, argument: string, { start, end }: Range, column: number): void {
    let previous;
    while ((this.tabs.at(-1)?.end ?? Infinity) <= start) previous = this.tabs.pop();
    const perBlock = BLOCK_TABS.test(name);
    const follows =
      previous?.column === column &&
      !previous.perBlock &&
      findLine(this.lines, previous.end, (line) => !isBlank(line)) === start &&
      this.lines[start + 1]?.trim() !== ':new-set:';
    const label = name === 'code-tab' ? argument.replace(/^\S+\s+/, '') : plainText(argument);
    this.tabs.push({ group: follows ? previous!.group : {}, index: start, label, end, column, perBlock });
  }

  private code(fence: string, head: Range, text: Range, margin: string, infoStart: number, leadIn?: number): number {
    const { lines } = this;
    const next = findLine(lines, text.end, (line) => !isBlank(line));
    const isExact = text.end > text.start && next > text.end && lines[next]?.trimEnd() === margin + END_COMMENT;
    const body = isExact ? { start: head.end > head.start ? head.end + 1 : text.start, end: next - 1 } : text;
    const source = lines.slice(body.start, body.end);
    // Options count too, so code that is indented beyond them stays indented.
    let prefix = leastIndent([...lines.slice(head.start + 1, head.end), ...source]) ?? `${margin}   `;
    const dedent = optionsIn(this.file, head.start + 1, head.end).find(({ key }) => key === ':dedent:');
    if (dedent) {
      const most = leastIndent(source) ?? prefix;
      prefix = /^\d+$/.test(dedent.value) ? most.slice(0, prefix.length + Number(dedent.value)) : most;
    }
    const columns = columnAfter(prefix);
    const tab = this.tabs.findLast(({ end }) => end > head.start);
    const code: RstCode = {
      kind: 'code',
      start: head.start,
      end: isExact ? next + 1 : body.end,
      headEnd: head.end,
      body,
      fence,
      infoStart,
      infoEnd: lines[head.start].length,
      prefix,
      margin: this.hiding && head.start < this.hiding.end ? this.hiding.margin : margin,
      leadIn,
      lines: source.map((line) => dedented(line, columns)),
      defaultLanguage: this.defaultLanguage,
      tab: tab && { group: tab.group, index: tab.perBlock ? head.start : tab.index, label: tab.label },
    };
    this.outline.push(code);
    return code.end;
  }
}

const known = new WeakMap<GuideFile, BlockReader>();

/** Remembered, since each new heading asks for the page's styles. */
export function readRst(file: GuideFile): { outline: Readonly<Outline>; styles: readonly string[] } {
  return cached(known, file, () => new BlockReader(file));
}

export const RST_READER: FormatReader = {
  comments: { opening: EXPLICIT },
  labels: {
    // In Sphinx, `class` with a capital or a signature describes a Python class.
    label:
      /^\.\. +(?:_(?:`[^`]+`|(?:\\.|[^\\:\n]|:(?=\S))+):|index ?::.*(?:\n(?: .*)?)*|(?:rst-|css)?class ?:: [a-z\d -]+)$/,
    id: /^\s*(?:\.\. +_`?(.+?)`?:$|:name: +(.+))/gm,
    reference: /:(?:ref|numref|any):`(?:[^`<]*<)?([^`<>]+)>?`|`([^`<>]+)`_|(?<![\w.-])([\w.-]+)_(?!\w)/g,
  },
  paragraphOpening: new RegExp(String.raw`^\.\. (?:${ADMONITIONS})::\s+`),
  outline: (file) => [...readRst(file).outline],
  header: readHeader,
  pathKeys: [],
  hasBareCommands: true,
  warnsOfMarkersInBlocks: true,
};
