import { rowsBetween } from '../text/line-diff.js';
import type { FileChange } from './changes.js';
import { contentOf } from './content.js';
import type { Html } from './html.js';

// The text that the page searches. Each passage is a paragraph, a heading or a line of code.

/** More than this comes from a tool, such as a lock file or a minified script, and would bury the other results. */
const MOST_ADDED_LINES = 2000;
const LONGEST_LINE = 500;
const ENTITIES: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"' };
/** A block's caption, and the lines that stand beside a linked block. */
const BESIDE_BLOCKS =
  /<figcaption>.*?<\/figcaption>|<table class="code.*?<\/table>|<p class="(?:range|page)">.*?<\/p>/gs;
const PASSAGE_BREAK = /<\/?(?:p|li|h\d|t[dh]|d[dt]|pre|div|summary|caption|blockquote)\b[^>]*>|<span class="line[^>]*>/;

function tidied(texts: readonly string[]): string[] {
  const passages = texts.map((text) => text.replace(/\s+/g, ' ').trim());
  return [...new Set(passages)].filter((text) => /[\p{L}\p{N}]/u.test(text));
}

export function passagesIn({ source }: Html): string[] {
  const decoded = (entity: string, name: string): string =>
    name[0] === '#' ? String.fromCodePoint(Number(`0${name.slice(1)}`)) : (ENTITIES[name] ?? entity);
  return tidied(
    source
      .replace(BESIDE_BLOCKS, '')
      .split(PASSAGE_BREAK)
      .map((html) => html.replace(/<[^>]*>/g, '').replace(/&(#?\w+);/g, decoded)),
  );
}

/** A line of code is found at the step that wrote it, and not again at each later one. */
export function addedPassages({ path, before, after }: FileChange): string[] {
  const [old, now] = [contentOf(path, before), contentOf(path, after)];
  if (!('lines' in now)) return [];
  const added = rowsBetween('lines' in old ? old.lines : [], now.lines).filter(({ sign }) => sign === '+');
  if (added.length > MOST_ADDED_LINES) return [];
  return tidied(added.map(({ text }) => text).filter((text) => text.length <= LONGEST_LINE));
}
