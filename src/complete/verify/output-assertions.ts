import { unitsOf } from '../../guide/shell/units.js';
import type { Frame } from '../../model/format.js';
import { addTo } from '../../model/groups.js';
import { attributeOf, type CommandBlock, type Guide } from '../../model/guide.js';
import type { Notice } from '../../model/problem.js';
import type { Project } from '../../project/project.js';
import type { ShownOutput } from '../../project/results/verify.js';
import { firstLineOf, judgeOutputs, scrubIn } from '../../project/verify/shown-outputs.js';
import type { Trace } from '../replay/machine.js';
import { isExpectedToFail } from '../replay/replay.js';
import { compareOutputs, seenCommands } from './compare-outputs.js';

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
      message: `${firstLineOf(blocks.at(-1)!)} is marked as failing, but it succeeds`,
      hint: 'Take "fails" away, or fix the guide so that the reader sees the failure.',
    }));
}

export function checkOutputAssertions(
  guide: Guide,
  traces: readonly Trace[],
  project: Project,
): { outputs: ShownOutput[]; failures: Notice[] } {
  const comparisons = compareOutputs(traces, scrubIn(project.settings));
  const { outputs, differences } = judgeOutputs(guide.elements, comparisons, project);
  return { outputs, failures: [...differences, ...unexpectedPasses(guide, traces)] };
}
