import { Checkout } from '../../io/git/checkout.js';
import { requireUnlocked } from '../../io/git/held-locks.js';
import { worktreeOf } from '../../io/git/location.js';
import { type BranchCheckout, checkoutsFor, requireNoUntracked } from '../../io/git/move-refs.js';
import { NewObjects } from '../../io/git/new-objects.js';
import { removeDraftRepository, updateRepository, withNewRepository } from '../../io/git/publish.js';
import { nextRefFor, requireFreeNames, type WantedRefs } from '../../io/git/refs.js';
import type { Commit, Repository } from '../../io/git/repository.js';
import { formatLock } from '../../io/lock/lock-format.js';
import { requireUnchanged, writeTogether } from '../../io/transaction.js';
import { applyChanges, type Change } from '../../model/changes.js';
import type { Guide } from '../../model/guide.js';
import type { PendingEdit } from '../../model/lock.js';
import { type Notice, Refusal, someOf } from '../../model/problem.js';
import { Tree } from '../../model/tree.js';
import type { Project } from '../../project/project.js';
import { baseRefFor } from '../../project/refs/own-refs.js';
import { type BuiltRef, forcedRefFor, RefPlan } from '../../project/refs/ref-plan.js';
import { lockFor, partialRefFor } from '../branch/branch.js';
import type { Branch } from '../branch/true-base.js';
import { setupFor, textsReadIn } from '../evaluate.js';
import { carryEdits, type Undoing } from '../merge/carry.js';
import type { History } from '../replay/history.js';
import { makeCommits, type NewHistory, warningsOfAuthors, warningsOfExcluded } from './commits.js';
import { refsOfGuide } from './guide-refs.js';
import { checkOverwrite } from './overwrite.js';
import { tagUpdates, warningOfTakenTags } from './tag-updates.js';

type NamedBranch = Branch & { name: string };

interface Plan {
  readonly objects: NewObjects;
  readonly made: NewHistory;
  readonly tags: WantedRefs;
  readonly refs: RefPlan;
  readonly checkout?: Checkout;
  readonly readerCheckouts: readonly BranchCheckout[];
  /** Whether the branch gets another tip. */
  readonly moves: boolean;
  /** The commits and tags that hold what --force overwrites. */
  readonly overwritten: readonly string[];
}

export interface Published extends Omit<NewHistory, 'tip'> {
  readonly changed: boolean;
  /** The refs that keep what --force overwrote. */
  readonly backups: readonly string[];
  readonly refs: readonly BuiltRef[];
  readonly warnings: readonly Notice[];
}

export interface Publishing {
  readonly force: boolean;
  readonly dryRun: boolean;
  readonly guide: Guide;
  /** Whether the build stops at a step that the author named. */
  readonly isPartial: boolean;
  /** The new edits that later steps take back. */
  readonly undoings: readonly Undoing[];
}

function requireClean({ edited, untracked }: Checkout, force: boolean): void {
  requireNoUntracked(untracked);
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
): string | undefined {
  const commit = (changes: readonly Change[], parent: string | undefined, message: string): string =>
    objects.commit({ tree: applyChanges(old?.tree ?? Tree.EMPTY, changes), parent, author: objects.author, message });
  if (edited.length === 0) return undefined;
  return commit(edited, staged.length > 0 ? commit(staged, old?.id, 'Staged work') : old?.id, 'Uncommitted work');
}

function pendingAfter({ lock }: Project, { steps }: History, fresh: readonly Undoing[], moves: boolean): PendingEdit[] {
  const old = lock?.pending ?? [];
  if (!moves) return old.filter(({ conflict }) => !conflict);
  return [...new Set([...fresh, ...carryEdits(steps, undefined, old).undoings].map(({ edit }) => edit))];
}

/** The commits and tags of a build, and what it does to the working tree. Nothing is written. */
function planFor(
  project: Project,
  repository: Repository | undefined,
  branch: NamedBranch,
  history: History,
  { force, guide, isPartial }: Publishing,
): Plan {
  const [{ settings }, { steps }] = [project, history];
  const overwrites = checkOverwrite(project, branch, steps, force);
  const objects = new NewObjects(repository, settings.author);
  const made = makeCommits(project, branch, steps, objects);
  const { updates: tags, overwritten: foreignTags } = tagUpdates(project, branch, made, objects, force);
  const refs = new RefPlan(project, repository, objects, {
    ...refsOfGuide(settings, guide, history, { branch: branch.name, isPartial }),
    ...{ owner: branch.name, others: tags, force },
    commits: made.steps.map(({ commit }) => commit),
    oldCommits: branch.steps.flatMap(({ commit, last }) => [commit, last.id]),
  });
  const readerCheckouts = repository ? checkoutsFor(repository, refs.moves) : [];
  requireFreeNames(repository?.refs ?? new Map(), [
    ...tags,
    ...refs.updates,
    [`refs/heads/${branch.name}`, made.tip.id],
  ]);
  const old = branch.tip;
  const moves = made.tip.id !== old?.id;
  const worktree = repository
    ? worktreeOf(repository.location, branch.name)
    : { gitDir: '', commonDir: '', workDir: settings.repoPath! };
  const checkout =
    worktree && moves ? new Checkout(repository, worktree, old?.tree ?? Tree.EMPTY, made.tip.tree) : undefined;
  if (checkout) requireClean(checkout, force);
  const saved = checkout && commitUncommitted(checkout, old, objects);
  const overwritten = [
    saved ?? (overwrites && moves ? old?.id : undefined),
    ...foreignTags,
    ...refs.overwritten,
  ].filter((id) => id !== undefined);
  return { objects, made, tags, refs, checkout, readerCheckouts, moves, overwritten };
}

