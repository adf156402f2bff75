import { Refusal, someOf } from '../../model/problem.js';
import type { Tree } from '../../model/tree.js';
import { Checkout } from './checkout.js';
import { requireUnlocked } from './held-locks.js';
import { worktreeOf } from './location.js';
import type { NewObjects } from './new-objects.js';
import { nextRefFor, RefWriter, requireFreeNames, type WantedRefs } from './refs.js';
import type { Repository } from './repository.js';

export interface RefMove {
  readonly ref: string;
  /** Undefined deletes the ref. */
  readonly id: string | undefined;
  /** For a branch: its old tree and its new one. A working tree that has the branch checked out follows. */
  readonly trees?: readonly [Tree, Tree];
}

/** A working tree that follows its branch from one commit to another. `next` is the ref that marks it as under way. */
export interface BranchCheckout {
  readonly checkout: Checkout;
  readonly from: string | undefined;
  readonly id: string;
  readonly next: string;
}

export function requireNoUntracked(paths: readonly string[]): void {
  if (paths.length > 0)
    throw new Refusal(`the build would overwrite files that git does not track: ${someOf(paths)}`, {
      hint: 'Move them away, and build again.',
    });
}

/** The checkouts that these moves call for. Refuses where one would lose work. */
export function checkoutsFor(repository: Repository, moves: readonly RefMove[]): BranchCheckout[] {
  const checkouts = moves.flatMap(({ ref, id, trees }) => {
    const branch = ref.slice('refs/heads/'.length);
    const worktree = trees && worktreeOf(repository.location, branch);
    if (!worktree) return [];
    const checkout = new Checkout(repository, worktree, ...trees);
    return { checkout, from: repository.refs.get(ref), id: id!, next: nextRefFor(branch) };
  });
  requireNoUntracked(checkouts.flatMap(({ checkout }) => checkout.untracked));
  const inTheWay = checkouts.flatMap(({ checkout }) => checkout.edited.map(({ path }) => path));
  if (inTheWay.length > 0)
    throw new Refusal(`the build would overwrite uncommitted work in ${someOf(inTheWay)}`, {
      hint: 'Commit it and run repo-builder sync, or git stash it.',
    });
  return checkouts;
}

/** Checks that the refs can move with no work lost, and gives the function that moves them. */
export function moveRefs(repository: Repository, objects: NewObjects, moves: readonly RefMove[]): () => Promise<void> {
  const checkouts = checkoutsFor(repository, moves);
  const wanted: WantedRefs = moves.map(({ ref, id }) => [ref, id]);
  requireFreeNames(repository.refs, wanted);
  return async () => {
    requireUnlocked(repository.location, [...moves.map(({ ref }) => ref), 'refs/notes/']);
    objects.save();
    const refs = new RefWriter(repository, 'repo-builder build');
    await refs.write(checkouts.map(({ next, id }) => [next, objects.idOf(id)]));
    const finished = checkouts.map(({ next }) => [next, undefined] as const);
    await refs.write([...objects.withRealIds(wanted), ...finished], () =>
      checkouts.forEach(({ checkout, from, id }) => checkout.apply(from, objects.idOf(id))),
    );
    repository.backend.tidyUp();
  };
}
