import type { FormatHtml } from '../../model/format.js';
import { columnAfter, findLine, isBlank, leastIndent } from '../../text/lines.js';
import { entity } from '../escaping.js';
import {
  ADMONITIONS,
  BULLET,
  dedented,
  depthOf,
  DIRECTIVE,
  EXPLICIT,
  FIELD,
  indentedEnd,
  INLINE,
  isAdornment,
  itemOpening,
  OPTION,
  OUR_COMMENT,
  titleAndTarget,
  titleAt,
  VERBATIM,
  withoutLiteralMark,
} from './syntax.js';

// Enough of the markup to read a tutorial's prose by. Tables are shown as they are written.

const SLOT = /^<div data-block="\d+"><\/div>$/;
const TARGET = /^\.\. _`?([^:`]+)`?: +(\S+)\s*$/;
const TABLE = /^(?:\+-[-+]+-\+|=+(?: +=+)+)\s*$/;
const ADMONITION = new RegExp(`^(?:${ADMONITIONS})$`);
const UNSEEN =
  /^(?:highlight|toctree|contents|index|meta|raw|role|default-role|include|(?:current)?module|sectionauthor)$/;
const PROSE_ROLES = /^(?:ref|doc|term|abbr|dfn|guilabel|menuselection|download|emphasis|pep|rfc)$/;
const REFERENCE = /\b(https?:\/\/[^\s<>]*[\w/])|(?<![\w.-])([\p{L}\p{N}][\p{L}\p{N}.-]{0,99})_(?!\w)/gu;
const DEEPEST = 40;

function escaped(text: string): string {
  return text.replace(/[&<>"]/g, entity);
}

function outdented(lines: readonly string[]): string[] {
  const columns = columnAfter(leastIndent(lines) ?? '');
  return lines.map((line) => dedented(line, columns));
}

function verbatim(lines: readonly string[]): string {
  return `<pre><code>${escaped(lines.join('\n').replace(/^\n+/, ''))}</code></pre>`;
}

class Renderer {
  private readonly targets = new Map<string, string>();
  private readonly styles: string[] = [];
  private depth = 0;

  constructor(lines: readonly string[]) {
    for (const [, name, address] of lines.map((line) => TARGET.exec(line) ?? []))
      if (name) this.targets.set(name.toLowerCase(), address);
  }

  private link(title: string, address = this.targets.get(title.toLowerCase().replace(/\s+/g, ' ')) ?? ''): string {
    return `<a href="${escaped(address.replace(/\s/g, ''))}">${escaped(title)}</a>`;
  }

  private text(source: string): string {
    return source
      .split(REFERENCE)
      .map((part = '', i) => (i % 3 === 0 || !part ? escaped(part) : this.link(part, i % 3 === 1 ? part : undefined)))
      .join('');
  }

  private inline(source: string): string {
    let [html, at] = ['', 0];
    for (const found of source.matchAll(INLINE)) {
      const { escaped: character, literal, role, text, link, strong, emphasis } = found.groups!;
      const [title, target] = titleAndTarget(text ?? '');
      html += this.text(source.slice(at, found.index));
      at = found.index + found[0].length;
      if (character !== undefined) html += escaped(character.trim());
      else if (link) html += this.link(title, target);
      else if (strong) html += `<strong>${escaped(strong)}</strong>`;
      else if (literal || (role && !PROSE_ROLES.test(role)))
        html += `<code>${escaped(literal ?? title.replace(/^~.*\.|^[~!]/, ''))}</code>`;
      else html += `<em>${escaped(emphasis ?? title)}</em>`;
    }
    return html + this.text(source.slice(at));
  }

  /** `rest` is the indented lines under the first. */
  private explicit(first: string, rest: readonly string[]): string {
    const note = /^\.\.\s+(\[[^\s\]]+\])\s*/.exec(first);
    if (note) return this.blocks([`${note[1]} ${first.slice(note[0].length)}`, ...rest]);
    const directive = DIRECTIVE.exec(first);
    const name = directive?.[1].toLowerCase();
    if (!name || UNSEEN.test(name)) return '';
    const argument = first.slice(directive![0].length).trim();
    const optionsEnd = findLine(rest, 0, (line, at) => !OPTION.test(line) && (at === 0 || !/^\s+\S/.test(line)));
    const content = rest.slice(optionsEnd);
    if (VERBATIM.test(name) || /code/.test(name.replace('tab-set-code', ''))) return verbatim(content);
    if (name === 'image' || name === 'figure') {
      const alt = rest.find((line) => line.startsWith(':alt:'))?.slice(5) ?? '';
      return `<figure><img src="${escaped(argument)}" alt="${escaped(alt.trim())}">${this.blocks(content)}</figure>`;
    }
    const isNote = ADMONITION.test(name);
    const title = isNote ? name[0].toUpperCase() + name.slice(1).replace('also', ' also') : argument;
    const html =
      (title && `<p><strong>${this.inline(title)}</strong></p>`) +
      this.blocks(isNote ? [argument, ...content] : content);
    return isNote || /^(?:admonition|topic|sidebar)$/.test(name) ? `<blockquote>${html}</blockquote>` : html;
  }

  /** The HTML of the block that starts at this line, and the line after it. */
  private block(lines: readonly string[], at: number): [string, number] {
    const line = lines[at].trimEnd();
    const [end, blank] = [indentedEnd(lines, at + 1, 0), findLine(lines, at, isBlank)];
    const under = (): string[] => outdented(lines.slice(at + 1, end));
    if (SLOT.test(line)) return [line, at + 1];
    if (depthOf(line) > 0) return [`<blockquote>${this.blocks(outdented(lines.slice(at, end)))}</blockquote>`, end];
    if (line === '..' && blank === at + 1) return ['', blank];
    if (EXPLICIT.test(line)) return [this.explicit(line, under()), end];
    const item = itemOpening(line, 0, lines[at + 1]);
    if (item > 0) {
      const [tag, start] = [BULLET.test(line) ? 'ul' : 'ol', /^\d+/.exec(line)?.[0] ?? 1];
      const content = this.blocks([line.slice(item), ...lines.slice(at + 1, end).map((text) => dedented(text, item))]);
      return [`<${tag}${tag === 'ol' ? ` start="${start}"` : ''}><li>${content}</li></${tag}>`, end];
    }
    if (TABLE.test(line) || line.startsWith('>>>')) return [verbatim(lines.slice(at, blank)), blank];
    if (/^\|(\s|$)/.test(line)) {
      const rows = lines.slice(at, blank).map((text) => this.inline(text.replace(/^\|/, '')));
      return [`<p>${rows.join('<br>')}</p>`, blank];
    }
    const title = titleAt(lines, at);
    if (title) {
      if (!this.styles.includes(title.style)) this.styles.push(title.style);
      const tag = `h${Math.min(this.styles.indexOf(title.style) + 2, 6)}`;
      return [`<${tag}>${this.inline(title.source)}</${tag}>`, title.end];
    }
    if (line.length > 3 && isAdornment(line)) return ['<hr>', at + 1];
    const field = FIELD.exec(line)?.[0];
    if (field || (blank > at + 1 && depthOf(lines[at + 1]) > 0)) {
      const content = this.blocks([line.slice(field?.length ?? line.length), ...under()]);
      return [`<dl><dt>${this.inline(field?.trim().slice(1, -1) ?? line)}</dt><dd>${content}</dd></dl>`, end];
    }
    const last = findLine(lines, at + 1, (text) => isBlank(text) || depthOf(text) > 0 || SLOT.test(text));
    return [`<p>${this.inline(withoutLiteralMark(lines.slice(at, last).join('\n')))}</p>`, last];
  }

  blocks(lines: readonly string[]): string {
    if (this.depth === DEEPEST) return verbatim(lines);
    const parts: string[] = [];
    this.depth++;
    for (let at = 0; at < lines.length;) {
      const [html, end] = isBlank(lines[at]) ? ['', at + 1] : this.block(lines, at);
      const list = /^<([uo]l)[^>]*>/.exec(html);
      // Items that follow one another are one list.
      if (list && parts.at(-1)?.endsWith(`</${list[1]}>`))
        parts.push(parts.pop()!.slice(0, -5), html.slice(list[0].length));
      else if (html !== '') parts.push(html);
      at = end;
    }
    this.depth--;
    return parts.join('\n');
  }
}

export const RST_HTML: FormatHtml = {
  linkDefinition: TARGET,
  commentEnd: (lines, at) => (OUR_COMMENT.test(lines[at]) ? indentedEnd(lines, at + 1, depthOf(lines[at])) : undefined),
  embed: (html, prefix) => [prefix + html, ''],
  render(source) {
    const lines = source.split('\n');
    return new Renderer(lines).blocks(lines);
  },
};
