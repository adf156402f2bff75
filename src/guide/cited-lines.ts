import { createHash } from 'node:crypto';
import type { GuideFile, Span } from '../model/format.js';
import { isBlank } from '../text/lines.js';
import type { CodeBlock, Pages } from './linked-pages.js';
import { holdsCommands, proseOf } from './quotes.js';

/** A number in "on line 4" or "lines 4 to 6", with the block that it counts in. */
export interface CitedLine {
  readonly file: GuideFile;
  readonly span: Span;
  readonly number: number;
  readonly block: CodeBlock;
  /** The index of that line in the block. */
  readonly row: number;
  /** Its sentence, as far as that is on its line, and up to the next citation. */
  readonly clause: string;
  /** Whether it is the only number of its citation. */
  readonly isAlone: boolean;
  /** Stays the same while the page's line does, wherever that moves. */
  readonly key: string;
}

const CITATION = /(?<![\w-]|command )[Ll]ines? (\d+(?:(?: ?[-–] ?|,? (?:to|through|and) |, )\d+)*)(?![\w%]|\.\d)/dg;
const FIRST_NUMBER = /^(:lineno-start:|linenostart|linenums|showLineNumbers|startFrom|startLineNumber|start)$/;

export function mayCiteLines({ lines }: GuideFile): boolean {
  return lines.some((line) => /ines? \d/.test(line));
}

/** The block that a sentence is about: the next one if its paragraph ends with a colon, and otherwise the last one. */
function blockFor(line: number, prose: readonly string[], blocks: readonly CodeBlock[]): CodeBlock | undefined {
  let last = line;
  while (!isBlank(prose[last + 1] ?? '')) last++;
  const [before, next] = [
    blocks.findLast(({ frame }) => frame.end <= line),
    blocks.find(({ frame }) => frame.start > line),
  ];
  const leadsOn = /:\s*$/.test(prose[last]) && prose.slice(last + 1, next?.frame.start).every(isBlank);
  return leadsOn && next ? next : (before ?? next);
}

export function citedLinesIn({ files, blocks, headings }: Pages): CitedLine[] {
  return files.filter(mayCiteLines).flatMap((file) => {
    const [prose, own] = [proseOf(file), blocks.filter(({ frame }) => frame.file === file)];
    return prose.flatMap((text, line) =>
      [...text.matchAll(CITATION)].flatMap(({ 1: list, indices, index }, i, all) => {
        const block = blockFor(line, prose, own);
        const isBetween = (at: number): boolean => (at - line) * (at - block!.frame.opening) < 0;
        if (!block || holdsCommands(block) || headings.some((one) => one.file === file && isBetween(one.start)))
          return [];
        const first = Number(block.frame.attributes.find(({ key }) => FIRST_NUMBER.test(key))?.value) || 1;
        const lead = i === 0 ? text.slice(0, index).split(/[.;] /).at(-1)! : '';
        const clause = lead + text.slice(index, all[i + 1]?.index).split(/[.;] /)[0];
        const hash = createHash('sha1').update(text.trim()).digest('hex').slice(0, 8);
        return [...list.matchAll(/\d+/g)].map(({ 0: digits, index: offset }, _, numbers): CitedLine => {
          const [start, number] = [indices![1][0] + offset, Number(digits)];
          return {
            ...{ file, block, number, clause, row: number - first, isAlone: numbers.length === 1 },
            span: { line, start, end: start + digits.length },
            key: `line ${number} in ${hash}`,
          };
        });
      }),
    );
  });
}
