import type { Nodes } from 'mdast';
import { fromMarkdown } from 'mdast-util-from-markdown';
import type { GuideFile, Outline, Range } from '../../model/format.js';
import { placeIn } from '../../model/guide.js';
import { LIMITS } from '../../model/limits.js';
import { Problem } from '../../model/problem.js';
import { containerPrefixOf, headingOf } from '../outline.js';
import { codeAt, FENCE_OPENING, fenceEnd, unclosedFence } from './fence.js';

const INLINE = [
  'attention',
  'autolink',
  'characterEscape',
  'characterReference',
  'codeText',
  'hardBreakEscape',
  'htmlText',
  'labelEnd',
  'labelStartImage',
  'labelStartLink',
  'definition',
];
const WORTH_PARSING = /```|~~~|git|repo-builder|#|^[\s>]*(?:=+|-+)\s*$/i;
/** Admonitions, tabs and components indent their content, which CommonMark would take for code. */
const INDENTS_CONTENT = /^\s*(?:!!!|\?\?\?|===\+? +"|::|\{[%{]|<(?!!|pre\b)[A-Za-z])/;
const LONGEST_LINE = 1000;

/** A heading as a reader sees it. */
export function headingText(source: string): string {
  const text = source.replace(/\s?\{[#/:][^{}]*\}$/, '').trim();
  if (!/[\\*_`[<&]/.test(text) || text.length > LONGEST_LINE) return text;
  const plain = (node: Nodes): string =>
    'children' in node ? node.children.map(plain).join('') : 'value' in node && node.type !== 'html' ? node.value : '';
  return plain(fromMarkdown(`# ${text}`)).trim();
}

/** The line as the parser should see it. Columns stay as they are. */
function forParser(file: GuideFile, at: number): string {
  const line = file.lines[at];
  const prefix = containerPrefixOf(line);
  if (prefix.replace(/[\s\d]/g, '').length > LIMITS.nesting) {
    throw new Problem(`lists and quotes nest deeper than the limit of ${LIMITS.nesting}`, {
      place: placeIn(file, at),
      hint: 'Flatten them.',
    });
  }
  // A tag would hide the fences that follow it without a blank line, as they do in MDX components.
  const text = line.slice(prefix.length).replace(/^<(?!!--|\/?(?:pre|script|style|textarea)\b)/i, 'x');
  return prefix + text.replace(/[\r\uFEFF]/g, 'x');
}

/** Adds what the stretch holds to the outline, and gives the line at which to go on. */
export function parseStretch(file: GuideFile, stretch: Range, inComponent: boolean, outline: Outline): number {
  const source = file.lines.slice(stretch.start, stretch.end);
  if (!source.some((line) => WORTH_PARSING.test(line))) return stretch.end;
  const indentsContent = inComponent || /\.mdx$/i.test(file.path) || source.some((line) => INDENTS_CONTENT.test(line));
  const text = source.map((_, i) => forParser(file, stretch.start + i)).join('\n');
  const disabled = indentsContent ? [...INLINE, 'codeIndented'] : INLINE;
  let resume = stretch.end;

  const visit = (node: Nodes, depth: number): void => {
    const { start: from, end: to } = node.position!;
    const [start, end] = [stretch.start + from.line - 1, stretch.start + to.line];
    const column = from.column - 1;
    if (node.type === 'code') {
      const fence = FENCE_OPENING.exec(file.lines[start].slice(column))?.[1];
      if (!fence) return;
      const closed = end > start + 1 && new RegExp(`^[\\s>]*${fence}+\\s*$`).test(file.lines[end - 1]);
      if (!closed && depth > 1) throw unclosedFence(file, start, fence);
      // An indented fence may hold lines in the first column, where the stretch was cut.
      if (!closed) resume = fenceEnd(file, start, column);
      outline.push(codeAt(file, start, closed ? end : resume, column));
    } else if (node.type === 'heading') {
      const [first, last] = [node.children[0]?.position?.start, node.children.at(-1)?.position?.end];
      const written = first && last ? text.slice(first.offset, last.offset).split('\n') : [];
      const title = written.map((part) => part.trim()).join(' ');
      // A marker right above a rule is still a marker.
      if (end > start + 1) outline.push({ kind: 'paragraph', start, end: end - 1 });
      if (depth === 1) outline.push(headingOf(file, { start, end }, node.depth, headingText(title)));
    } else if (node.type === 'paragraph') {
      outline.push({ kind: 'paragraph', start, end });
    } else if (node.type === 'html') {
      if (node.value.trimStart().startsWith('<!--')) outline.push({ kind: 'comment', start, end });
    } else if ('children' in node) {
      for (const child of node.children) visit(child, depth + 1);
    }
  };
  visit(fromMarkdown(text, { extensions: [{ disable: { null: disabled } }] }), 0);
  return resume;
}
