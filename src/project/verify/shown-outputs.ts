import { type Comparison, outputOf, showsOutput } from '../../guide/shell/shown-output.js';
import type { CommandBlock, Element } from '../../model/guide.js';
import type { Notice } from '../../model/problem.js';
import { unifiedDiff } from '../../text/line-diff.js';
import { isBlank } from '../../text/lines.js';
import { quotable } from '../../text/output/compare.js';
import { updatedOutput } from '../../text/output/update.js';
import { isGap } from '../../text/output/wildcards.js';
import type { Project } from '../project.js';
import type { ShownOutput } from '../results/verify.js';
import type { Settings } from '../settings.js';

export function scrubIn({ scrub = [] }: Settings): RegExp[] {
  return scrub.map((source) => new RegExp(source, 'g'));
}

export function firstLineOf({ text }: CommandBlock): string {
  return text.split('\n', 1)[0].slice(0, 200);
}

function noticeOfDifference({ block, shown, real }: Comparison, { settings, storedLock, linkLock }: Project): Notice {
  const { lines } = outputOf(block);
  const updated =
    updatedOutput(shown, real)?.map((line) => (typeof line === 'number' ? lines[line].trimEnd() : line)) ??
    real.map(({ text }) => text);
  const old = lines.slice(shown[0]?.at ?? 0, (shown.at(-1)?.at ?? -1) + 1).map((line) => line.trimEnd());
  const rows = unifiedDiff(old, updated).filter((row, i) => i > 0 || !row.startsWith('@@'));
  const first = storedLock || linkLock ? '' : `${settings.commandLine('build')} and then `;
  return {
    place: block.place,
    message: block.outputBlock
      ? `this shell block does not print what the block at line ${block.outputBlock.frame.opening + 1} shows`
      : `${firstLineOf(block)} does not print what the guide shows`,
    detail: quotable(['--- shown', '+++ printed', ...rows], 'start'),
    hint: `If the program is right, run ${first}${settings.commandLine('sync --outputs')}. Write ... for what varies.`,
  };
}

/** Whether the guide shows only wildcards and scrubbed text, which any output would match. */
function assertsNothing({ block, shown, matches }: Comparison): boolean {
  return matches && !outputOf(block).lines.every(isBlank) && shown.every(({ text }) => text === '' || isGap(text));
}

/** How each command that shows output has fared. */
export function judgeOutputs(
  elements: readonly Element[],
  comparisons: readonly Comparison[],
  project: Project,
): { outputs: ShownOutput[]; differences: Notice[] } {
  const matches = new Map(comparisons.map((comparison) => [comparison.block, comparison.matches]));
  const empty = new Set(comparisons.filter(assertsNothing).map(({ block }) => block));
  const outputs = elements.flatMap((block): ShownOutput[] => {
    if (block.kind !== 'command' || empty.has(block) || !(matches.has(block) || showsOutput(block))) return [];
    const outcome = !matches.has(block) ? 'unchecked' : matches.get(block) ? 'matches' : 'differs';
    return [{ place: block.place, command: firstLineOf(block), outcome }];
  });
  const differences = comparisons.filter(({ matches }) => !matches).map((one) => noticeOfDifference(one, project));
  return { outputs, differences };
}
