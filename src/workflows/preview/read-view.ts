import { withLines } from '../../guide/guide-file.js';
import { readGuide } from '../../guide/read.js';
import { type GuideFile, placeIn } from '../../model/guide.js';
import { attempt, type Notice, type Place, Problem } from '../../model/problem.js';
import { figuresIn } from '../../preview/figures.js';
import { sectionsOf } from '../../preview/sections.js';
import type { View } from '../../preview/view.js';
import { findConflict, resolveConflicts } from '../../text/conflict-markers.js';
import { linkedView } from '../linked/view.js';
import { type Branch, requireBranch } from '../project/branch.js';
import { throwNoSteps } from '../project/errors.js';
import { evaluate, type Evaluation } from '../project/evaluate.js';
import { Project } from '../project/project.js';
import type { Settings } from '../project/settings.js';
import { placeFinder } from '../sync/summary.js';
import { stepStatuses } from './step-status.js';

/** The branch, or why there is nothing to compare with. The guide can be shown either way. */
function branchOrGap(project: Project): { branch?: Branch; gap?: Notice } {
  if (project.settings.repoPath === undefined) return {};
  const branch = attempt(() => requireBranch(project, true));
  if (!(branch instanceof Problem)) return { branch };
  return { gap: { place: branch.place, hint: branch.hint, message: `not compared with the repo: ${branch.message}` } };
}

function gapsIn({ settings, fromRevision }: Project, evaluation: Evaluation, lacksStart: boolean): Notice[] {
  const { unrecorded, unchecked, sureSteps } = evaluation;
  if (!lacksStart && unrecorded.length + unchecked.length === 0) return [];
  const cause = lacksStart
    ? `the guide starts from ${fromRevision}, which is not at hand`
    : unrecorded[0]
      ? `${unrecorded[0].command} has no record of what it makes, and the preview runs nothing`
      : "a command's recorded files are in the repo, which is not at hand";
  const skipped = unchecked.slice(0, 10).map(({ place, message }) => `line ${place?.line}: ${message}`);
  return [
    {
      place: lacksStart ? undefined : (unrecorded[0] ?? unchecked[0]).place,
      message: `files may be missing from step ${sureSteps + 1} on: ${cause}`,
      detail: skipped.length > 0 ? ['Skipped for now:', ...skipped].join('\n') : undefined,
      hint:
        !lacksStart && unrecorded[0]
          ? `${settings.commandLine('build')} records it.`
          : 'Name the repo that has them with --repo.',
    },
  ];
}

function completeView(project: Project, files: readonly GuideFile[], hasMarkers: boolean): View {
  const { settings, fromRevision, repository } = project;
  const guide = readGuide(files, settings);
  const lacksStart = fromRevision !== undefined && !repository;
  const evaluation = evaluate(project, guide, { startsBlind: lacksStart });
  const { history } = evaluation;
  const { branch, gap } = branchOrGap(project);
  const gaps = [...gapsIn(project, evaluation, lacksStart), ...(gap ? [gap] : [])];
  if (history.steps.length === 0) throwNoSteps(guide, gaps);
  const { entries, warnings } = branch
    ? stepStatuses(project, guide, branch, evaluation, hasMarkers)
    : { entries: history.steps.map((_, index) => ({ index, differences: [] })), warnings: evaluation.warnings };
  const repo = branch && `${settings.nameOf(settings.repoPath!)} (${branch.name ?? 'HEAD'})`;
  return {
    ...{ files, entries, repo, gaps, warnings },
    firstHeading: guide.elements.find((element) => element.kind === 'heading'),
    steps: history.steps,
    sections: sectionsOf(guide, history),
    figuresIn: (file) => figuresIn(guide, file, settings),
  };
}

/** What the preview shows. Writes nothing, and runs none of the guide's commands. */
export function readView(settings: Settings): View {
  const project = new Project(settings);
  const conflicts = project.files.flatMap((file) => {
    const line = findConflict(file.lines, true);
    return line < 0 ? [] : [placeIn(file, line)];
  });
  const viewOf = (files: readonly GuideFile[], findPlace = (place: Place) => place): View =>
    project.isLinked ? linkedView(project, files, findPlace) : completeView(project, files, conflicts.length > 0);
  if (conflicts.length === 0) return viewOf(project.files);

  // A guide with conflict markers is read as its own side of them. Places still count the lines as they are saved.
  const files = project.files.map((file) => withLines(file, resolveConflicts(file.lines, 'guide')));
  const findPlace = placeFinder(files, project.files);
  const moved = <T extends { place?: Place }>(item: T): T => ({
    ...item,
    place: item.place && findPlace(item.place),
  });
  try {
    const view = viewOf(files, findPlace);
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
