import { hash } from 'node:crypto';
import fs from 'node:fs';
import { join } from 'node:path';
import { parseJson } from '../text/json.js';
import { cacheFolder } from './cache-folder.js';
import { tidy } from './cleanup.js';
import { exists, namesIn, readText, realPath, removeFile, statOf, writeAtomically } from './files.js';

// What a sync replaced. It is kept in the user's cache, where git does not show it, and a repo may be read-only.

/** A file of the guide. Its contents are named by their blob ids, and undefined stands for no file. */
export interface SyncedFile {
  readonly path: string;
  readonly before?: string;
  readonly after?: string;
  /** In base64, where the sync replaced it. */
  readonly content?: string;
}

export interface MovedRef {
  readonly ref: string;
  readonly before?: string;
  readonly after?: string;
}

export interface UndoRecord {
  readonly files: readonly SyncedFile[];
  readonly refs: readonly MovedRef[];
}

const KEPT_MILLISECONDS = 30 * 24 * 60 * 60 * 1000;

function pathFor(lockPath: string): string {
  return join(cacheFolder('undo'), `${hash('sha1', realPath(lockPath))}.json`);
}

function removeOldRecords(): void {
  for (const path of namesIn(cacheFolder('undo')).map((name) => join(cacheFolder('undo'), name)))
    if (Date.now() - (statOf(path)?.mtimeMs ?? 0) > KEPT_MILLISECONDS) removeFile(path);
}

export function saveUndoRecord(lockPath: string, record: UndoRecord): void {
  const path = pathFor(lockPath);
  if (!exists(path)) tidy(removeOldRecords);
  fs.mkdirSync(cacheFolder('undo'), { recursive: true, mode: 0o700 });
  writeAtomically(path, JSON.stringify(record), 0o600);
}

/** Undefined where there is none, or it is damaged. */
export function readUndoRecord(lockPath: string): UndoRecord | undefined {
  const record = parseJson(readText(pathFor(lockPath)) ?? '') as UndoRecord | null | undefined;
  return Array.isArray(record?.files) && Array.isArray(record.refs) ? record : undefined;
}

export function removeUndoRecord(lockPath: string): void {
  removeFile(pathFor(lockPath));
}

export function removeIfEmpty(path: string): void {
  if (statOf(path)?.isDirectory() && namesIn(path).length === 0) fs.rmdirSync(path);
}
