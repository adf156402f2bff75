import { Refusal, someOf } from '../../model/problem.js';
import type { Tree } from '../../model/tree.js';
import { Checkout } from './checkout.js';
import { requireUnlocked } from './held-locks.js';
import { worktreeOf } from './location.js';
import type { NewObjects } from './new-objects.js';
import { nextRefFor, RefWriter } from './refs.js';
import type { Repository } from './repository.js';

export interface RefMove {
  readonly ref: string;
  readonly id: string;
  /** For a branch: its old tree and its new one. A working tree that has the branch checked out follows. */
  readonly trees?: readonly [Tree, Tree];
}

/** Checks that the refs can move with no work lost, and gives the function that moves them. */
export function moveRefs(repository: Repository, objects: NewObjects, moves: readonly RefMove[]): () => Promise<void> {
  const checkouts = moves.flatMap(({ ref, id, trees }) => {
    const branch = ref.slice('refs/heads/'.length);
    const worktree = trees && worktreeOf(repository.location, branch);
    return worktree
      ? {
          checkout: new Checkout(repository, worktree, ...trees),
          from: repository.refs.get(ref),
          id,
          next: nextRefFor(branch),
        }
      : [];
  });
  const inTheWay = checkouts.flatMap(({ checkout: { edited, untracked } }) => [
    ...edited.map(({ path }) => path),
    ...untracked,
  ]);
  if (inTheWay.length > 0)
    throw new Refusal(`the build would overwrite uncommitted work in ${someOf(inTheWay)}`, {
      hint: 'Commit it and run repo-builder sync, or git stash it.',
    });
  return async () => {
    requireUnlocked(repository.location, [...moves.map(({ ref }) => ref), 'refs/notes/']);
    objects.save();
    const refs = new RefWriter(repository, 'repo-builder build');
    await refs.write(checkouts.map(({ next, id }) => [next, objects.idOf(id)]));
    await refs.write(
      [
        ...moves.map(({ ref, id }) => [ref, objects.idOf(id)] as const),
        ...checkouts.map(({ next }) => [next, undefined] as const),
      ],
      () => checkouts.forEach(({ checkout, from, id }) => checkout.apply(from, objects.idOf(id))),
    );
    repository.backend.tidyUp();
  };
}
