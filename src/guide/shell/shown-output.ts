import type { CommandBlock } from '../../model/guide.js';
import { findLine, isBlank } from '../../text/lines.js';
import { linesThatCount, type OutputLine, outputMatches, terminalLines } from '../../text/output/compare.js';

/** What a block shows under its command, beside what the command printed. */
export interface Comparison {
  readonly block: CommandBlock;
  readonly shown: readonly OutputLine[];
  readonly real: readonly OutputLine[];
  readonly matches: boolean;
}

/** The lines under a command, up to a prompt that stands alone or has only a comment. */
export function linesUnder({ output, lead, frame }: CommandBlock): readonly string[] {
  const prompts = ['$', lead.slice(frame.prefix.length).trim()];
  const isIdle = (line: string): boolean =>
    prompts.some((prompt) => line.startsWith(prompt) && /^(\s+#|\s*$)/.test(line.slice(prompt.length)));
  return output.slice(0, findLine(output, 0, isIdle));
}

/** Where the `#` lines begin that may be remarks on the next command, and no output. */
function remarksStart(block: CommandBlock, lines: readonly string[]): number {
  const isLast = block.end === block.frame.body.end;
  return lines.findLastIndex((line) => !isBlank(line) && (isLast || !line.startsWith('#'))) + 1;
}

export function showsOutput(block: CommandBlock): boolean {
  return remarksStart(block, linesUnder(block)) > 0;
}

/** Undefined where the block shows no output, and so there is nothing to compare. */
export function compareOutput(block: CommandBlock, printed: string, scrub: readonly RegExp[]): Comparison | undefined {
  const lines = linesUnder(block);
  if (lines.every(isBlank)) return undefined;
  const real = linesThatCount(terminalLines(printed), scrub);
  const upTo = (end: number): Comparison => {
    const shown = linesThatCount(lines.slice(0, end), scrub);
    return { block, shown, real, matches: outputMatches(shown, real) };
  };
  const remarks = remarksStart(block, lines);
  // Only where the real output ends with such lines, as a TAP report does, can they be output.
  if (!real.at(-1)?.text.startsWith('#')) return remarks > 0 ? upTo(remarks) : undefined;
  for (let end = lines.length; end >= Math.max(remarks, 1); end--) {
    const comparison = upTo(end);
    if (comparison.matches) return comparison;
  }
  const end = findLine(lines, remarks, isBlank);
  return end > 0 ? upTo(end) : undefined;
}
