import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { Refusal } from '../../model/problem.js';
import { owed } from '../cleanup.js';
import { draftPathFor, exists, failureAt, removeFolder } from '../files.js';
import { initRepository, requireGitIdle } from './administration.js';
import type { Checkout } from './checkout.js';
import type { Location } from './location.js';
import type { NewObjects } from './new-objects.js';
import { readRefs, type RefUpdates, writeRefs } from './refs.js';

/** All that a build writes, in an order that lets the same build finish after any interruption. */
export interface Publication {
  readonly objects: NewObjects;
  readonly backups: RefUpdates;
  /** Comes before the branch moves, so that a branch left at its old tip reads as behind, not as edited. */
  readonly writeLock: () => void;
  readonly tags: RefUpdates;
  readonly branch: { readonly name: string; readonly id: string };
  /** Its ref comes last: it says that this clone has had the base. Until then `nextRef` holds the id. */
  readonly base: { readonly ref: string; readonly nextRef: string; readonly id: string };
  /** The refs as the plan saw them. */
  readonly seenRefs: ReadonlyMap<string, string>;
}

export function requireSameRefs(commonDir: string, expected: RefUpdates): void {
  const refs = readRefs(commonDir);
  const moved = expected.find(([ref, id]) => refs.get(ref) !== id)?.[0];
  if (moved === undefined) return;
  const name = moved.replace('refs/heads/', 'branch ').replace('refs/tags/', 'tag ');
  throw new Refusal(`the ${name} moved while the command ran, so it was left alone`, {
    hint: 'Run the command again.',
  });
}

export function requireUnmoved({ commonDir }: Location, branch: string, old: string | undefined): void {
  requireSameRefs(commonDir, [[`refs/heads/${branch}`, old]]);
}

export function updateRepository(
  { commonDir }: Location,
  publication: Publication,
  checkout: Checkout | undefined,
): void {
  const { objects, backups, writeLock, tags, branch, base, seenRefs } = publication;
  const ref = `refs/heads/${branch.name}`;
  const moves = branch.id !== seenRefs.get(ref);
  const touched = [ref, ...tags.map(([name]) => name)];
  const deletions = tags.filter(([, id]) => id === undefined);
  const settings = tags.filter(([, id]) => id !== undefined);
  requireGitIdle([
    ...[...touched, 'packed-refs'].map((name) => join(commonDir, name)),
    ...(checkout ? [checkout.indexPath] : []),
  ]);
  objects.save(commonDir);
  requireSameRefs(
    commonDir,
    touched.map((name) => [name, seenRefs.get(name)]),
  );
  // Only the old lock knows that the tags to delete were the guide's.
  writeRefs(commonDir, [...backups, [base.nextRef, base.id], ...deletions, ...(moves ? [] : settings)]);
  writeLock();
  checkout?.apply();
  requireSameRefs(commonDir, [[ref, seenRefs.get(ref)]]);
  writeRefs(commonDir, [
    ...(moves ? [...settings, [ref, branch.id] as const] : []),
    [base.ref, base.id],
    [base.nextRef, undefined],
  ]);
}

/** A new folder is made whole beside its place, and renamed into it. */
export async function createRepository(
  folder: string,
  publication: Publication,
  checkoutIn: (location: Required<Location>) => Checkout,
): Promise<void> {
  const { objects, writeLock, tags, branch, base } = publication;
  const isNew = !exists(folder);
  const final = isNew ? folder : join(folder, '.git');
  const draft = draftPathFor(final);
  const gitDir = isNew ? join(draft, '.git') : draft;
  const location = { gitDir, commonDir: gitDir, workDir: isNew ? draft : folder };
  fs.mkdirSync(dirname(final), { recursive: true });
  const discard = owed(() => removeFolder(draft));
  try {
    removeFolder(draft);
    await initRepository(gitDir, branch.name);
    if (isNew) {
      objects.save(gitDir);
      writeRefs(gitDir, [...tags, [`refs/heads/${branch.name}`, branch.id], [base.ref, base.id]]);
      checkoutIn(location).apply();
      writeLock();
    }
    fs.renameSync(draft, final);
  } catch (error) {
    throw (error as NodeJS.ErrnoException).path?.startsWith(draft) ? failureAt(error, folder) : error;
  } finally {
    discard();
  }
  const inPlace = { ...location, gitDir: final, commonDir: final };
  if (!isNew) updateRepository(inPlace, publication, checkoutIn(inPlace));
}
