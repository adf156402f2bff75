import { join } from 'node:path';
import { Refusal, someOf } from '../../model/problem.js';
import type { Tree } from '../../model/tree.js';
import { requireGitIdle } from './administration.js';
import { Checkout } from './checkout.js';
import { worktreeOf } from './location.js';
import type { NewObjects } from './new-objects.js';
import { requireSameRefs } from './publish.js';
import { writeRefs } from './refs.js';
import type { Repository } from './repository.js';

export interface RefMove {
  readonly ref: string;
  readonly id: string;
  /** For a branch: its old tree and its new one. A working tree that has the branch checked out follows. */
  readonly trees?: readonly [Tree, Tree];
}

/** Checks that the refs can move with no work lost, and gives the function that moves them. */
export function moveRefs({ location, refs }: Repository, objects: NewObjects, moves: readonly RefMove[]): () => void {
  const checkouts = moves.flatMap(({ ref, trees }) => {
    const worktree = trees && worktreeOf(location, ref.slice('refs/heads/'.length));
    return worktree ? new Checkout(worktree, ...trees) : [];
  });
  const inTheWay = checkouts.flatMap(({ edited, untracked }) => [...edited.map(({ path }) => path), ...untracked]);
  if (inTheWay.length > 0)
    throw new Refusal(`the build would overwrite uncommitted work in ${someOf(inTheWay)}`, {
      hint: 'Commit it and run repo-builder sync, or git stash it.',
    });
  return () => {
    const { commonDir } = location;
    requireGitIdle([...moves.map(({ ref }) => join(commonDir, ref)), ...checkouts.map(({ indexPath }) => indexPath)]);
    objects.save(commonDir);
    requireSameRefs(
      commonDir,
      moves.map(({ ref }) => [ref, refs.get(ref)]),
    );
    for (const checkout of checkouts) checkout.apply();
    writeRefs(
      commonDir,
      moves.map(({ ref, id }) => [ref, id]),
    );
  };
}
