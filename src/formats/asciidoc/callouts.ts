import type { CalloutItem, GuideFile, TracedLine } from '../../model/format.js';
import { unlessProblem } from '../../model/problem.js';
import { readBlocks } from './blocks.js';
import { ASCIIDOC_CODE_MARKS } from './code-marks.js';

const ITEM = /^<(\d+|\.)>[ \t]+/;

/** The items of a page's callout lists. A list explains the callouts of all blocks since the list before it. */
export function calloutItems(file: GuideFile): CalloutItem[] {
  if (!file.lines.some((line) => ITEM.test(line))) return [];
  const items: CalloutItem[] = [];
  let callouts: { number: number; isAlone: boolean }[] = [];
  let list: number | undefined;
  let [counted, position] = [0, 0];
  for (const part of unlessProblem(() => readBlocks(file).outline) ?? []) {
    for (const line of part.kind === 'code' ? part.lines : []) {
      const code = ASCIIDOC_CODE_MARKS.withoutCallouts(line);
      for (const [number] of line.slice(code.length).matchAll(/\d+|\./g)) {
        if (list !== undefined) [callouts, list, counted] = [[], undefined, 0];
        callouts.push({ number: Number(number) || ++counted, isAlone: code === '' });
      }
    }
    const found = part.kind === 'paragraph' ? ITEM.exec(file.lines[part.start]) : null;
    if (!found) continue;
    if (list !== undefined && found[1] === '1') [callouts, list] = [[], undefined];
    [list, position] = list === undefined ? [part.start, 1] : [list, position + 1];
    const own = callouts.filter(({ number }) => number === (Number(found[1]) || position));
    const target = own.length === 0 ? 'nothing' : own.every(({ isAlone }) => isAlone) ? 'empty line' : 'code';
    const text = file.lines[part.start].slice(found[0].length);
    items.push({ line: part.start, list, label: found[0].trim(), text, target });
  }
  return items;
}

/** Makes a plain list of each callout list that an edit has left with no callouts, since Asciidoctor warns of those. */
export function withPlainLists(file: GuideFile, lines: readonly TracedLine[]): readonly TracedLine[] {
  const old = new Map(calloutItems(file).map((item) => [item.line, item]));
  if (old.size === 0) return lines;
  const edited = lines.flatMap(({ text, was }) => text.split('\n').map((line): TracedLine => ({ text: line, was })));
  const items = calloutItems({ ...file, lines: edited.map(({ text }) => text) });
  const listOf = ({ line }: CalloutItem): number | undefined => old.get(edited[line].was ?? -1)?.list;
  const orphaned = new Set([...old.values()].flatMap(({ list, target }) => (target === 'nothing' ? [] : list)));
  for (const item of items) if (item.target !== 'nothing') orphaned.delete(listOf(item) ?? -1);
  for (const item of items) {
    const { line, text } = item;
    if (!orphaned.has(listOf(item) ?? -1)) continue;
    // Only a comment keeps it from becoming a part of the callout list above it.
    const isBelowList = edited[line].was === listOf(item) && ITEM.test(edited[line - 2]?.text ?? '');
    const gap = isBelowList && edited[line - 1].text === '' ? '//\n' : '';
    edited[line] = { ...edited[line], text: `${gap}* ${text}` };
  }
  return orphaned.size > 0 ? edited : lines;
}
