import { showsUnnamedCode } from '../guide/readings.js';
import { commits, nameOfUnit, unitsOf } from '../guide/shell/units.js';
import type { Guide } from '../model/guide.js';
import { counted, type Notice, Problem } from '../model/problem.js';

export function throwNoSteps(
  { files, elements, warnings, readings, stepsBy }: Guide,
  causes: readonly Notice[] = [],
): never {
  const units = elements.flatMap((element) => (element.kind === 'command' ? unitsOf(element) : []));
  const commit = units.find(commits);
  if (!commit && stepsBy === 'commits')
    throw new Problem('the guide has no steps: "stepsBy" is "commits", and it has no git commit', {
      place: { file: files[0].name, line: 1 },
      hint: 'End each step with a GIT marker, or set "stepsBy" to "headings".',
    });
  const mayWrite =
    elements.some(({ kind }) => kind === 'file') || units.some((unit) => !nameOfUnit(unit).startsWith('git'));
  if (commit && mayWrite && stepsBy !== 'headings')
    throw new Problem('the guide has no steps: nothing is staged when it commits', {
      place: commit.block.place,
      related: [...causes, ...warnings],
      hint: `Put git add -A before the commit, since git commit -a takes no new file. A block writes a file only if it names one, as in ${files[0].format.namingExample}.`,
    });
  const { length } = readings.filter(showsUnnamedCode);
  const unnamed = length > 0 ? `, and ${counted(length, 'code block')} ${length === 1 ? 'names' : 'name'} no file` : '';
  const toLink = length > 0 ? ' If the guide shows parts of a repo that you have, use repo-builder link instead.' : '';
  throw new Problem(`the guide has no steps: nothing in it changes a file${unnamed}`, {
    place: { file: files[0].name, line: 1 },
    related: [...causes, ...warnings],
    hint: `Name the file of each block, as in ${files[0].format.namingExample}. See docs/guide-format.md for other spellings.${toLink}`,
  });
}
