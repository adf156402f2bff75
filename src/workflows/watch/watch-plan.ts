import { attempt, Problem } from '../../model/problem.js';
import type { Project } from '../../project/project.js';
import { type Plan, waiting } from '../../project/results/watch.js';
import { engineFor } from '../../workspace/engines.js';
import { operationAroundGuide, operationInRepo } from '../../workspace/observe.js';

/** `followed` is the branch that watch began with. Another one that is checked out is not an edit to it. */
export async function planFor(project: Project, followed: string | undefined): Promise<Plan> {
  const { repository, settings } = project;
  const inRepo = repository && operationInRepo(repository.location, settings);
  const inGuide = operationAroundGuide(settings);
  if (inRepo || inGuide)
    return waiting(
      `a ${inRepo ?? inGuide} is in progress in ${inRepo ? 'the repo' : "the guide's repository"}`,
      'Finish it or abort it.',
    );
  const error = attempt(() => project.requireResolved());
  if (error instanceof Problem) {
    const hint = 'Keep the right lines, delete the three marker lines, and save.';
    return { kind: 'paused', notice: { message: error.message, place: error.place, hint } };
  }
  return engineFor(project).planTurn(project, followed);
}
