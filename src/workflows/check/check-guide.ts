import type { Guide } from '../../model/guide.js';
import { counted, type Notice, Problem, showPlace } from '../../model/problem.js';
import { Tree } from '../../model/tree.js';
import { refusalOf, undecidedIn } from '../../replay/shell/permissions.js';
import { evaluate, rulesFor, setupFor } from '../project/evaluate.js';
import type { Project } from '../project/project.js';

/** Throws what would stop a build, as far as that can be told with no repo. */
export function checkGuide(project: Project, guide: Guide): { steps: number; warnings: Notice[] } {
  const startsBlind = project.fromRevision !== undefined;
  const evaluation = evaluate(project, guide, { setup: setupFor(project, guide, undefined, Tree.EMPTY), startsBlind });
  const { history, unrecorded, unchecked, sureSteps } = evaluation;
  const isBlind = startsBlind || unrecorded.length + unchecked.length > 0;
  if (history.steps.length === 0 && !isBlind)
    throw new Problem('the guide has no steps: nothing in it changes a file', {
      place: { file: guide.files[0].name, line: 1 },
      hint: 'Name the file of each block.',
    });
  const warnings = [...evaluation.warnings];
  const undecided = unrecorded.length > 0 ? undecidedIn(evaluation.actions, rulesFor(project)) : [];
  if (undecided.length > 0)
    warnings.push(
      ...refusalOf(undecided).related.map((notice) => ({
        ...notice,
        message: `build will need a decision on: ${notice.message}`,
      })),
    );
  if (isBlind) {
    const cause = startsBlind
      ? 'the guide starts from a commit in the repo'
      : unrecorded[0]
        ? `${unrecorded[0].command} has no record of what it makes`
        : "a command's recorded files are in the repo";
    warnings.push({
      place: unrecorded[0]?.place ?? unchecked[0]?.place,
      message: `could not judge the files from step ${sureSteps + 1} on, because ${cause}`,
      detail:
        unchecked.length > 0
          ? [
              `${counted(unchecked.length, 'line')} may be right or wrong:`,
              ...unchecked.slice(0, 10).map(({ place, message }) => `${showPlace(place!)}: ${message}`),
            ].join('\n')
          : undefined,
      hint: 'A build, or check with the repo, judges them.',
    });
  }
  return { steps: history.steps.length, warnings };
}
