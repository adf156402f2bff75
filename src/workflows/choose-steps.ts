import { Problem, someOf } from '../model/problem.js';
import { subjectOf } from '../model/step.js';
import type { Project } from '../project/project.js';
import type { ReaderStep, ReaderSteps } from '../project/results/reader-steps.js';
import { didYouMean } from '../text/suggestion.js';
import { engineFor } from '../workspace/engines.js';

/** The steps that a reader of this guide goes through. Writes nothing, and runs none of the guide's commands. */
export function readerSteps(project: Project): Promise<ReaderSteps> {
  project.requireResolved();
  return engineFor(project).readerSteps(project);
}

function namesOf(step: ReaderStep): string[] {
  return [subjectOf(step), step.message, ...step.tags, ...step.branches, step.sourceFolder ?? []].flat();
}

/** The step that `--step` names, or else all of them. */
export function chooseSteps(
  { steps, unknown }: ReaderSteps,
  choice: string | number | undefined,
): readonly ReaderStep[] {
  if (choice === undefined && unknown) throw unknown;
  if (choice === undefined) return steps;
  const given = String(choice);
  const tests: ((step: ReaderStep) => boolean | undefined)[] = [
    ({ number }) => String(number) === given,
    (step) => namesOf(step).includes(given),
    ({ commit }) => given.length >= 7 && commit?.startsWith(given),
  ];
  const found = tests.map((test) => steps.filter(test)).find(({ length }) => length > 0) ?? [];
  if (found.length === 1) return found;
  if (found.length > 1)
    throw new Problem(`"${given}" names several steps: ${someOf(found.map(({ number }) => String(number)))}`, {
      hint: "Give the step's number.",
    });
  const suggestion = /^\d*$/.test(given) ? '' : didYouMean(given, steps.flatMap(namesOf));
  throw (
    unknown ??
    new Problem(`the guide has no step "${given}"`, {
      hint: `${suggestion}Give a number from 1 to ${steps.length}, or a step's message, tag, branch, folder or commit id.`,
    })
  );
}
