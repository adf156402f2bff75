import { directiveIn } from '../../formats/outline.js';
import { readGuide } from '../../guide/read.js';
import { type VerifyMark, verifyMarksIn } from '../../guide/verify-marks.js';
import { type Guide, readingOrder } from '../../model/guide.js';
import { type Place, Problem } from '../../model/problem.js';
import { Project } from '../../project/project.js';
import type { VerifyResult } from '../../project/results/verify.js';
import { checkRun } from '../../project/verify/step-outcome.js';
import type { StepPlan } from '../../project/verify/step-plan.js';
import { hasRun, runSteps } from '../../project/verify/step-runs.js';
import { throwNoSteps } from '../no-steps.js';
import type { GuideStep } from '../replay/history.js';
import { programOf } from '../replay/program.js';
import { checkOutputAssertions } from './output-assertions.js';
import { walkThrough } from './walkthrough.js';

/** Gives a function that finds the step in which a line stands, or -1. A step ends at its commit, or with its section. */
function stepFinder(guide: Guide, steps: readonly GuideStep[]): (place?: Place) => number {
  const order = readingOrder(guide.files);
  if (!programOf(guide).byHeadings) return (place) => steps.findIndex((step) => order(place, step.place) <= 0);
  const headings = guide.elements.filter(({ kind }) => kind === 'heading').map(({ place }) => place);
  return (place) => {
    const section = headings.findLast((heading) => order(heading, place) <= 0);
    return steps.findIndex((step) => !section || order(section, step.place) <= 0);
  };
}

export async function verifyComplete(project: Project, plan: StepPlan): Promise<VerifyResult> {
  const { settings } = project;
  const guide = readGuide(project.files, settings);
  const marks = verifyMarksIn(guide);
  const walk = await walkThrough(project, guide, { seconds: plan.seconds });
  const { steps } = walk.history;
  const stoppedEarly = walk.history.traces.length < programOf(guide).actions.length;
  const assertions = checkOutputAssertions(guide, walk.traces, project);
  if (steps.length === 0 && assertions.outputs.length === 0 && !walk.failure) throwNoSteps(guide);

  const warnings = [...guide.warnings, ...walk.history.warnings, ...walk.warnings];
  const stepAt = stepFinder(guide, steps);
  const marked = new Map<number, VerifyMark>();
  for (const mark of marks) {
    const [{ place, value }, at] = [mark, stepAt(mark.place)];
    const hint = 'A mark belongs to the first commit after it.';
    if (at < 0 && !stoppedEarly) warnings.push({ place, message: `verify=${value} stands in no step`, hint });
    else if (at >= 0 && (marked.get(at)?.value ?? value) !== value)
      throw new Problem('this step is marked both verify=fails and verify=skip', { place, hint });
    else marked.set(at, mark);
  }
  if (plan.command === undefined && assertions.outputs.length === 0 && !walk.failure)
    warnings.push({
      message: 'no command is run at the steps, and the guide shows no output to compare',
      hint: 'Pass --run "npm test", or set "verify" in the config.',
    });

  const toRun = new Map([...steps.entries()].filter(([at]) => marked.get(at)?.value !== 'skip'));
  const ran = await runSteps(toRun, plan, settings.onProgress);
  const advice = `If it is meant to fail, put ${directiveIn(guide.files[0], 'verify=fails')} in the step.`;
  const verdicts = steps.map((step, at) =>
    checkRun({ ...step, place: step.opening }, at + 1, ran.runs.get(at), marked.get(at), advice),
  );
  const withFailedAssertions = new Set(assertions.failures.map(({ place }) => stepAt(place)));
  const order = readingOrder(guide.files);
  const failures = [...assertions.failures, ...verdicts.map(({ failure }) => failure), walk.failure]
    .filter((failure) => failure !== undefined)
    .sort((a, b) => order(a.place, b.place));
  const compared = assertions.outputs.filter(({ outcome }) => outcome !== 'unchecked');
  // What follows the last commit shows the last step at work.
  const withOutput = new Set(compared.map(({ place }) => stepAt(place)).map((at) => (at < 0 ? steps.length - 1 : at)));
  const records = walk.traces.flatMap((trace) => trace.records);
  const skipped = records.filter((record) => record.skipped).length;
  return {
    ...{ ok: failures.length === 0, command: plan.command, stoppedEarly, outputs: assertions.outputs, failures },
    verified: failures.length === 0 && (compared.length > 0 || hasRun(ran.runs)),
    guideCommands: { ran: records.length - skipped, skipped },
    steps: steps.map(({ message, opening: place }, at) => ({
      ...{ number: at + 1, message, place, seconds: ran.runs.get(at)?.seconds },
      outcome: withFailedAssertions.has(at) ? 'failed' : verdicts[at].outcome,
      checked: ran.runs.has(at) || withOutput.has(at),
    })),
    warnings: [...warnings, ...ran.warnings],
  };
}
