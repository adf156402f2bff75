import { directiveIn } from '../../formats/outline.js';
import type { VerifyMark } from '../../guide/verify-marks.js';
import { groupBy } from '../../model/groups.js';
import { attributeOf, readingOrder } from '../../model/guide.js';
import { Problem } from '../../model/problem.js';
import type { Project } from '../../project/project.js';
import type { VerifyResult } from '../../project/results/verify.js';
import { judgeOutputs } from '../../project/verify/shown-outputs.js';
import { checkRun } from '../../project/verify/step-outcome.js';
import type { StepPlan } from '../../project/verify/step-plan.js';
import { hasRun, runSteps } from '../../project/verify/step-runs.js';
import { compareShownOutputs } from './outputs.js';
import { LinkedProject } from './project.js';
import { placedSteps, stepOfBlock } from './steps.js';

/** Compares shown output, and runs the command at each of the repo's steps. `verify=` on a block speaks of the step that the block is linked to. */
export async function verifyLinked(project: Project, plan: StepPlan): Promise<VerifyResult> {
  const linked = LinkedProject.open(project);
  const state = linked.state();
  const steps = placedSteps(linked, state);
  const marks = new Map<number | undefined, VerifyMark>();
  for (const one of state.blocks) {
    const { frame, place } = one.block;
    const value = attributeOf(frame.attributes, 'verify')?.value;
    if (value === 'fails' || value === 'skip') marks.set(stepOfBlock(linked, one), { value, place });
    else if (value !== undefined)
      throw new Problem(`verify cannot be "${value}"`, { place, hint: 'Write verify=fails or verify=skip.' });
  }
  const stepOf = state.blocks.map((one) => stepOfBlock(linked, one));
  const shown = await compareShownOutputs({ blocks: state.codeBlocks, stepOf, steps }, project.settings, plan);
  if (plan.command === undefined && shown.comparisons.length + shown.warnings.length === 0)
    throw new Problem(
      'there is nothing to verify: no command is given, and none whose output the guide shows is allowed',
      {
        hint: 'Pass --run "npm test", or set "verify" in the config. To compare output, allow its command with --allow.',
      },
    );
  const { outputs, differences } = judgeOutputs(shown.commands, shown.comparisons, project);
  const toRun = new Map([...steps.entries()].filter(([at]) => marks.get(at)?.value !== 'skip'));
  const { runs, warnings } = await runSteps(toRun, plan, project.settings.onProgress);
  const advice = `If it is meant to fail, put ${directiveIn(project.files[0], 'verify=fails')} above a block of the step.`;
  const verdicts = steps.map((step, at) => checkRun(step, at + 1, runs.get(at), marks.get(at), advice));
  const order = readingOrder(project.files);
  const failures = [...verdicts.flatMap(({ failure }) => failure ?? []), ...differences].sort((a, b) =>
    order(a.place, b.place),
  );
  const comparedAt = groupBy(shown.comparisons, ({ step }) => step);
  const stray = marks.get(undefined);
  return {
    ...{ ok: failures.length === 0, command: plan.command, stoppedEarly: false, outputs, failures },
    verified: failures.length === 0 && (hasRun(runs) || comparedAt.size > 0),
    steps: steps.map(({ message, place }, at) => ({
      number: at + 1,
      message,
      place,
      seconds: runs.get(at)?.seconds,
      outcome: comparedAt.get(at)?.some(({ matches }) => !matches) ? 'failed' : verdicts[at].outcome,
      checked: runs.has(at) || comparedAt.has(at),
    })),
    warnings: [
      ...warnings,
      ...shown.warnings,
      ...(stray
        ? [{ place: stray.place, message: `verify=${stray.value} stands on a block that is linked to no step` }]
        : []),
    ],
  };
}
