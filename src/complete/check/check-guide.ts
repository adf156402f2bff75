import type { Guide } from '../../model/guide.js';
import { counted, type Notice, showPlace } from '../../model/problem.js';
import type { Project } from '../../project/project.js';
import { evaluate, rulesFor } from '../evaluate.js';
import { throwNoSteps } from '../no-steps.js';
import { adviceOn, undecidedIn } from '../replay/shell/permissions.js';

/** Throws what would stop a build, as far as that can be told with no repo. */
export function checkGuide(project: Project, guide: Guide): { steps: number; warnings: Notice[] } {
  const startsBlind = project.fromRevision !== undefined;
  const evaluation = evaluate(project, guide, { startsBlind });
  const { history, unrecorded, unchecked, sureSteps } = evaluation;
  const isBlind = startsBlind || unrecorded.length + unchecked.length > 0;
  if (history.steps.length === 0 && !isBlind) throwNoSteps(guide);
  const warnings = [...evaluation.warnings];
  const undecided = unrecorded.length > 0 ? undecidedIn(evaluation.actions, rulesFor(project)) : [];
  for (const notice of undecided.map(adviceOn))
    warnings.push({ ...notice, message: `build will need a decision on: ${notice.message}` });
  if (isBlind) {
    const cause = startsBlind
      ? 'the guide starts from a commit in the repo'
      : unrecorded[0]
        ? `${unrecorded[0].command} has no record of what it makes`
        : "a command's recorded files are in the repo";
    const lines = unchecked.slice(0, 10).map(({ place, message }) => `${showPlace(place!)}: ${message}`);
    warnings.push({
      place: unrecorded[0]?.place ?? unchecked[0]?.place,
      message: `could not check the files from step ${sureSteps + 1} on, because ${cause}`,
      detail:
        lines.length > 0
          ? [`${counted(unchecked.length, 'line')} may be right or wrong:`, ...lines].join('\n')
          : undefined,
      hint: 'To check them, run build, or run check with the repo.',
    });
  }
  return { steps: history.steps.length, warnings };
}
