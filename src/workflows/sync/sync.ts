import { basename } from 'node:path';
import { formatOf } from '../../formats/index.js';
import { openGuideFile, withLines } from '../../guide/guide-file.js';
import { readGuide } from '../../guide/read.js';
import { uncommittedIn } from '../../io/git/checkout.js';
import { worktreeOf } from '../../io/git/location.js';
import { formatLock } from '../../io/lock/lock-format.js';
import { type RenderTemplate, templatesIn } from '../../io/templates.js';
import type { Folding } from '../../merge/fold/fold.js';
import type { Guide, GuideFile } from '../../model/guide.js';
import { type Notice, type Place, someOf } from '../../model/problem.js';
import { sameSteps } from '../../model/step.js';
import { rewrite, type Rewritten } from '../../rewrite/rewrite.js';
import { findConflict, resolveConflicts } from '../../text/conflict-markers.js';
import { warningOfOtherBase } from '../project/astray.js';
import type { Branch } from '../project/branch.js';
import { setupFor, textsReadIn } from '../project/evaluate.js';
import type { Options, Permissions } from '../project/options.js';
import { Project } from '../project/project.js';
import { refuseStrayWord, type Settings, settingsFor } from '../project/settings.js';
import { exclusively, explaining } from '../project/writing.js';
import { branchToSync } from './branch-to-sync.js';
import { withIncludesFollowed } from './included-files.js';
import { changedFiles, lockAfterSync, writesFor } from './planned-writes.js';
import { reconcile, type Reconciled, type Reconciling } from './reconcile.js';
import { type Stale, staleAfterSync } from './stale/stale.js';
import { changesIn, conflictsIn, diffOf, placeFinder, type StepChange } from './summary.js';
import { undoSync } from './undo.js';
import { writeSynced } from './write-synced.js';

export interface SyncOptions extends Options, Permissions, Reconciling {
  /** Also runs the guide's allowed commands, and refreshes the output that it shows for them. */
  readonly outputs?: boolean;
  readonly dryRun?: boolean;
  /** For a linked guide: drafts a section for each new commit that changes shown lines. */
  readonly add?: boolean;
  /** For a linked guide: also gives the repo's words to blocks that differed when they were linked. */
  readonly strict?: boolean;
  /** Does not sync, but restores the guide, assets and lock from before the last sync. */
  readonly undo?: boolean;
}

export interface SyncResult {
  /** False where conflicts were written into the guide, or a block is unresolved. */
  readonly ok: boolean;
  readonly dryRun: boolean;
  /** Whether the guide is new. */
  readonly created: boolean;
  /** The files that were written, or would be. */
  readonly written: readonly string[];
  readonly changes: readonly StepChange[];
  readonly conflicts: readonly Notice[];
  /** For a linked guide: the blocks that only their author can correct, such as one whose code is gone. */
  readonly unresolved?: readonly Notice[];
  /** The conflicts that `prefer` settled. */
  readonly settled: readonly string[];
  /** The commands whose shown output was refreshed. */
  readonly refreshed: readonly Place[];
  readonly folded: readonly Folding[];
  /** The prose and tabs that the sync left as they were, and that may no longer be true. */
  readonly stale: readonly Stale[];
  /** After `undo`: those of `written` that the sync had made, and that are removed. */
  readonly removed?: readonly string[];
  /** The command to run next, where the guide now has changes that the repo lacks. */
  readonly next?: string;
  /** In a dry run: the change to the guide, as a unified diff. */
  readonly diff?: string;
  readonly warnings: readonly Notice[];
}

function filesToEdit(project: Project, { prefer }: SyncOptions, render: RenderTemplate): readonly GuideFile[] {
  const { guidePaths, nameOf, repoPath } = project.settings;
  const [path] = guidePaths;
  if (project.files.length === 0) {
    const format = formatOf(path);
    const title = basename(repoPath!).replace(/\.git$/, '');
    const text = render(`guide.${format.templateEnding}`, {
      title: format.writer.inline(title),
      heading: format.writer.heading(1, title, false).join('\n'),
    });
    return [openGuideFile(path, nameOf(path), Buffer.from(text))];
  }
  if (!prefer) project.requireResolved();
  return project.files.map((file) =>
    prefer && findConflict(file.lines, true) >= 0 ? withLines(file, resolveConflicts(file.lines, prefer)) : file,
  );
}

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
function withRecordsKept(project: Project, open: (settings: Settings) => Project): Project {
  const { settings, lock } = project;
  const ran = lock?.records.flatMap(({ command, skipped }) => (skipped ? [] : `${command} `)) ?? [];
  const skip = settings.skip?.filter((prefix) => !ran.some((command) => command.startsWith(`${prefix.trim()} `)));
  return skip?.length === settings.skip?.length ? project : open({ ...settings, skip });
}

/** `running` is the same project, with the permissions for commands that really run. */
async function syncProject(project: Project, options: SyncOptions, running: Project): Promise<SyncResult> {
  const { settings } = project;
  const { dryRun = false, carry = false, prefer } = options;
  const render = templatesIn(settings.templatesFolder);
  const original = filesToEdit(project, options, render);
  if (project.isLinked) {
    const { syncLinked } = await import('../linked/sync.js');
    const { LinkedProject } = await import('../linked/project.js');
    return syncLinked(LinkedProject.open(project, original), options, render);
  }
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

  const lock = lockAfterSync(project, branch, reconciled.targets, history.records, carry);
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

/** Brings the repo's changes into the guide, or writes a guide where there is none. Never moves a branch. */
export function sync(options: SyncOptions = {}): Promise<SyncResult> {
  return explaining(async () => {
    const settings = await settingsFor(options);
    if (!options.undo) refuseStrayWord(settings);
    return exclusively(settings, options.dryRun ?? false, async () => {
      if (options.undo) return undoSync(settings, options);
      const open = (own: Settings): Project => new Project(own, { mayBeNew: true, mergesLock: true });
      const running = open(settings);
      const project = options.outputs ? withRecordsKept(running, open) : running;
      const work = (): Promise<SyncResult> => syncProject(project, options, running);
      if (project.lock || project.isLinked || options.prefer || project.files.length === 0) return work();
      return (await import('../linked/suggest.js')).leadingToLink(project, work);
    });
  });
}
