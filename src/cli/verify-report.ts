import { counted, showPlace, someOf } from '../model/problem.js';
import { subjectOf } from '../model/step.js';
import type { ShownOutput, VerifiedStep, VerifyResult } from '../project/results/verify.js';
import { noticeLines, out, plain } from './terminal.js';

/** One broken step often breaks all after it in the same way. */
const MOST_EXPLAINED = 5;

function tableLines(steps: readonly VerifiedStep[]): string[] {
  const times = steps.map(({ seconds }) => (seconds === undefined ? '' : ` ${seconds.toFixed(1)}s`));
  const widest = (texts: readonly string[]): number => texts.reduce((most, { length }) => Math.max(most, length), 0);
  const [outcomeWidth, timeWidth] = [widest(steps.map(({ outcome }) => outcome)), widest(times)];
  return steps.map((step, i) => {
    const paint = step.outcome === 'failed' ? out.red : step.outcome === 'skipped' ? out.yellow : out.green;
    return [
      String(step.number).padStart(String(steps.length).length),
      paint(step.outcome.padEnd(outcomeWidth)) + out.dim(times[i].padStart(timeWidth)),
      plain(subjectOf(step)),
      out.dim(plain(showPlace(step.place))),
    ].join('  ');
  });
}

function outputLines(outputs: readonly ShownOutput[]): string[] {
  if (outputs.length === 0) return [];
  const unchecked = outputs.filter(({ outcome }) => outcome === 'unchecked').map(({ place }) => showPlace(place));
  const count = (wanted: string): number => outputs.filter(({ outcome }) => outcome === wanted).length;
  const parts = [
    `${count('matches')} as shown`,
    ...(count('differs') > 0 ? [`${count('differs')} different`] : []),
    ...(unchecked.length > 0 ? [`${unchecked.length} not compared (${plain(someOf(unchecked))})`] : []),
  ];
  return [`Output: ${parts.join(', ')}.`];
}

/** What did not run, so that the last line is not taken for more than it says. */
function omissionLines({ guideCommands, command }: VerifyResult): string[] {
  if (!guideCommands) return [];
  const { ran, skipped } = guideCommands;
  const isTold = skipped > 0 || (ran > 0 && command === undefined);
  return isTold ? [`External commands in the guide: ${ran} run${skipped > 0 ? `, ${skipped} skipped` : ''}.`] : [];
}

function endingWithoutFailure({ verified, steps, outputs, command }: VerifyResult): string {
  const unchecked = steps.filter(({ checked }) => !checked).map(({ number }) => String(number));
  const count = counted(steps.length, 'step');
  if (!verified) {
    const remembered = steps.length - unchecked.length;
    if (remembered > 0)
      return `No step was tested again: ${remembered} of ${count} passed in an earlier run. --no-cache runs them again.`;
    const cause = command === undefined ? 'no test command is set' : 'every step is marked verify=skip';
    return `${out.yellow('Nothing was tested')}: ${cause}, and no output was compared.`;
  }
  const uncompared = outputs.filter(({ outcome }) => outcome === 'unchecked').length;
  const subject =
    steps.length === 0 ? 'the output' : unchecked.length > 0 ? `${steps.length - unchecked.length} of ${count}` : count;
  return [
    `${out.green('Verified')} ${subject}${uncompared > 0 ? `, except for the output of ${counted(uncompared, 'command')}` : ''}.`,
    ...(unchecked.length > 0
      ? [`Nothing was tested or compared in ${unchecked.length > 1 ? 'steps' : 'step'} ${someOf(unchecked)}.`]
      : []),
  ].join(' ');
}

function ending(result: VerifyResult): string {
  const { ok, steps, failures, stoppedEarly } = result;
  if (ok) return endingWithoutFailure(result);
  const first = steps.find(({ outcome }) => outcome === 'failed');
  return [
    `${out.red('Not verified')}: ${counted(failures.length, 'failure')}.`,
    ...(first ? [`The first is in step ${first.number}, "${plain(subjectOf(first))}".`] : []),
    ...(stoppedEarly ? [`A command stopped the guide in step ${steps.length + 1}.`] : []),
  ].join(' ');
}

export function verifyLines(result: VerifyResult): string[] {
  const failures = result.failures.map((failure, i) =>
    noticeLines(i < MOST_EXPLAINED ? failure : { ...failure, detail: undefined, hint: undefined }, '', out),
  );
  return [
    ...tableLines(result.steps),
    ...failures.flatMap((lines, i) => (i <= MOST_EXPLAINED ? ['', ...lines] : lines)),
    ...(failures.length > 0 ? [''] : []),
    ...omissionLines(result),
    ...outputLines(result.outputs),
    ending(result),
  ];
}
