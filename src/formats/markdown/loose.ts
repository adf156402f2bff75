import type { Attribute, Code, GuideFile, Outline } from '../../model/format.js';
import { findLine, isBlank, textOfLines } from '../../text/lines.js';
import { attributeAt, SNIPPET } from '../attributes.js';
import { containerPrefixOf, delimitedCode, frontMatterEnd } from '../outline.js';
import { codeAt, FENCE_OPENING } from './fence.js';
import { snippetAt } from './snippets.js';

// Code that a page shows without a fence. Of these, a complete guide reads only shortcodes.

/** Stands for the fence of a shortcode. */
export const SHORTCODE = '{{';
/** Hugo's shortcode and Jekyll's tag. */
const OPENING = /^(\s*)(?:\{\{[<%]|\{%-?)\s*highlight\s+"?([\w+#-]*)/d;
export const SHORTCODE_CLOSING = /^\s*(?:\{\{[<%]\s*\/\s*|\{%-?\s*end)highlight\b/;

/** Also the includes that stand in no fence. */
export function findShortcodes(file: GuideFile): Code[] {
  const { lines } = file;
  const found: Code[] = [];
  if (!['highlight', '{literalinclude}', SNIPPET].some((clue) => textOfLines(lines).includes(clue))) return found;
  for (let at = 0, fence = ''; at < lines.length; at++) {
    const run = FENCE_OPENING.exec(lines[at].slice(containerPrefixOf(lines[at]).length))?.[1];
    if (run && (!fence || run.startsWith(fence))) fence = fence ? '' : run;
    const snippet = fence ? undefined : snippetAt(file, at);
    if (snippet) found.push(snippet);
    const opening = fence || /\/\s*highlight|endhighlight/.test(lines[at]) ? null : OPENING.exec(lines[at]);
    const closing = opening ? findLine(lines, at + 1, (line) => SHORTCODE_CLOSING.test(line)) : lines.length;
    if (closing === lines.length) continue;
    const body = lines.slice(at + 1, closing);
    const prefix = body.every((line) => isBlank(line) || line.startsWith(opening![1])) ? opening![1] : '';
    const [infoStart, infoEnd] = opening!.indices![2];
    const own = body.map((line) => line.slice(prefix.length));
    found.push(delimitedCode(at, closing, { fence: SHORTCODE, infoStart, infoEnd, prefix, lines: own }));
    at = closing;
  }
  return found;
}

/** Hugo keeps its highlights inside one string of options, as in "linenos=table,hl_lines=2 4-5". */
export function shortcodeHighlights({ lines }: GuideFile, line: number): Attribute[] {
  const found = /(?:hl|mark)_lines="?([\d -]*\d)/d.exec(lines[line]);
  if (!found) return [];
  const [span, valueSpan] = found.indices!.map(([start, end]) => ({ line, start, end }));
  return [attributeAt('hl_lines', found[1], valueSpan, span)];
}

/** Blocks that are indented by four spaces after a paragraph. Such a block has no opening and no closing line. */
export function findIndentedCode({ lines }: GuideFile, outline: Outline): Code[] {
  const found: Code[] = [];
  const isIndented = (line: string): boolean => line.startsWith('    ') || line.startsWith('\t');
  const taken = outline.filter(({ kind }) => kind === 'code' || kind === 'comment');
  for (let at = frontMatterEnd(lines), next = 0, above = ''; at < lines.length; at++) {
    if (at >= taken[next]?.start) [at, above] = [Math.max(at, taken[next].end - 1), lines[taken[next++].start]];
    else if (
      isIndented(lines[at]) &&
      !isBlank(lines[at]) &&
      isBlank(lines[at - 1] ?? '') &&
      /^(?:[\p{L}#`_[]|\*\S)/u.test(above)
    ) {
      let end = findLine(lines, at, (line) => !isBlank(line) && !isIndented(line));
      if (end > taken[next]?.start) continue;
      while (isBlank(lines[end - 1])) end--;
      const own = lines.slice(at, end).map((line) => line.replace(/^(?: {1,4}|\t)/, ''));
      const prefix = lines[at][0] === '\t' ? '\t' : '    ';
      const body = { start: at, end };
      found.push({ kind: 'code', ...body, body, fence: '', infoStart: 0, infoEnd: 0, prefix, lines: own });
      at = end - 1;
    } else if (!isBlank(lines[at]) && (isBlank(lines[at - 1] ?? '') || containerPrefixOf(lines[at]) !== ''))
      above = lines[at];
  }
  return found;
}

/** A fence whose lines leave the list that it opens in. Authors mean it to end at the next closing fence. */
export function strayFence(file: GuideFile, at: number): Code | undefined {
  const column = containerPrefixOf(file.lines[at]).length;
  const fence = FENCE_OPENING.exec(file.lines[at].slice(column))?.[1];
  const next = fence ? findLine(file.lines, at + 1, (line) => line.replace(/^[\s>]*/, '').startsWith(fence)) : -1;
  return /^[\s>]*[`~]+\s*$/.test(file.lines[next] ?? '')
    ? { ...codeAt(file, at, next + 1, column), prefix: '', lines: file.lines.slice(at + 1, next) }
    : undefined;
}
