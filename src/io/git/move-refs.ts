import { Refusal, someOf } from '../../model/problem.js';
import type { Tree } from '../../model/tree.js';
import { Checkout } from './checkout.js';
import { worktreeOf } from './location.js';
import type { NewObjects } from './new-objects.js';
import { RefWriter } from './refs.js';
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
    const worktree = trees && worktreeOf(repository.location, ref.slice('refs/heads/'.length));
    return worktree
      ? { checkout: new Checkout(repository, worktree, ...trees), from: repository.refs.get(ref), id }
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
    objects.save();
    await new RefWriter(repository, 'repo-builder build').write(
      moves.map(({ ref, id }) => [ref, objects.idOf(id)]),
      () => checkouts.forEach(({ checkout, from, id }) => checkout.apply(from, objects.idOf(id))),
    );
    repository.backend.tidyUp(objects.rewritten);
  };
}
