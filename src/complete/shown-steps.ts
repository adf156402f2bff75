import { readPages } from '../guide/linked-pages.js';
import { readGuide } from '../guide/read.js';
import { changesBetween } from '../model/changes.js';
import { groupBy } from '../model/groups.js';
import { placeIn } from '../model/guide.js';
import { memoized } from '../model/memo.js';
import { showPlace } from '../model/problem.js';
import type { Project } from '../project/project.js';
import type { ShownSteps } from '../project/results/audit.js';
import { evaluate } from './evaluate.js';
import { readerStepsOf } from './reader-steps.js';
import { projectIn } from './replay/machine.js';
import { blockOf } from './replay/program.js';
import { sectionsOf } from './view.js';

export function completeShownSteps(project: Project): ShownSteps {
  const { files, settings, storedLock } = project;
  const guide = readGuide(files, settings);
  const evaluation = evaluate(project, guide);
  const { history } = evaluation;
  const { steps, unknown, warnings } = readerStepsOf(project, guide, evaluation);
  if (unknown) throw unknown;
  const sections = sectionsOf(guide, history).flatMap((own, step) => own.map((stretch) => ({ ...stretch, step })));
  const sectionsIn = groupBy(sections, ({ file }) => file);
  const fileBlocks = groupBy(
    guide.elements.filter((element) => element.kind === 'file'),
    ({ frame }) => showPlace(placeIn(frame.file, frame.opening)),
  );
  const madeByCommands = memoized((step: number) => {
    const { start, end } = history.steps[step];
    const commands = history.traces.slice(start, end).filter(({ action }) => blockOf(action)?.kind !== 'file');
    const trees = commands.map(({ before, after }) => [before, after].map((disk) => projectIn(disk, history.root)));
    return new Set(trees.flatMap(([before, after]) => changesBetween(before, after).map(({ path }) => path)));
  });
  const pages = readPages(files, settings);
  return {
    ...{ pages, warnings, lost: storedLock?.lost ?? new Map() },
    blocks: pages.blocks.map((block) => {
      const { file, opening } = block.frame;
      const step = sectionsIn.get(file)?.find(({ end }) => opening < end)?.step ?? steps.length - 1;
      const own = fileBlocks.get(showPlace(placeIn(file, opening))) ?? [];
      const lines = block.includes.length > 0 && own.length > 0 ? own[0].lines : block.lines;
      return { block, lines, step, ranges: own.map(({ path }) => ({ path, step, start: 0, end: 0 })) };
    }),
    steps: history.steps.map((step, at) => ({ ...step, commit: steps[at].commit, name: steps[at].commit ?? '' })),
    refs: steps.map(({ tags, branches }) => [...tags, ...branches]),
    isMadeByCommand: (step, path) => madeByCommands(step).has(path),
  };
}
