import { basename, join, resolve } from 'node:path';
import { bytesOf, formatOf, openGuideFile, withLines } from '../guide/guide-file.js';
import { readGuide } from '../guide/read.js';
import { setRefs } from '../io/git/administration.js';
import { uncommittedIn } from '../io/git/checkout.js';
import { worktreeOf } from '../io/git/location.js';
import { requireUnmoved } from '../io/git/publish.js';
import { formatLock } from '../io/lock-format.js';
import { type RenderTemplate, templatesIn } from '../io/templates.js';
import { type Write, writeTogether } from '../io/transaction.js';
import type { Folding } from '../merge/fold.js';
import { findConflict, resolveConflicts } from '../model/conflict-markers.js';
import { type GuideFile, placeIn } from '../model/guide.js';
import { unifiedDiff } from '../model/line-diff.js';
import type { PendingEdit } from '../model/lock.js';
import { type Notice, Refusal, someOf } from '../model/problem.js';
import { sameSteps } from '../model/step.js';
import { sameLines } from '../model/text.js';
import { byName } from '../model/tree.js';
import { escapeInline } from '../rewrite/prose.js';
import { rewrite } from '../rewrite/rewrite.js';
import { baseRefFor, type Branch, lockFor, requireBranch } from './branch.js';
import { setupFor } from './evaluate.js';
import type { Options, Permissions } from './options.js';
import { Project } from './project.js';
import { type Reconciled, reconcile, type Reconciling } from './reconcile.js';
import { settingsFor } from './settings.js';
import { changesIn, placeFinder, type StepChange } from './sync-summary.js';
import { exclusively, explaining } from './writing.js';

export interface SyncOptions extends Options, Permissions, Reconciling {
  readonly dryRun?: boolean;
}

export interface SyncResult {
  /** False where conflicts were written into the guide. */
  readonly ok: boolean;
  readonly dryRun: boolean;
  /** Whether the guide is new. */
  readonly created: boolean;
  /** The files that were written, or would be. */
  readonly written: readonly string[];
  readonly changes: readonly StepChange[];
  readonly conflicts: readonly Notice[];
  /** The conflicts that `prefer` settled. */
  readonly settled: readonly string[];
  readonly folded: readonly Folding[];
  /** The command to run next, where the guide now has changes that the repo lacks. */
  readonly next?: string;
  /** In a dry run: the change to the guide, as a unified diff. */
  readonly diff?: string;
  readonly warnings: readonly Notice[];
}

