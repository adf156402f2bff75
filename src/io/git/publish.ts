import fs from 'node:fs';
import { join } from 'node:path';
import { atExit } from '../cleanup.js';
import { draftPathFor, exists, failureAt, namesIn, removeFolder } from '../files.js';
import { refHasMoved } from './backend.js';
import { backendKind } from './backends.js';
import type { Checkout } from './checkout.js';
import type { BranchCheckout } from './move-refs.js';
import { RefWriter, type WantedRefs } from './refs.js';
import { Repository } from './repository.js';

/** All that a build writes, in an order that lets the same build finish after any interruption. */
export interface Publication {
  readonly backups: WantedRefs;
  readonly tags: WantedRefs;
  readonly branch: { readonly name: string; readonly id: string };
  /** Its ref says that this clone has had the base. While the build writes, `nextRef` holds the id. */
  readonly base: { readonly ref: string; readonly nextRef: string; readonly id: string };
  readonly checkout: Checkout | undefined;
  /** The refs for readers, which change together with the branch, and the working trees that follow them. */
  readonly readerRefs: WantedRefs;
  readonly readerCheckouts: readonly BranchCheckout[];
  /** Comes before the branch moves, so that a branch left at its old tip reads as behind, not as edited. */
  readonly writeLock: () => void;
}

/** The new objects are saved already. The branch is locked from before the checkout until the lock file is written. */
export async function updateRepository(
  repository: Repository,
  { backups, tags, branch, base, checkout, readerRefs, readerCheckouts, writeLock }: Publication,
): Promise<void> {
  const refs = new RefWriter(repository, 'repo-builder build');
  const ref = `refs/heads/${branch.name}`;
  const old = repository.refs.get(ref);
  const [deletions, settings] = [tags.filter(([, id]) => id === undefined), tags.filter(([, id]) => id !== undefined)];
  // Locking the branch for this first write too would add an entry to HEAD's reflog.
  if (old !== undefined && repository.backend.resolve(ref) !== old) throw refHasMoved(ref);
  // Only the old lock knows that the tags to delete were the guide's. A branch that stays cannot show that its tags are behind.
  const underWay: WantedRefs = [[base.nextRef, base.id], ...readerCheckouts.map(({ next, id }) => [next, id] as const)];
  await refs.write([...backups, ...underWay, ...deletions]);
  if (branch.id === old) await refs.write(settings);
  const finished = underWay.map(([next]) => [next, undefined] as const);
  await refs.write([...settings, ...readerRefs, [ref, branch.id], [base.ref, base.id], ...finished], () => {
    const done: Omit<BranchCheckout, 'next'>[] = [];
    try {
      for (const one of [...(checkout ? [{ checkout, from: old, id: branch.id }] : []), ...readerCheckouts]) {
        one.checkout.apply(one.from, one.id);
        done.push(one);
      }
      writeLock();
    } catch (error) {
      try {
        for (const one of done) one.checkout.undo(one.from, one.id);
      } catch {
        // The first failure is the one to report. The next run finishes the checkout from wherever this stopped.
      }
      throw error;
    }
  });
}

/** A first build that was killed may have left the folder in which it made the repo. */
export function removeDraftRepository(folder: string): void {
  removeFolder(draftPathFor(join(folder, '.git')));
}

/** Makes a repo with no commits, and lends it. If the work fails, the repo goes again. */
export async function withNewRepository<T>(
  folder: string,
  branch: string,
  work: (repository: Repository) => Promise<T>,
): Promise<T> {
  const gitDir = join(folder, '.git');
  const draft = draftPathFor(gitDir);
  const namesBefore = exists(folder) ? namesIn(folder) : undefined;
  let isDone = false;
  const discard = atExit(() => {
    removeFolder(draft);
    if (isDone) return;
    if (!namesBefore) removeFolder(folder);
    // Without the repo, the next run would take the files that were checked out for someone else's.
    else if (namesIn(folder).every((name) => name === '.git' || namesBefore.includes(name))) removeFolder(gitDir);
  });
  try {
    // A repo that is half made would be no repo to the next run, and no empty folder either.
    removeFolder(draft);
    fs.mkdirSync(draft, { recursive: true });
    backendKind().init(draft, branch);
    fs.renameSync(join(draft, '.git'), gitDir);
    const result = await work(Repository.open(folder)!);
    isDone = true;
    return result;
  } catch (error) {
    throw (error as NodeJS.ErrnoException).path?.startsWith(draft) ? failureAt(error, folder) : error;
  } finally {
    discard();
  }
}
