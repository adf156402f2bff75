import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { Refusal } from '../../model/problem.js';
import { owed } from '../cleanup.js';
import { draftPathFor, exists, removeFolder } from '../files.js';
import { initRepository, requireGitIdle, setRefs } from './administration.js';
import type { Checkout } from './checkout.js';
import type { Location } from './location.js';
import type { NewObjects } from './new-objects.js';
import { readRefs } from './refs.js';

type RefUpdates = readonly (readonly [ref: string, id: string | undefined])[];

/** All that a build writes, in an order that lets the same build finish after any interruption. */
export interface Publication {
  readonly objects: NewObjects;
  readonly backups: RefUpdates;
  /** Comes before the branch moves, so that a branch left at its old tip reads as behind, not as edited. */
  readonly writeLock: () => void;
  readonly tags: RefUpdates;
  readonly branch: { readonly name: string; readonly old?: string; readonly id: string };
  /** Comes last: it says that this clone has had the base. */
  readonly base: RefUpdates;
}

export function requireUnmoved({ commonDir }: Location, branch: string, old: string | undefined): void {
  if (readRefs(commonDir).get(`refs/heads/${branch}`) === old) return;
  throw new Refusal(`the branch ${branch} moved while the command ran, so it was left alone`, {
    hint: 'Run the command again.',
  });
}

export async function updateRepository(
  location: Location,
  publication: Publication,
  checkout: Checkout | undefined,
): Promise<void> {
  const { objects, backups, writeLock, tags, branch, base } = publication;
  const ref = `refs/heads/${branch.name}`;
  const moves = branch.id !== branch.old;
  requireGitIdle([join(location.commonDir, ref), ...(checkout ? [checkout.indexPath] : [])]);
  objects.save(location.commonDir);
  requireUnmoved(location, branch.name, branch.old);
  await setRefs(location, [...backups, ...(moves ? [] : tags)]);
  writeLock();
  checkout?.apply();
  requireUnmoved(location, branch.name, branch.old);
  await setRefs(location, [...(moves ? [...tags, [ref, branch.id] as const] : []), ...base]);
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
      await setRefs(location, [...tags, [`refs/heads/${branch.name}`, branch.id], ...base]);
      checkoutIn(location).apply();
      writeLock();
    }
    fs.renameSync(draft, final);
  } finally {
    discard();
  }
  const inPlace = { ...location, gitDir: final, commonDir: final };
  if (!isNew) await updateRepository(inPlace, publication, checkoutIn(inPlace));
}
