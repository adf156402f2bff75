import type { VerifyMark } from '../../guide/verify-marks.js';
import type { Notice } from '../../model/problem.js';
import { subjectOf } from '../../model/step.js';
import type { VerifiedStep } from '../results/verify.js';
import type { StepRun } from './step-runs.js';

export function checkRun(
  step: Pick<VerifiedStep, 'message' | 'place'>,
  number: number,
  run: StepRun | undefined,
  mark: VerifyMark | undefined,
  advice: string,
): { outcome: VerifiedStep['outcome']; failure?: Notice } {
  const failed = (failure: Notice): ReturnType<typeof checkRun> => ({ outcome: 'failed', failure });
  if (!run) return { outcome: mark?.value === 'skip' ? 'skipped' : 'followed' };
  const name = `step ${number}, "${subjectOf(step)}"`;
  if (mark && run.ending === 'failed') return { outcome: 'failed as expected' };
  if (run.ending === 'failed' || run.ending === 'broken') {
    const { message, detail, hint } = run.trouble!;
    return failed({
      place: step.place,
      message: `${name}: ${message}`,
      detail,
      hint: run.ending === 'failed' ? advice : hint,
    });
  }
  if (!mark) return { outcome: run.ending };
  const hint = 'Take verify=fails away, or fix the step so that the reader sees the failure.';
  return failed({ place: mark.place, message: `${name} is marked as failing, but it passes`, hint });
}
