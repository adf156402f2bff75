import hljs from 'highlight.js';
import { knownLanguageOf } from '../code/languages.js';
import { escapeHtml, Html } from './html.js';

/** Longer texts and lines, such as a lock file or a minified script, are slow to colour and are left plain. */
const MOST_CHARACTERS = 150_000;
const LONGEST_LINE = 2000;
const ALIASES = new Map(Object.entries({ vue: 'xml', svelte: 'xml', astro: 'xml', mdx: 'markdown', asm: 'x86asm' }));
/** Characters that a browser would hide, or obey by reordering the line. */
const UNSEEN = /[^\P{Cc}\t\n]|[\p{Cs}\u202A-\u202E\u2066-\u2069]/gu;

export function grammarFor(path: string): string {
  return knownLanguageOf(path) ?? /\.(\w+)$/.exec(path)?.[1] ?? 'text';
}

function coloured(lines: readonly string[], grammar: string): string {
  const [text, language] = [lines.join('\n'), ALIASES.get(grammar) ?? grammar];
  const isQuick = text.length <= MOST_CHARACTERS && lines.every((line) => line.length <= LONGEST_LINE);
  return isQuick && hljs.getLanguage(language)
    ? hljs.highlight(text, { language, ignoreIllegals: true }).value
    : escapeHtml(text);
}

/** Colours the lines as one text. A span that crosses a line's end is closed there, and opened again. */
export function highlight(lines: readonly string[], grammar: string): Html[] {
  if (lines.length === 0) return [];
  const open: string[] = [];
  return coloured(lines, grammar)
    .replace(UNSEEN, (found) => `<span class="unseen">U+${found.charCodeAt(0).toString(16).padStart(4, '0')}</span>`)
    .split('\n')
    .map((line) => {
      const reopened = open.join('');
      for (const [tag] of line.matchAll(/<\/?span[^>]*>/g)) {
        if (tag[1] === '/') open.pop();
        else open.push(tag);
      }
      return new Html(reopened + line + '</span>'.repeat(open.length));
    });
}
