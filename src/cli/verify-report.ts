import { counted, showPlace, someOf } from '../model/problem.js';
import { subjectOf } from '../model/step.js';
import type { ShownOutput } from '../workflows/verify/output-assertions.js';
import type { VerifiedStep, VerifyResult } from '../workflows/verify/verify.js';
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

function ending({ ok, steps, failures, stoppedEarly }: VerifyResult): string {
  if (ok) return `${out.green('Verified')} ${counted(steps.length, 'step')}.`;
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
    ...outputLines(result.outputs),
    ending(result),
  ];
}
