import type { Frame } from '../../model/format.js';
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

/** What an interactive shell says about its jobs, such as `[1]+  Terminated  node server.js`. */
const JOB_ENDED = /^\[\d+\] *[+-]? +(?:\d+ )?(?:terminated|done|killed|interrupt|exit \d+)\b.*/gi;
/** Its `[1] 4242` is also how R prints a number, so that counts only under a command with `&`. */
const JOB_STARTED = /^\[\d+\] \d+$/g;

function jobNoticesFor({ text }: CommandBlock): RegExp[] {
  return /(?<![&>|])&(?![&>])/.test(text) ? [JOB_ENDED, JOB_STARTED] : [JOB_ENDED];
}

/** Where the output that the guide shows for a command stands. `start` is the first of its lines in the file. */
export function outputOf(block: CommandBlock): { frame: Frame; start: number; lines: readonly string[] } {
  const { outputBlock, frame, source, output } = block;
  return outputBlock
    ? { ...outputBlock, start: outputBlock.frame.body.start }
    : { frame, start: source.end, lines: output };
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
  if (block.outputBlock) return true;
  const lines = linesUnder(block);
  return linesThatCount(lines.slice(0, remarksStart(block, lines)), jobNoticesFor(block)).length > 0;
}

/** Undefined where the block shows no output, and so there is nothing to compare. */
export function compareOutput(
  block: CommandBlock,
  printed: string,
  patterns: readonly RegExp[],
): Comparison | undefined {
  const lines = block.outputBlock?.lines ?? linesUnder(block);
  if (!block.outputBlock && linesThatCount(lines, jobNoticesFor(block)).length === 0) return undefined;
  const scrub = [...jobNoticesFor(block), ...patterns];
  const real = linesThatCount(terminalLines(printed), scrub);
  const upTo = (end: number): Comparison => {
    const shown = linesThatCount(lines.slice(0, end), scrub);
    return { block, shown, real, matches: outputMatches(shown, real) };
  };
  if (block.outputBlock) return upTo(lines.length);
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