function filesToEdit(project: Project, { prefer }: SyncOptions, render: RenderTemplate): readonly GuideFile[] {
  const {
    guidePaths: [path],
    nameOf,
    repoPath,
  } = project.settings;
  if (project.files.length === 0) {
    const format = formatOf(path);
    const text = render(format === 'markdown' ? 'guide.md' : 'guide.textile', {
      title: escapeInline(basename(repoPath!).replace(/\.git$/, ''), format),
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
  const paths = worktree ? uncommittedIn(worktree, tip!.tree).filter(isInSteps) : [];
  return paths.length === 0
    ? []
    : [
        {
          message: `the repo has uncommitted edits, which sync does not take: ${someOf(paths)}`,
          hint: 'Commit them, and sync again.',
        },
      ];
}

/** Each conflict's place is that of its markers, which stand in the order of the steps. */
function conflictsIn(files: readonly GuideFile[], { disputes }: Reconciled): Notice[] {
  const places = files.flatMap((file) =>
    file.lines.flatMap((line, at) => (/^[\s>]*<{7} guide$/.test(line) ? [placeIn(file, at)] : [])),
  );
  return disputes.map(({ message }, i) => ({
    message,
    place: places.length === disputes.length ? places[i] : places[0],
  }));
}

function pendingAfter({ lock }: Project, { targets }: Reconciled, carry: boolean): PendingEdit[] {
  const drawn = targets.flatMap(({ conflicts, message, tree }, step) =>
    conflicts.map(({ path }) => ({ step, message, path, was: tree.leaf(path)!.blob, conflict: true })),
  );
  return [...drawn, ...(lock?.pending.filter(({ conflict }) => !conflict && !carry) ?? [])];
}

async function syncProject(project: Project, options: SyncOptions): Promise<SyncResult> {
  const { settings, repository } = project;
  const { config } = settings;
  const { dryRun = false, prefer } = options;
  const render = templatesIn(config.templates === undefined ? undefined : resolve(settings.home, config.templates));
  const guide = readGuide(filesToEdit(project, options, render), config);
  const branch = requireBranch(project);
  if (branch.isBehind && prefer !== 'repo') {
    throw new Refusal('the repo stands at an earlier state than the lock, so it has nothing to take in', {
      hint: `Run git pull in the repo, or ${settings.commandLine('build')}. If you reset it on purpose, add --prefer repo.`,
    });
  }
  options.onProgress?.('Merging');
  const reconciled = reconcile(project, guide, branch, options);
  const { history, targets, answer, staleBlocks } = reconciled;
  const hasConflicts = targets.some(({ conflicts }) => conflicts.length > 0);
  const rewritten =
    hasConflicts || staleBlocks.size > 0 || !sameSteps(history.steps, targets)
      ? rewrite({
          ...{ guide, history, targets, answer, staleBlocks, rules: config, tip: branch.tip!.id },
          setupFor: (edited, assets) => setupFor(project, edited, assets),
          render: (format, values) => render(format === 'markdown' ? 'section.md' : 'section.textile', values),
        })
      : undefined;
  const files = rewritten?.files ?? guide.files;

  const lock = lockFor(project, branch, {
    steps: baseAfter(branch, targets),
    records: (rewritten?.history ?? history).records,
    pending: pendingAfter(project, reconciled, options.carry ?? false),
  });
  const lockText = formatLock(lock, project.storedLock);
  const changed = files.filter((file, i) => !project.files[i] || !sameLines(file.lines, project.files[i].lines));
  const assets = [...(rewritten?.assets ?? [])].map(([name, bytes]) => ({
    path: join(settings.assetsFolder, name),
    bytes,
  }));
  const writes: Write[] = [
    ...assets.filter(({ path, bytes }) => !settings.source.read(path)?.equals(bytes)),
    ...changed.map((file) => ({ path: file.path, bytes: bytesOf(file) })),
    ...(lockText === project.lockText?.replaceAll('\r\n', '\n')
      ? []
      : [{ path: settings.lockPath, bytes: Buffer.from(lockText) }]),
  ];
  const warnings = [...reconciled.warnings, ...warningOfUncommitted(project, branch)];
  if (!dryRun && writes.length > 0) {
    if (branch.name !== undefined) requireUnmoved(repository!.location, branch.name, branch.tip!.id);
    writeTogether(writes, settings.lockPath, project.seen);
    await setRefs(repository!.location, [[baseRefFor(branch.name), lock.steps.at(-1)?.commit]]).catch(
      (error: Error) => {
        warnings.push({
          message: `the base could not be marked in the repo: ${error.message}`,
          hint: 'The guide is written. git gc may remove texts that a later merge would use.',
        });
      },
    );
  }
  const oldLines = (file: GuideFile): readonly string[] =>
    project.files.find(({ path }) => path === file.path)?.lines ?? [];
  return {
    ...{
      ok: !hasConflicts,
      dryRun,
      created: project.files.length === 0,
      written: writes.map(({ path }) => settings.nameOf(path)),
      folded: reconciled.foldings,
      warnings,
    },
    changes: rewritten ? changesIn(history, targets, rewritten, placeFinder(guide.files, files)) : [],
    conflicts: hasConflicts ? conflictsIn(files, reconciled) : [],
    settled: prefer ? reconciled.disputes.map(({ message }) => message) : [],
    next: hasConflicts
      ? settings.commandLine('sync')
      : sameSteps(targets, branch.steps)
        ? undefined
        : settings.commandLine('build'),
    diff: dryRun
      ? changed
          .flatMap((file) => [`--- ${file.name}`, `+++ ${file.name}`, ...unifiedDiff(oldLines(file), file.lines)])
          .join('\n')
      : undefined,
  };
}

/** The repo's steps, still with the tags that a rebase left behind, so that a build may move those. */
function baseAfter({ steps, strayTags }: Branch, targets: Reconciled['targets']): Branch['steps'] {
  const strays = new Map(targets.map(({ commit, tags }) => [commit, tags.filter(({ name }) => strayTags.has(name))]));
  return steps.map((step) =>
    strays.get(step.commit)?.length
      ? { ...step, tags: [...step.tags, ...strays.get(step.commit)!].sort(byName) }
      : step,
  );
}

/** Brings the repo's changes into the guide, or writes a guide where there is none. Never moves a branch. */
export function sync(options: SyncOptions = {}): Promise<SyncResult> {
  return explaining(async () => {
    const settings = await settingsFor(options);
    return exclusively(settings, options.dryRun ?? false, () =>
      syncProject(new Project(settings, { mayBeNew: true }), options),
    );
  });
}
