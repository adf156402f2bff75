import { headingStart } from '../guide/labels.js';
import { readGuide } from '../guide/read.js';
import type { GuideFile } from '../model/format.js';
import { type Block, fileOf, type Guide } from '../model/guide.js';
import { attempt, type Notice, Problem } from '../model/problem.js';
import { figuresIn } from '../preview/figures.js';
import type { Stretch, View } from '../preview/view.js';
import { Project } from '../project/project.js';
import { requireBranch } from './branch/branch.js';
import type { Branch } from './branch/true-base.js';
import { evaluate, type Evaluation } from './evaluate.js';
import { throwNoSteps } from './no-steps.js';
import type { History } from './replay/history.js';
import type { Trace } from './replay/machine.js';
import { blockOf } from './replay/program.js';
import { stepStatuses } from './step-status.js';

function blocksIn(traces: readonly Trace[]): Block[] {
  return traces.flatMap(({ action }) => blockOf(action) ?? []);
}

/**
 * The part of the guide that goes with each step. What follows a commit stays with it up to the next heading,
 * unless the next step has begun to change files by then. The first step has the opening, and the last the close.
 */
export function sectionsOf({ files, elements }: Guide, { steps, traces }: History): Stretch[][] {
  // Lines are counted through all files here.
  const offsets = new Map<GuideFile, number>();
  let total = 0;
  for (const file of files) {
    offsets.set(file, total);
    total += file.lines.length;
  }
  const startOf = ({ frame }: Block): number => offsets.get(frame.file)! + frame.start;
  const endOf = ({ frame }: Block): number => offsets.get(frame.file)! + frame.end;
  const headings = elements.flatMap((item) =>
    item.kind === 'heading' ? offsets.get(fileOf(item))! + headingStart(item) : [],
  );
  const breaks = [...offsets.values(), ...headings].sort((a, b) => a - b);

  const spans = steps.map(({ start, end }) => {
    const own = traces.slice(Math.min(start, end - 1), end);
    const last = blocksIn(own).at(-1);
    const first = blocksIn(own.filter(({ before, after }) => before !== after))[0] ?? last;
    return { start: first ? startOf(first) : total, end: last ? endOf(last) : 0 };
  });
  let next = 0;
  const splitPoints = spans.map(({ end }, i) => {
    if (i === spans.length - 1) return total;
    while (breaks[next] < end) next++;
    return breaks[next] <= spans[i + 1].start ? breaks[next] : end;
  });
  return splitPoints.map((end, i) => {
    // A shell block that holds several commits is shown with each.
    const start = Math.min(splitPoints[i - 1] ?? 0, spans[i].start);
    return [...offsets]
      .map(([file, at]) => ({ file, start: Math.max(start - at, 0), end: Math.min(end - at, file.lines.length) }))
      .filter((stretch) => stretch.start < stretch.end);
  });
}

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

export function completeView(project: Project, files: readonly GuideFile[]): View {
  const hasMarkers = files !== project.files;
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
