import { isAbsolute, join, resolve } from 'node:path';
import { bytesOf } from '../../guide/guide-file.js';
import { below } from '../../io/files.js';
import type { Write } from '../../io/transaction.js';
import { ATTRIBUTES_FILE } from '../../model/attributes/rules.js';
import type { GuideFile } from '../../model/format.js';
import type { CommandRecord, Lock, PendingEdit } from '../../model/lock.js';
import type { Target } from '../../model/target.js';
import { byName } from '../../model/tree.js';
import { changedFiles } from '../../project/edited-files.js';
import type { Project } from '../../project/project.js';
import { lockFor } from '../branch/branch.js';
import type { Branch } from '../branch/true-base.js';

/** The repo's steps, still with the tags that a rebase left behind, so that a build may move those. */
function baseAfter({ steps, strayTags }: Branch, targets: readonly Target[]): Branch['steps'] {
  const strays = new Map(targets.map(({ commit, tags }) => [commit, tags.filter(({ name }) => strayTags.has(name))]));
  return steps.map((step) =>
    strays.get(step.commit)?.length
      ? { ...step, tags: [...step.tags, ...strays.get(step.commit)!].sort(byName) }
      : step,
  );
}

/** After a sync the base is the repo as it stands, conflicts or not. So a resolution never conflicts again. */
export function lockAfterSync(
  project: Project,
  branch: Branch,
  targets: readonly Target[],
  used: readonly CommandRecord[],
  hasCarried: boolean,
  files: readonly GuideFile[],
): Lock {
  const drawn = targets.flatMap(({ conflicts, message, tree }, step) =>
    conflicts.map(({ path }): PendingEdit => ({ step, message, path, was: tree.leaf(path)!.blob, conflict: true })),
  );
  const waiting = project.lock?.pending.filter(({ conflict }) => !conflict && !hasCarried) ?? [];
  const records = used.filter(({ isStandIn }) => !isStandIn);
  return lockFor(
    project,
    branch,
    { steps: baseAfter(branch, targets), records, pending: [...drawn, ...waiting] },
    { files },
  );
}

/** Keeps git from converting the line ends of assets, in a clone with core.autocrlf. The author's own file stays. */
function assetProtection({ settings: { assetsFolder, source }, seen }: Project, hasNewAssets: boolean): Write[] {
  const path = join(assetsFolder, ATTRIBUTES_FILE);
  const hasAssets = hasNewAssets || [...seen.keys()].some((read) => below(assetsFolder, read));
  return hasAssets && !source.read(path) ? [{ path, bytes: Buffer.from('* -text\n') }] : [];
}

/** Only what differs from the disk. The lock comes last. */
export function writesFor(
  project: Project,
  files: readonly GuideFile[],
  assets: ReadonlyMap<string, Buffer>,
  lockText: string,
): Write[] {
  const { assetsFolder, lockPath, source } = project.settings;
  const writes = [
    ...[...assets]
      .map(([name, bytes]) => ({ path: resolve(assetsFolder, name), bytes }))
      .filter(({ path, bytes }) => !source.read(path)?.equals(bytes)),
    ...changedFiles(project, files).map((file) => ({ path: file.path, bytes: bytesOf(file) })),
    ...(project.hasLock(lockText) ? [] : [{ path: lockPath, bytes: Buffer.from(lockText) }]),
  ];
  const hasNewAssets = [...assets.keys()].some((name) => !isAbsolute(name));
  return writes.length > 0 ? [...assetProtection(project, hasNewAssets), ...writes] : [];
}
