import type { Notice } from '../../model/problem.js';
import type { Step } from '../../model/step.js';
import type { Project } from '../../project/project.js';
import type { Folding } from '../../project/results/sync.js';
import type { Branch } from '../branch/true-base.js';

const MOST_MERGED_COMMITS = 100;

/** Gives the people who wrote a step, as `Name <email>`. For a merge, they are the authors of what it merged. */
export function authorsIn({ repository }: Project, { steps }: Branch): (step: Step) => string[] {
  const onLine = new Set(steps.map(({ commit }) => commit));
  return ({ commit: id }) => {
    const own = repository!.commit(id!);
    const authors: string[] = [];
    let next = own.otherParents?.[0];
    while (next && !onLine.has(next) && repository!.objects.has(next) && authors.length < MOST_MERGED_COMMITS) {
      const { author, parent } = repository!.commit(next);
      authors.unshift(author);
      next = parent;
    }
    return (authors.length > 0 ? authors : [own.author]).map((author) => author.slice(0, author.lastIndexOf('>') + 1));
  };
}

export function warningsOfFolding({ subject, halfRenamed = [] }: Folding): Notice[] {
  return halfRenamed.map(({ from, to, step }) => ({
    message: `"${subject}" renames ${from} to ${to}, and the step "${step}" now has both names`,
    hint: `Look for ${from} in the blocks up to that step.`,
  }));
}
