import type { Comparison } from '../../guide/shell/shown-output.js';
import { compareOutput, showsOutput } from '../../guide/shell/shown-output.js';
import { unitsOf } from '../../guide/shell/units.js';
import { groupBy } from '../../model/groups.js';
import type { CommandBlock } from '../../model/guide.js';
import { lineMatches, outputMatches } from '../../text/output/compare.js';
import type { Trace } from '../replay/machine.js';

/** The traces of each command whose every part really ran, so that all its output is known. */
export function seenCommands(traces: readonly Trace[]): Map<CommandBlock, Trace[]> {
  const seen = groupBy(traces, ({ action, shown }) => (action.kind === 'unit' && shown ? action.block : undefined));
  return new Map([...seen].filter(([block, parts]) => parts.length === unitsOf(block).length));
}

function printedIn(parts: readonly Trace[]): string {
  return parts.flatMap(({ shown }) => shown!.map(({ text }) => text)).join('');
}

/** The lines above the known output may be those of a command that did not run, so they are left out. */
function withoutLeadingLines({ block, shown, real }: Comparison): Comparison {
  const starts = shown.flatMap((line, at) => {
    const same = real.findIndex((other) => line.text !== '' && lineMatches(line, other));
    return same < 0 ? [] : at - same;
  });
  const tail = shown.slice(Math.max(shown.length - real.length, 0));
  if (outputMatches(tail, real)) return { block, shown: tail, real, matches: true };
  const own = starts.length > 0 ? shown.slice(Math.max(starts[0], 0)) : tail;
  return { block, shown: own, real, matches: outputMatches(own, real) };
}

/**
 * A block of its own may show what the last command prints, or the last few. Of those readings it gets the one that
 * matches, or else the one with which it has the most lines in common.
 */
function compareOutputBlock(
  last: CommandBlock,
  seen: ReadonlyMap<CommandBlock, readonly Trace[]>,
  scrub: readonly RegExp[],
): Comparison | undefined {
  const siblings = [...seen.keys()].filter(({ frame }) => frame === last.frame).reverse();
  const readings: Comparison[] = [];
  let [printed, end, isWhole] = ['', last.end, false];
  for (const block of siblings) {
    if (block.end !== end || (isWhole = block !== last && showsOutput(block))) break;
    [printed, end] = [printedIn(seen.get(block)!) + printed, block.start];
    readings.push(compareOutput(last, printed, scrub)!);
  }
  const common = ({ shown, real }: Comparison): number =>
    shown.filter((line) => real.some((other) => lineMatches(line, other))).length;
  const printing = readings.filter(({ real }) => real.length > 0);
  isWhole ||= end === last.frame.body.start;
  if (printing.length === 0) return isWhole ? readings[0] : undefined;
  const best = printing.find(({ matches }) => matches) ?? printing.reduce((a, b) => (common(b) > common(a) ? b : a));
  return best.matches || isWhole ? best : withoutLeadingLines(best);
}

export function compareOutputs(traces: readonly Trace[], scrub: readonly RegExp[]): Comparison[] {
  const seen = seenCommands(traces);
  return [...seen].flatMap(([block, parts]) => {
    if (block.outputBlock) return compareOutputBlock(block, seen, scrub) ?? [];
    return block.output.length === 0 ? [] : (compareOutput(block, printedIn(parts), scrub) ?? []);
  });
}
