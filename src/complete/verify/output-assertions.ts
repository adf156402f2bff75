import { type Comparison, outputOf, showsOutput } from '../../guide/shell/shown-output.js';
import { unitsOf } from '../../guide/shell/units.js';
import type { Frame } from '../../model/format.js';
import { addTo } from '../../model/groups.js';
import { attributeOf, type CommandBlock, type Guide } from '../../model/guide.js';
import type { Notice } from '../../model/problem.js';
import type { Project } from '../../project/project.js';
import type { ShownOutput } from '../../project/results/verify.js';
import { unifiedDiff } from '../../text/line-diff.js';
import { isBlank } from '../../text/lines.js';
import { quotable } from '../../text/output/compare.js';
import { updatedOutput } from '../../text/output/update.js';
import { isGap } from '../../text/output/wildcards.js';
import type { Trace } from '../replay/machine.js';
import { isExpectedToFail } from '../replay/replay.js';
import {} from '../sync/outputs.js';
import { compareOutputs, scrubIn, seenCommands } from './compare-outputs.js';

function nameOf({ text }: CommandBlock): string {
  return text.split('\n', 1)[0].slice(0, 200);
}

function noticeOfDifference({ block, shown, real }: Comparison, { settings, storedLock }: Project): Notice {
  const { lines } = outputOf(block);
  const updated =
    updatedOutput(shown, real)?.map((line) => (typeof line === 'number' ? lines[line].trimEnd() : line)) ??
    real.map(({ text }) => text);
  const old = lines.slice(shown[0]?.at ?? 0, (shown.at(-1)?.at ?? -1) + 1).map((line) => line.trimEnd());
  const rows = unifiedDiff(old, updated).filter((row, i) => i > 0 || !row.startsWith('@@'));
  const first = storedLock ? '' : `${settings.commandLine('build')} and then `;
  return {
    place: block.place,
    message: block.outputBlock
      ? `this shell block does not print what the block at line ${block.outputBlock.frame.opening + 1} shows`
      : `${nameOf(block)} does not print what the guide shows`,
    detail: quotable(['--- shown', '+++ printed', ...rows], 'start'),
    hint: `If the program is right, run ${first}${settings.commandLine('sync --outputs')}. Write ... for what varies.`,
  };
}

/** `fails` on a block asks that one of its commands fail, and `# fails` that its own line does. */
function unexpectedPasses(guide: Guide, traces: readonly Trace[]): Notice[] {
  const seen = seenCommands(traces);
  const groups = new Map<Frame | CommandBlock, CommandBlock[]>();
  for (const block of guide.elements) {
    if (block.kind !== 'command' || !unitsOf(block).some(isExpectedToFail)) continue;
    const key = attributeOf(block.frame.attributes, 'fails') ? block.frame : block;
    addTo(groups, key, block);
  }
  const passed = (block: CommandBlock): boolean =>
    seen.get(block)?.every(({ records }) => !records.at(-1)?.status) ?? false;
  return [...groups.values()]
    .filter((blocks) => blocks.every(passed))
    .map((blocks) => ({
      place: blocks.at(-1)!.place,
      message: `${nameOf(blocks.at(-1)!)} is marked as failing, but it succeeds`,
      hint: 'Take "fails" away, or fix the guide so that the reader sees the failure.',
    }));
}

/** Whether the guide shows only wildcards and scrubbed text, which any output would match. */
function assertsNothing({ block, shown, matches }: Comparison): boolean {
  return matches && !outputOf(block).lines.every(isBlank) && shown.every(({ text }) => text === '' || isGap(text));
}

export function checkOutputAssertions(
  guide: Guide,
  traces: readonly Trace[],
  project: Project,
): { outputs: ShownOutput[]; failures: Notice[] } {
  const comparisons = compareOutputs(traces, scrubIn(project.settings));
  const matches = new Map(comparisons.map((comparison) => [comparison.block, comparison.matches]));
  const empty = new Set(comparisons.filter(assertsNothing).map(({ block }) => block));
  const outputs = guide.elements.flatMap((block): ShownOutput[] => {
    if (block.kind !== 'command' || empty.has(block) || !(matches.has(block) || showsOutput(block))) return [];
    const outcome = !matches.has(block) ? 'unchecked' : matches.get(block) ? 'matches' : 'differs';
    return [{ place: block.place, command: nameOf(block), outcome }];
  });
  const differences = comparisons.filter(({ matches }) => !matches).map((one) => noticeOfDifference(one, project));
  return { outputs, failures: [...differences, ...unexpectedPasses(guide, traces)] };
}
