import { isHiddenFromReaders } from '../guide/code-block.js';
import { readGuide } from '../guide/read.js';
import { linesUnder, outputOf } from '../guide/shell/shown-output.js';
import { attributeOf, type CommandBlock } from '../model/guide.js';
import { unlessProblem } from '../model/problem.js';
import { sameLines } from '../text/lines.js';
import { WILDCARD } from '../text/output/wildcards.js';

// A program may print anything. Since `...` also matches nothing, putting one into a line takes
// away its meaning to the guide, and the line still matches.

const UNPRINTABLE = /(?:[^\P{Cc}\t]|[\p{Cs}\u2028\u2029\u202A-\u202E\u2066-\u2069\uFEFF])+/gu;
const CONFLICT_MARKER = /(?<=<{7})(?= guide)|(?<=>{7})(?= repo)/g;
const COMMENT_END = /(?<=--!?)(?=>)|(?<=\*)(?=\/)/g;

/** Asks the reader itself, so that every prompt it knows is covered. */
function readsAsOutput({ frame: { file, fence, prefix }, lead }: CommandBlock, lines: readonly string[]): boolean {
  const { writer } = file.format;
  const sample = writer.block(writer.shellLanguage, '', [`${lead.slice(prefix.length)}true`, ...lines], fence);
  const [first, ...others] = unlessProblem(() => readGuide([{ ...file, lines: sample }]).elements) ?? [];
  return first?.kind === 'command' && others.length === 0 && sameLines(linesUnder(first), lines);
}

/** Gives a function that spells a printed line so that, in this block, it is output and nothing else. */
export function inertIn(block: CommandBlock): (line: string) => string {
  const { frame } = outputOf(block);
  const hidden = isHiddenFromReaders(frame);
  return (line) => {
    let text = line.replace(UNPRINTABLE, WILDCARD).replace(CONFLICT_MARKER, WILDCARD);
    if (hidden) text = text.replace(COMMENT_END, WILDCARD);
    text = frame.file.format.writer.inertLine(frame, text, WILDCARD);
    // A block that is marked as output has no prompts.
    if (block.outputBlock && attributeOf(frame.attributes, 'output')) return text;
    const spellings = [text, WILDCARD + text, text.replace(/\S+/, WILDCARD)];
    return spellings.find((spelling) => readsAsOutput(block, [spelling])) ?? WILDCARD;
  };
}
