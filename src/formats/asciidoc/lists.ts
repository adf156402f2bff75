import type { GuideFile, Splice, TracedLine } from '../../model/format.js';
import { unlessProblem } from '../../model/problem.js';
import { readBlocks } from './blocks.js';
import { withPlainLists } from './callouts.js';
import { OWN_ATTRIBUTE } from './metadata.js';
import { CONTINUATION, DIRECTIVE_LEAD, LINE_COMMENT, LIST_ITEM } from './syntax.js';

// A block belongs to a list item through a `+` on the line above it, which has to come and go with the block.

const EMPTIED = /^(?:\/\/\s*repo-builder:|\[repo-builder=(['"])\s*\1\])\s*$/;

export function isAttached(file: GuideFile, line: number): boolean {
  return readBlocks(file).attached.some(({ start, end }) => start <= line && line < end);
}

/** A comment between a `+` and its block would end the list, so there our attributes are a named attribute. */
export function attributeList(attributes: string): string {
  return `[${OWN_ATTRIBUTE}='${attributes}']`;
}

/** The lines with a `+` for each blank line between blocks. Undefined where they cannot be part of a list item. */
export function joinedInList(file: GuideFile, lines: readonly string[]): string[] | undefined {
  const outline = unlessProblem(() => readBlocks({ ...file, lines }).outline);
  if (!outline || outline.some(({ kind, start }) => kind === 'heading' || LIST_ITEM.test(lines[start])))
    return undefined;
  return lines.flatMap((line, at) => {
    if (outline.some(({ kind, start, end }) => kind === 'code' && start <= at && at < end)) return line;
    if (line === '') return at === 0 || lines[at - 1] === '' ? [] : CONTINUATION;
    const describesBlock =
      line.startsWith(DIRECTIVE_LEAD) && outline.some(({ kind, start }) => kind === 'code' && start === at + 1);
    return describesBlock && !line.includes("'") ? attributeList(line.slice(DIRECTIVE_LEAD.length)) : line;
  });
}

export function attached(file: GuideFile, lines: readonly string[]): string[] | undefined {
  // A comment needs no `+`, and one that led only to a comment would take in the next item.
  return joinedInList(file, lines)?.flatMap((line, at, all) => {
    const isBeforeComments = line === CONTINUATION && all.slice(at + 1).every((next) => LINE_COMMENT.test(next));
    return isBeforeComments ? [] : at === 0 && !LINE_COMMENT.test(line) ? [CONTINUATION, line] : line;
  });
}

export function inList(file: GuideFile, { start, end, lines }: Splice): Splice | undefined {
  const { attached } = readBlocks(file);
  const below = attached.find((block) => block.start === start);
  if (lines.length === 0) return below?.end === end ? { start: start - 1, end, lines } : undefined;
  if (start < end) return undefined;
  const isWithin = attached.some((block) => block.start < start && start < block.end);
  const at = below ? start - 1 : start;
  const isInItem = below ?? attached.find((block) => block.end === start || block.start === start + 1);
  const joined = isInItem && !isWithin ? joinedInList(file, lines) : undefined;
  return joined && { start: at, end: at, lines: [CONTINUATION, ...joined] };
}

/** Drops each `+` that an edit has parted from its block or its list, and our comments that it has emptied. */
export function repair(file: GuideFile, edited: readonly TracedLine[]): string[] {
  const lines = withPlainLists(file, edited);
  const continuations = new Set(readBlocks(file).attached.map(({ start }) => start - 1));
  const isGap = (line: TracedLine | undefined): boolean => (line?.text ?? '').trim() === '';
  return lines.flatMap(({ text, was }, at) => {
    if (was === undefined) return text;
    if (text !== file.lines[was]) return EMPTIED.test(text) ? [] : text;
    const isParted = isGap(lines[at + 1]) || (isGap(lines[at - 1]) && file.lines[was - 1]?.trim() !== '');
    return continuations.has(was) && isParted ? [] : text;
  });
}
