import { counted } from '../model/problem.js';
import { subjectOf } from '../model/step.js';
import type { ExportStepsResult } from '../workflows/export/export.js';
import { out, plain } from './terminal.js';

export function exportLines({ out: path, hasIndex, steps, written, removed }: ExportStepsResult): string[] {
  const what = hasIndex
    ? `${counted(steps.length, 'step')} and steps.json`
    : `step ${steps[0].number}, "${plain(subjectOf(steps[0]))}",`;
  const note =
    removed > 0
      ? ` Removed ${counted(removed, 'file')} of an earlier export.`
      : written === 0
        ? ' No file had to change.'
        : '';
  return [`${out.green('Exported')} ${what} to ${plain(path)}.${note}`];
}
