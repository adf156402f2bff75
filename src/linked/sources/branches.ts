import { requireIdle } from '../../io/git/location.js';
import { NewObjects } from '../../io/git/new-objects.js';
import { branchTip, changedTree, requireRepository, stepsAt } from './git-steps.js';
import { chooseNames } from './names.js';
import type { SourceSettings, StepSource } from './source.js';

/** The tip of each chosen branch is a step. An edit is one new commit on each branch that it changes. */
export function openBranches(settings: SourceSettings): StepSource {
  const repository = requireRepository(settings);
  const all = [...repository.refs.keys()].flatMap(
    (ref) => /^refs\/(?:heads|remotes\/origin)\/(.+)/.exec(ref)?.[1] ?? [],
  );
  const names = chooseNames(settings.patterns, 'branch', () => [...new Set(all)]);
  for (const name of names) requireIdle(repository.location, name);
  const steps = stepsAt(
    settings,
    names.map((name) => [name, branchTip(repository, name)!]),
  );
  return {
    ...{ layout: 'branches', steps, hasCopies: true },
    plan(trees, { author, message }) {
      const objects = new NewObjects(repository, author);
      const moves = steps.flatMap((step, at) => {
        if (trees[at].id === step.tree.id) return [];
        const old = repository.commit(step.commit!);
        const tree = changedTree(old, step.tree, trees[at]);
        const id = objects.commit({ tree, parent: old.id, author: objects.author, message });
        return { ref: `refs/heads/${step.name}`, id, trees: [old.tree, tree] as const };
      });
      const moved = new Map(moves.map(({ ref, id }) => [ref, id]));
      const commits = steps.map(({ name, commit }) => moved.get(`refs/heads/${name}`) ?? commit!);
      return { git: { objects, moves, commits } };
    },
  };
}
