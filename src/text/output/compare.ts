import { stripVTControlCharacters } from 'node:util';
import { SCRATCH } from '../../model/external-command.js';
import { fitsWildcards, type Wildcard } from '../../model/wildcards.js';
import { clipped, withoutEdges } from '../lines.js';
import { fitsPattern, isGap } from './wildcards.js';

/** A line of output, shown or real. */
export interface OutputLine {
  readonly text: string;
  /** Without what the config says to ignore. */
  readonly scrubbed: string;
  /** Its index among all the lines, before any were left out. */
  readonly at: number;
}

/** The lines that a terminal is left with: no colours, and only the last state of a progress bar. */
export function terminalLines(printed: string): string[] {
  return printed.split('\n').map((line) => {
    const states = stripVTControlCharacters(line).split('\r');
    return (states.findLast((state) => state !== '') ?? '').trimEnd();
  });
}

/** The lines that count in a comparison: not those that scrubbing empties, nor blank ones at either end. */
export function linesThatCount(lines: readonly string[], scrub: readonly RegExp[]): OutputLine[] {
  const counted = lines
    .map((line, at) => {
      const text = line.trimEnd();
      const scrubbed = scrub.reduce((rest, pattern) => rest.replace(pattern, ''), text).trimEnd();
      return { text, scrubbed: isGap(text) ? text : scrubbed, at };
    })
    .filter(({ text, scrubbed }) => text === '' || scrubbed !== '');
  return withoutEdges(counted, ({ text }) => text !== '');
}

const SCRATCH_FOLDER = new RegExp(`${SCRATCH}(?:/(?:project|home|mount))?(?![\\w.-])`);
const ANY_FOLDER = String.raw`(?:[~/][\p{L}\p{N}_./@+-]*)?`;

/** Where the real line names the scratch folder, the guide may name the author's own. */
function differsOnlyInFolder(shown: string, real: string): boolean {
  if (!real.includes(SCRATCH) || shown.includes(SCRATCH) || real.length > 2000) return false;
  const parts = real.split(SCRATCH_FOLDER).map((part) => part.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&'));
  return parts.length <= 4 && new RegExp(`^${parts.join(ANY_FOLDER)}$`, 'u').test(shown);
}

export function lineMatches(shown: OutputLine, real: OutputLine): boolean {
  return (
    fitsPattern(shown.text, real.text) ||
    fitsPattern(shown.scrubbed, real.scrubbed) ||
    differsOnlyInFolder(shown.scrubbed, real.scrubbed)
  );
}

export function outputMatches(shown: readonly OutputLine[], real: readonly OutputLine[]): boolean {
  const parts = shown.map((line): Wildcard<OutputLine> => (isGap(line.text) ? 'any' : (own) => lineMatches(line, own)));
  return fitsWildcards(parts, real);
}

const MOST_LINES = 40;
const LONGEST_LINE = 500;

/** As much of the lines as suits a message. */
export function quotable(lines: readonly string[], keep: 'start' | 'end'): string {
  const more = lines.length > MOST_LINES ? [`… ${lines.length - MOST_LINES} more lines`] : [];
  const kept = keep === 'start' ? [...lines.slice(0, MOST_LINES), ...more] : [...more, ...lines.slice(-MOST_LINES)];
  return kept.map((line) => clipped(line, LONGEST_LINE)).join('\n');
}
