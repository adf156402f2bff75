import { openGuideFile } from '../guide/guide-file.js';
import { errorCodeOf, readBytes, realPath } from '../io/files.js';
import { RefWriter } from '../io/git/refs.js';
import { Repository } from '../io/git/repository.js';
import { type Write, writeTogether } from '../io/transaction.js';
import {
  type MovedRef,
  readUndoRecord,
  removeIfEmpty,
  removeUndoRecord,
  saveUndoRecord,
  type SyncedFile,
} from '../io/undo-record.js';
import { objectId } from '../model/blob.js';
import type { GuideFile } from '../model/format.js';
import { type Notice, Problem, Refusal } from '../model/problem.js';
import { diffOf } from './edited-files.js';
import type { Project } from './project.js';
import type { SyncOptions, SyncResult } from './results/sync.js';
import type { Settings } from './settings.js';

function idOf(bytes: Buffer | undefined): string | undefined {
  return bytes && objectId('blob', bytes);
}

/** Writes the files of a sync, and keeps what they replace. A cache that cannot be written costs a warning. */
export function writeUndoably({ settings, seen }: Project, writes: readonly Write[], refs: MovedRef[] = []): Notice[] {
  const untouched = [...seen].filter(([path]) => !writes.some((write) => write.path === path));
  const files = [
    ...untouched.map(([path, bytes]): SyncedFile => ({ path, before: idOf(bytes), after: idOf(bytes) })),
    ...writes.map(({ path, bytes }): SyncedFile => {
      const old = readBytes(path);
      return { path, before: idOf(old), after: idOf(bytes), content: old?.toString('base64') };
    }),
  ];
  writeTogether(writes, settings.lockPath, seen);
  if (writes.length === 0) return [];
  try {
    saveUndoRecord(settings.lockPath, { files, refs });
    return [];
  } catch (error) {
    if (!errorCodeOf(error)) throw error;
    const message = `this sync cannot be undone: ${(error as Error).message}`;
    return [{ message, hint: 'The guide is written. Set XDG_CACHE_HOME to a folder that can be written.' }];
  }
}

/** A ref that has moved on since is left. One whose old commit git has collected is deleted. */
async function restoreRefs({ repoPath }: Settings, refs: readonly MovedRef[]): Promise<void> {
  const repository = refs.length > 0 ? Repository.open(repoPath!) : undefined;
  if (!repository) return;
  await new RefWriter(repository, 'repo-builder sync --undo').write(
    refs
      .filter(({ ref, after }) => repository.refs.get(ref) === after)
      .map(({ ref, before }) => [ref, before !== undefined && repository.objects.has(before) ? before : undefined]),
  );
}

function diffOfUndo({ guidePaths, nameOf }: Settings, writes: readonly Write[]): string {
  const pages = writes.filter(({ path }) => guidePaths.some((page) => realPath(page) === realPath(path)));
  const open = (path: string, bytes: Buffer = Buffer.alloc(0)): GuideFile => openGuideFile(path, nameOf(path), bytes);
  return diffOf(
    pages.map(({ path }) => open(path, readBytes(path))),
    pages.map(({ path, bytes }) => open(path, bytes)),
  );
}

/** Puts back what the last sync replaced. A file that is back already is no edit, so an interrupted undo can be repeated. */
export async function undoSync(settings: Settings, options: SyncOptions): Promise<SyncResult> {
  const { lockPath, nameOf } = settings;
  const { dryRun = false } = options;
  const other = (['prefer', 'fold', 'add', 'strict', 'carry', 'outputs'] as const).find((key) => options[key]);
  if (other) throw new Problem(`--undo cannot be used with --${other}`, { hint: 'Undo first, and then sync again.' });
  const record = readUndoRecord(lockPath);
  if (!record)
    throw new Refusal('there is no sync to undo', {
      place: { file: nameOf(settings.guidePaths[0]) },
      hint: 'Only the last sync in this folder can be undone, once. For an earlier state, restore the guide and its lock with git.',
    });
  const seen = new Map(record.files.map(({ path }) => [path, readBytes(path)]));
  const differing = record.files.filter(({ path, before }) => idOf(seen.get(path)) !== before);
  const edited = differing.filter(({ path, after }) => idOf(seen.get(path)) !== after);
  if (edited.length > 0)
    throw new Refusal('files have changed since the last sync, so nothing was undone', {
      related: edited.map(({ path }) => ({
        place: { file: nameOf(path) },
        message: path === lockPath ? 'changed since, as by a build' : 'edited since',
      })),
      hint: 'Take those changes back first, or restore the guide and its lock with git.',
    });
  const writes = differing.map(({ path, content }): Write => ({
    path,
    bytes: content === undefined ? undefined : Buffer.from(content, 'base64'),
  }));
  const diff = dryRun ? diffOfUndo(settings, writes) : undefined;
  if (!dryRun) {
    writeTogether(writes, lockPath, seen);
    if (writes.some(({ bytes }) => !bytes)) removeIfEmpty(settings.assetsFolder);
    await restoreRefs(settings, record.refs);
    removeUndoRecord(lockPath);
  }
  return {
    ...{ ok: true, dryRun, created: false, diff },
    written: writes.map(({ path }) => nameOf(path)),
    removed: writes.filter(({ bytes }) => !bytes).map(({ path }) => nameOf(path)),
    ...{ changes: [], conflicts: [], settled: [], refreshed: [], folded: [], stale: [], warnings: [] },
  };
}