async function publishTo(
  project: Project,
  repository: Repository | undefined,
  branch: NamedBranch,
  history: History,
  how: Publishing,
): Promise<Published> {
  const { settings, seen } = project;
  const plan = planFor(project, repository, branch, history, how);
  const { objects, made, tags, refs, checkout, readerCheckouts, moves, overwritten } = plan;
  if (!how.dryRun) {
    const branchRefs = moves || repository!.refs.has(nextRefFor(branch.name)) ? [`refs/heads/${branch.name}`] : [];
    requireUnlocked(repository!.location, [
      ...branchRefs,
      ...[...tags, ...refs.updates].map(([ref]) => ref),
      ...(moves ? ['refs/notes/'] : []),
    ]);
    removeDraftRepository(settings.repoPath!);
    objects.save();
  }
  const steps = made.steps.map((step) => ({ ...step, commit: objects.idOf(step.commit) }));
  const backups = [...new Set(overwritten.map((id) => objects.idOf(id)))].map((id) => [forcedRefFor(id), id] as const);
  const previous =
    branch.tip && made.kept < branch.steps.length
      ? [[`refs/repo-builder/previous/${branch.name}`, branch.tip.id] as const]
      : [];

  const pending = pendingAfter(project, history, how.undoings, moves);
  const replaced = moves ? branch.steps.at(-1)?.commit : undefined;
  // A look at an early step must not make the lock forget the later ones, their authors and their records.
  const written = project.writtenLock;
  const keepsLock = how.isPartial && steps.length < (written?.steps.length ?? 0) && project.lockSides.length === 0;
  const tip = steps.at(-1)!.commit;
  const partial =
    keepsLock || repository?.refs.has(partialRefFor(branch.name))
      ? [[partialRefFor(branch.name), keepsLock ? tip : undefined] as const]
      : [];
  const lock = lockFor(project, branch, { steps, records: history.records, pending, refs: refs.record }, { replaced });
  const read = textsReadIn(history, () => setupFor(project, how.guide));
  const text = formatLock(lock, project.storedLock, read);
  const isSameLock = keepsLock || project.hasLock(text);
  const base = { ref: baseRefFor(branch.name), nextRef: nextRefFor(branch.name), id: tip };
  const changed = moves || tags.length + refs.moves.length > 0 || !isSameLock || repository!.refs.has(base.nextRef);
  const warnings = [
    ...objects.warnings,
    ...warningsOfExcluded(branch, made),
    ...warningsOfAuthors(project, branch, history.steps, made),
    ...warningOfTakenTags(project, branch, [...tags, ...refs.updates]),
    ...refs.warnings,
  ];
  const result = { steps, kept: made.kept, changed, backups: backups.map(([ref]) => ref), refs: refs.report, warnings };
  if (how.dryRun || !changed) return result;

  // The lock's own writing looks again, at the last moment.
  requireUnchanged(seen);
  await updateRepository(repository!, {
    ...{ base, checkout, backups: [...backups, ...previous, ...partial.filter(([, id]) => id)] },
    tags: [...objects.withRealIds(tags), ...partial.filter(([, id]) => !id)],
    readerRefs: objects.withRealIds([...refs.updates, ...refs.markUpdates]),
    readerCheckouts: readerCheckouts.map((one) => ({ ...one, id: objects.idOf(one.id) })),
    branch: { name: branch.name, id: objects.idOf(made.tip.id) },
    writeLock: () =>
      writeTogether(isSameLock ? [] : [{ path: settings.lockPath, bytes: Buffer.from(text) }], settings.lockPath, seen),
  });
  if (project.repository) project.repository.backend.tidyUp();
  return result;
}

/** Writes a history to the branch, its working tree and the lock. A dry run makes every check, and stops there. */
export function publish(project: Project, branch: NamedBranch, history: History, how: Publishing): Promise<Published> {
  const to = (repository: Repository | undefined): Promise<Published> =>
    publishTo(project, repository, branch, history, how);
  // A new repo is made before its commits are planned, since git may know the user by where a repo lies.
  return project.repository || how.dryRun
    ? to(project.repository)
    : withNewRepository(project.settings.repoPath!, branch.name, to);
}
