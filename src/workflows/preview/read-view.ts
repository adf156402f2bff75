import { withLines } from '../../guide/guide-file.js';
import type { GuideFile } from '../../model/format.js';
import { placeIn } from '../../model/guide.js';
import { type Place, Problem } from '../../model/problem.js';
import type { View } from '../../preview/view.js';
import { placeFinder } from '../../project/edited-files.js';
import { Project } from '../../project/project.js';
import type { Settings } from '../../project/settings.js';
import { findConflict, resolveConflicts } from '../../text/conflict-markers.js';
import { auditProject } from '../../workspace/auditing.js';
import { engineFor } from '../../workspace/engines.js';

/** A guide that cannot be audited can still be shown, and the view says what is wrong with it. */
function findingsOf(project: Project): Promise<View['findings']> {
  return auditProject(project).then(
    ({ result }) => result.findings,
    (error: unknown) => (error instanceof Problem ? [] : Promise.reject(error)),
  );
}

/** What the preview shows. Writes nothing, and runs none of the guide's commands. */
export async function readView(settings: Settings): Promise<View> {
  const project = new Project(settings);
  const conflicts = project.files.flatMap((file) => {
    const line = findConflict(file.lines, true);
    return line < 0 ? [] : [placeIn(file, line)];
  });
  const viewOf = (files: readonly GuideFile[], findPlace = (place: Place) => place): Promise<View> =>
    engineFor(project).view(project, files, findPlace);
  if (conflicts.length === 0) return { ...(await viewOf(project.files)), findings: await findingsOf(project) };

  // A guide with conflict markers is read as its own side of them. Places still count the lines as they are saved.
  const files = project.files.map((file) => withLines(file, resolveConflicts(file.lines, 'guide')));
  const findPlace = placeFinder(files, project.files);
  const moved = <T extends { place?: Place }>(item: T): T => ({
    ...item,
    place: item.place && findPlace(item.place),
  });
  try {
    const view = await viewOf(files, findPlace);
    const unresolved = conflicts.map((place) => ({
      place,
      message: 'the guide has a conflict that is not resolved',
      hint: `Keep the right lines and delete the three marker lines, then run ${settings.commandLine('sync')}`,
    }));
    return {
      ...view,
      steps: view.steps.map(moved),
      gaps: [...unresolved, ...view.gaps.map(moved)],
      warnings: view.warnings.map(moved),
    };
  } catch (error) {
    if (error instanceof Problem) project.requireResolved();
    throw error;
  }
}
