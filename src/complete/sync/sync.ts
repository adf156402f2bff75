import { readGuide } from '../../guide/read.js';
import { uncommittedIn } from '../../io/git/checkout.js';
import { worktreeOf } from '../../io/git/location.js';
import { formatLock } from '../../io/lock/lock-format.js';
import { type RenderTemplate, templatesIn } from '../../io/templates.js';
import type { Guide } from '../../model/guide.js';
import { type Notice, someOf } from '../../model/problem.js';
import { sameSteps } from '../../model/step.js';
import { changedFiles, diffOf, filesToEdit, placeFinder } from '../../project/edited-files.js';
import { Project } from '../../project/project.js';
import type { SyncOptions, SyncResult } from '../../project/results/sync.js';
import { branchToSync } from '../branch/branch.js';
import { warningOfOtherBase } from '../branch/stale-branch.js';
import type { Branch } from '../branch/true-base.js';
import { setupFor, textsReadIn } from '../evaluate.js';
import { rewrite, type Rewritten } from '../rewrite/rewrite.js';
import { withIncludesFollowed } from './included-files.js';
import { lockAfterSync, writesFor } from './planned-writes.js';
import { reconcile, type Reconciled } from './reconcile.js';
import { staleAfterSync } from './stale.js';
import { changesIn, conflictsIn } from './summary.js';
import { writeSynced } from './write-synced.js';

function warningOfUncommitted({ repository, withoutExcluded }: Project, { name, tip }: Branch): Notice[] {
  const worktree = name === undefined ? undefined : worktreeOf(repository!.location, name);
  const isInSteps = (path: string): boolean =>
    !tip!.tree.get(path) || withoutExcluded(tip!.tree).get(path) !== undefined;
  const paths = worktree ? uncommittedIn(repository!, worktree, tip!.tree).filter(isInSteps) : [];
  if (paths.length === 0) return [];
  const message = `the repo has uncommitted edits, which sync does not take: ${someOf(paths)}`;
  return [{ message, hint: 'Commit them, and sync again.' }];
}

/** A guide that has a lock is known to be meant. */
function warningOfSecondGuide({ settings, lock }: Project): Notice[] {
  if (settings.isConfigured || !settings.hasConfiguredGuide || lock) return [];
  const message = `${someOf(settings.guidePaths.map(settings.nameOf))}: the config names another guide, so this is a second one, with its own lock`;
  return [{ message, hint: "To sync the config's guide, name no file." }];
}

function hasMarkers({ targets }: Reconciled): boolean {
  return targets.some(({ conflicts }) => conflicts.length > 0);
}

/** Undefined where the guide is right as it stands. */
function rewriteGuide(
  project: Project,
  guide: Guide,
  branch: Branch,
  reconciled: Reconciled,
  render: RenderTemplate,
): Rewritten | undefined {
  const { history, targets, staleBlocks } = reconciled;
  if (staleBlocks.size === 0 && sameSteps(history.steps, targets) && !hasMarkers(reconciled)) return undefined;
  return rewrite({
    ...reconciled,
    guide,
    rules: project.settings,
    tip: branch.tip!.id,
    isFirst: !project.lock,
    setupFor: (edited, assets) => setupFor(project, edited, assets),
    render,
  });
}

/** For `--outputs`, `--skip` only keeps a command from running now. What the lock records of it still holds. */
function withRecordsKept(project: Project): Project {
  const { settings, lock } = project;
  const ran = lock?.records.flatMap(({ command, skipped }) => (skipped ? [] : `${command} `)) ?? [];
  const skip = settings.skip?.filter((prefix) => !ran.some((command) => command.startsWith(`${prefix.trim()} `)));
  return skip?.length === settings.skip?.length
    ? project
    : new Project({ ...settings, skip }, { mayBeNew: true, mergesLock: true });
}

export async function syncComplete(running: Project, options: SyncOptions): Promise<SyncResult> {
  const project = options.outputs ? withRecordsKept(running) : running;
  const { settings } = project;
  const { dryRun = false, carry = false, prefer } = options;
  const render = templatesIn(settings.templatesFolder);
  const original = filesToEdit(project, options, render);
  const guide = readGuide(original, settings);
  const branch = branchToSync(project, prefer);
  settings.onProgress?.('Merging');
  const reconciled = reconcile(project, guide, branch, options);
  const rewritten = rewriteGuide(project, guide, branch, reconciled, render);
  const { history, assets = new Map<string, Buffer>() } = rewritten ?? { history: reconciled.history };
  const ok = !hasMarkers(reconciled);
  const merged = withIncludesFollowed(project, branch, guide, rewritten?.files ?? guide.files, assets);
  const fresh =
    options.outputs && ok ? await (await import('./outputs.js')).refreshOutputs(running, merged, assets) : undefined;
  const files = fresh?.files ?? merged;

  const lock = lockAfterSync(project, branch, reconciled.targets, history.records, carry, files);
  const isBuilt = sameSteps(reconciled.targets, lock.steps) && lock.records.length === history.records.length;
  const read = textsReadIn(history, () =>
    setupFor(project, rewritten ? readGuide(rewritten.proven, settings) : guide, assets),
  );
  const writes = writesFor(project, files, assets, formatLock(lock, project.storedLock, read));
  const findPlace = placeFinder(guide.files, files);
  const isNew = ({ message }: Notice): boolean => !reconciled.warnings.some((known) => known.message === message);
  const warnings = [
    ...warningOfSecondGuide(project),
    ...reconciled.warnings,
    ...(fresh?.warnings.filter(isNew) ?? []),
    ...(rewritten?.warnings ?? []).map((notice) => ({ ...notice, place: findPlace(notice.place!) })),
    ...warningOfUncommitted(project, branch),
    ...warningOfOtherBase(project, branch),
  ];
  const stale = staleAfterSync(project, branch, reconciled, rewritten, files);
  if (!dryRun) warnings.push(...(await writeSynced(project, branch, writes, lock.steps.at(-1)?.commit)));
  return {
    ok,
    dryRun,
    created: project.files.length === 0,
    written: writes.map(({ path }) => settings.nameOf(path)),
    changes: rewritten ? changesIn(guide.files, reconciled, rewritten, files) : [],
    conflicts: ok ? [] : conflictsIn(reconciled, rewritten!),
    settled: prefer ? reconciled.conflicts.map(({ message }) => message) : [],
    refreshed: fresh?.refreshed ?? [],
    folded: reconciled.foldings,
    stale,
    next: !ok ? settings.commandLine('sync') : isBuilt ? undefined : settings.commandLine('build'),
    diff: dryRun ? diffOf(project.files, changedFiles(project, files)) : undefined,
    warnings,
  };
}
