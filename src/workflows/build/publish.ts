import { readSetting } from '../../io/git/administration.js';
import { Checkout } from '../../io/git/checkout.js';
import { type Location, worktreeOf } from '../../io/git/location.js';
import { NewObjects } from '../../io/git/new-objects.js';
import { createRepository, requireUnmoved, updateRepository } from '../../io/git/publish.js';
import { requireNoClash } from '../../io/git/refs.js';
import type { Commit } from '../../io/git/repository.js';
import { formatLock } from '../../io/lock/lock-format.js';
import { requireUnchanged, writeTogether } from '../../io/transaction.js';
import { carryEdits, type Undoing } from '../../merge/carry.js';
import { applyChanges, type Change } from '../../model/changes.js';
import type { Guide } from '../../model/guide.js';
import type { PendingEdit } from '../../model/lock.js';
import { Refusal, someOf } from '../../model/problem.js';
import { Tree } from '../../model/tree.js';
import type { History } from '../../replay/history.js';
import { baseRefFor, type Branch, lockFor, nextRefFor } from '../project/branch.js';
import { setupFor, textsReadIn } from '../project/evaluate.js';
import type { Project } from '../project/project.js';
import { makeCommits, type NewHistory } from './commits.js';
import { checkOverwrite } from './overwrite.js';
import { tagUpdates } from './tag-updates.js';

export interface Published extends NewHistory {
  readonly changed: boolean;
  /** The refs that keep what --force overwrote. */
  readonly backups: readonly string[];
}

export interface Publishing {
  /** Who commits, and when. */
  readonly identity: string;
  readonly force: boolean;
  readonly dryRun: boolean;
  readonly guide: Guide;
  /** The new edits that later steps take back. */
  readonly undoings: readonly Undoing[];
}

function requireClean({ edited, untracked }: Checkout, force: boolean): void {
  if (untracked.length > 0)
    throw new Refusal(`the build would overwrite files that git does not track: ${someOf(untracked)}`, {
      hint: 'Move them away, and build again.',
    });
  if (edited.length === 0 || force) return;
  throw new Refusal(`the build would overwrite uncommitted work in ${someOf(edited.map(({ path }) => path))}`, {
    hint: 'Commit it and run repo-builder sync, or git stash it. --force keeps it as a commit under refs/repo-builder/.',
  });
}

/** Commits what the checkout would overwrite: the files as they are, after the staged versions if there are any. */
function commitUncommitted(
  { edited, staged }: Checkout,
  old: Commit | undefined,
  objects: NewObjects,
  author: string,
): string | undefined {
  const commit = (changes: readonly Change[], parent: string | undefined, message: string): string =>
    objects.commit({ tree: applyChanges(old?.tree ?? Tree.EMPTY, changes), parent, author, message });
  if (edited.length === 0) return undefined;
  return commit(edited, staged.length > 0 ? commit(staged, old?.id, 'Staged work') : old?.id, 'Uncommitted work');
}

function pendingAfter({ lock }: Project, { steps }: History, fresh: readonly Undoing[], moves: boolean): PendingEdit[] {
  const old = lock?.pending ?? [];
  if (!moves) return old.filter(({ conflict }) => !conflict);
  return [...new Set([...fresh, ...carryEdits(steps, undefined, old).undoings].map(({ edit }) => edit))];
}

/** Writes a history to the branch, its working tree and the lock. A dry run makes every check, and stops there. */
export async function publish(
  project: Project,
  branch: Branch & { name: string },
  history: History,
  how: Publishing,
): Promise<Published> {
  const { repository, settings, seen } = project;
  const { identity } = how;
  const overwrites = checkOverwrite(project, branch, history.steps, how.force);
  const objects = new NewObjects(repository?.objects, identity);
  const made = makeCommits(project, branch, history.steps, objects, identity);
  const { updates: tags, overwritten: foreignTags } = tagUpdates(project, branch, made, objects, how.force);
  const old = branch.tip;
  const moves = made.tip.id !== old?.id;
  const seenRefs = repository?.refs ?? new Map<string, string>();
  if (repository) requireUnmoved(repository.location, branch.name, old?.id);
  requireNoClash(seenRefs, [...tags, [`refs/heads/${branch.name}`, made.tip.id]]);

  const trustsMode =
    process.platform !== 'win32' &&
    (!repository || !moves || (await readSetting(repository.location, 'core.filemode')) !== false);
  const checkoutIn = (worktree: Required<Location>): Checkout =>
    new Checkout(worktree, old?.tree ?? Tree.EMPTY, made.tip.tree, trustsMode);
  const worktree = repository
    ? worktreeOf(repository.location, branch.name)
    : { gitDir: `${settings.repoPath}/.git`, commonDir: '', workDir: settings.repoPath! };
  const checkout = worktree && moves ? checkoutIn(worktree) : undefined;
  if (checkout) requireClean(checkout, how.force);

  const saved = checkout && commitUncommitted(checkout, old, objects, identity);
  const overwritten = [saved ?? (overwrites && moves ? old?.id : undefined), ...foreignTags].filter(
    (id) => id !== undefined,
  );
  const backups = [...new Set(overwritten)].map((id) => [`refs/repo-builder/forced/${id}`, id] as const);
  const previous =
    old && made.kept < branch.steps.length ? [[`refs/repo-builder/previous/${branch.name}`, old.id] as const] : [];

  const pending = pendingAfter(project, history, how.undoings, moves);
  const replaced = moves ? branch.steps.at(-1)?.commit : undefined;
  const lock = lockFor(project, branch, { steps: made.steps, records: history.records, pending }, replaced);
  const text = formatLock(
    lock,
    project.storedLock,
    textsReadIn(history, () => setupFor(project, how.guide)),
  );
  const isSameLock = project.hasLock(text);
  const base = { ref: baseRefFor(branch.name), nextRef: nextRefFor(branch.name), id: made.steps.at(-1)!.commit };
  const changed = moves || tags.length > 0 || !isSameLock || seenRefs.has(base.nextRef);
  const result = { ...made, changed, backups: backups.map(([ref]) => ref) };
  if (how.dryRun || !result.changed) return result;

  // The lock's own writing looks again, at the last moment.
  if (isSameLock || repository) requireUnchanged(seen);
  const publication = {
    ...{ objects, tags, base, seenRefs, backups: [...backups, ...previous] },
    writeLock: (): void =>
      writeTogether(isSameLock ? [] : [{ path: settings.lockPath, bytes: Buffer.from(text) }], settings.lockPath, seen),
    branch: { name: branch.name, id: made.tip.id },
  };
  if (repository) updateRepository(repository.location, publication, checkout);
  else await createRepository(settings.repoPath!, publication, checkoutIn);
  return result;
}
