import { bulletOf } from '../../../formats/lists.js';
import { frontMatterEnd, isBlankInContainer } from '../../../formats/outline.js';
import type { GuideFile, Outline, Range } from '../../../model/format.js';
import type { Block } from '../../../model/guide.js';
import { memoized } from '../../../model/memo.js';

// Where no heading parts two steps, only their prose tells which of them it is about.

export interface Paragraph extends Range {
  readonly text: string;
}

const outlineOf = memoized((file: GuideFile): Outline => file.format.reader.outline(file), new WeakMap());

/** The prose between two lines. An illustration, a list or what is indented belongs to the paragraph above it. */
export function paragraphsIn(file: GuideFile, from: number, to: number): Paragraph[] {
  const parts = outlineOf(file).filter(({ start, end }) => end > from && start < to);
  const enclosures = outlineOf(file)
    .flatMap((part) => (part.kind === 'code' && part.enclosure) || [])
    .filter(({ start, end }) => end > from && start < to);
  const found: Paragraph[] = [];
  const depthOf = (line: string): number => bulletOf(line)?.text.length ?? line.search(/\S/);
  let open = 0;
  for (let at = from || frontMatterEnd(file.lines); at < to; at++) {
    const line = file.lines[at];
    const part = parts.find(({ start, end }) => start <= at && at < end);
    if (isBlankInContainer(line)) continue;
    const last = found.at(-1);
    const isPart =
      (part && (part.kind === 'code' || part.start < at)) ||
      enclosures.some(({ start, end }) => start < at && at < end);
    const isDeeper = last && depthOf(line) > depthOf(file.lines[last.start]) && !bulletOf(line)?.number;
    if (last && (last.end === at || isPart || isDeeper || open > 0))
      found[found.length - 1] = { ...last, end: at + 1, text: `${last.text} ${line}` };
    else found.push({ start: at, end: at + 1, text: line });
    if (part?.kind !== 'code' && /^\s*(:::+\s*\w|<(details|div|aside)\b)/.test(line)) open++;
    if (part?.kind !== 'code' && /^\s*:::+\s*$|<\/(details|div|aside)>/.test(line)) open = Math.max(open - 1, 0);
  }
  return found;
}

function wordsIn(text: string): string[] {
  return text.toLowerCase().match(/[\p{L}\d_]{3,}/gu) ?? [];
}

/** Whether the line opens tabs, a box or a component. */
export function opensContainer(line: string): boolean {
  return /^\s*(<[a-z]|:::+\s*\w|\.\. [\w-]+::|===[+!]* +["']|!!!|\?\?\?|\{[{%])/i.test(line);
}

export function leadsOn({ text }: Paragraph): boolean {
  return /[:：]\W*$/.test(text) || /\b(below|following)\b|^\W*(now|next|then)\b/i.test(text);
}

export function looksBack(paragraph: Paragraph): boolean {
  return /\babove\b|^\W*(that|this|it)\b/i.test(paragraph.text) && !leadsOn(paragraph);
}

/** Above 0 where the paragraph has more words of the first blocks' code than of the others'. */
export function leaning({ text }: Paragraph, first: readonly Block[], others: readonly Block[]): number {
  const [a, b] = [first, others].map(
    (blocks) =>
      new Set(blocks.flatMap((block) => (block.kind === 'file' ? [block.path, ...block.lines] : [])).flatMap(wordsIn)),
  );
  return Math.sign(wordsIn(text).reduce((sum, word) => sum + Number(a.has(word)) - Number(b.has(word)), 0));
}

/** How many of the paragraphs between two steps are remarks on the first. `isUsual` where such remarks are the habit. */
export function remarksAmong(
  paragraphs: readonly Paragraph[],
  before: readonly Block[],
  after: readonly Block[],
  isUsual: boolean,
): number {
  let [best, most, sum] = [0, 0, 0];
  for (const [i, paragraph] of paragraphs.entries()) {
    // A component's tag may belong with one on the other side of a block.
    if (/^\s*(<\/|<[A-Z]|===|\{[{%])/.test(paragraph.text)) break;
    const touchesNext = after.length > 0 && i === paragraphs.length - 1;
    if (
      bulletOf(paragraph.text)?.number ||
      (touchesNext && !(/\babove\b/i.test(paragraph.text) && !leadsOn(paragraph)))
    )
      break;
    sum += leaning(paragraph, before, after) + 2 * (Number(looksBack(paragraph)) - Number(leadsOn(paragraph)));
    sum += isUsual && i === 0 ? 0.5 : -0.25;
    if (sum > most) [best, most] = [i + 1, sum];
  }
  return best;
}
