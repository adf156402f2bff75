import { counted, type Notice } from '../model/problem.js';
import type { Status, View } from './view.js';

/** The statuses for which `check` does not fail. */
const PASSING: readonly (Status | undefined)[] = [undefined, 'synced', 'unjudged', 'inexact', 'unshown'];

/** The view without what is meant for the author, so that none of it reaches the files of a published site. */
export function publicView(view: View): View {
  const { files, firstHeading, sections, figuresIn, isLinked } = view;
  return {
    ...{ files, firstHeading, sections, figuresIn, isLinked, ...view.forReaders },
    isPublic: true,
    steps: view.steps.map((step) => ({ ...step, place: undefined })),
    entries: view.entries.flatMap(({ index, inRepo }) => {
      if (index === undefined) return [];
      // A commit is named only where checking it out gives the files that the page shows.
      return { index, inRepo: inRepo?.tree.id === view.steps[index].tree.id ? inRepo : undefined, differences: [] };
    }),
    gaps: [],
    warnings: [],
    findings: [],
  };
}

/** The site does not show drift, so the author has to be told. */
export function driftWarnings({ entries }: View, checkCommand: string): Notice[] {
  const count = entries.filter(({ status }) => !PASSING.includes(status)).length;
  if (count === 0) return [];
  const message = `the guide and the repo are out of sync at ${counted(count, 'step')}, which the site does not show`;
  return [{ message, hint: `Run ${checkCommand} before you publish it.` }];
}
