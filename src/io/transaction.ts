import fs from 'node:fs';
import { basename, dirname, join, relative, resolve } from 'node:path';
import { objectId } from '../model/blob.js';
import { Problem, Refusal } from '../model/problem.js';
import {
  draftPathFor,
  exists,
  readBytes,
  readText,
  realPath,
  removeFile,
  writeAtomically,
  writeDraft,
} from './files.js';

export interface Write {
  readonly path: string;
  readonly bytes: Buffer;
}

/** A file as it was read; undefined where there was none. */
export type Seen = ReadonlyMap<string, Buffer | undefined>;

function journalFor(lockPath: string): string {
  return join(dirname(lockPath), `.${basename(lockPath)}.journal`);
}

function idOf(path: string): string {
  const bytes = readBytes(path);
  return bytes ? objectId('blob', bytes) : 'none';
}

export function requireUnchanged(seen: Seen): void {
  for (const [path, bytes] of seen) {
    const now = readBytes(path);
    if (now && bytes ? now.equals(bytes) : now === bytes) continue;
    throw new Refusal('this file was saved while the command ran, so nothing was written', {
      place: { file: path },
      hint: 'Run the command again.',
    });
  }
}

/**
 * Writes several files as one. All drafts are written first; a journal then lists the renames, so
 * that the next run can finish them if this one is killed.
 */
export function writeTogether(writes: readonly Write[], lockPath: string, seen: Seen): void {
  const journal = journalFor(lockPath);
  const targets = writes.map(({ path }) => realPath(path));
  try {
    writes.forEach(({ bytes }, i) => writeDraft(targets[i], bytes));
    requireUnchanged(seen);
    if (targets.length === 1) return fs.renameSync(draftPathFor(targets[0]), targets[0]);
    if (targets.length > 1)
      writeAtomically(
        journal,
        JSON.stringify(targets.map((path) => [relative(realPath(dirname(journal)), path), idOf(path)])),
      );
  } catch (error) {
    for (const path of targets) removeFile(draftPathFor(path));
    throw error;
  }
  finishWrites(lockPath);
}

export function hasUnfinishedWrites(lockPath: string): boolean {
  return exists(journalFor(lockPath));
}

function readJournal(journal: string, text: string): [path: string, id: string][] {
  try {
    return (JSON.parse(text) as [string, string][]).map(([path, id]) => [
      resolve(realPath(dirname(journal)), path),
      id,
    ]);
  } catch {
    throw new Problem('this journal of an interrupted sync is damaged', {
      place: { file: journal },
      hint: 'Delete it, and run repo-builder sync.',
    });
  }
}

/** Finishes the renames of an interrupted run. Where a file was edited since, the edit wins and the rest is given up. */
export function finishWrites(lockPath: string): void {
  const journal = journalFor(lockPath);
  const text = readText(journal);
  if (text === undefined) return;
  const waiting = readJournal(journal, text).filter(([path]) => exists(draftPathFor(path)));
  const isUntouched = waiting.every(([path, id]) => idOf(path) === id);
  for (const [path] of isUntouched ? waiting : waiting.toReversed()) {
    if (isUntouched) fs.renameSync(draftPathFor(path), path);
    else removeFile(draftPathFor(path));
  }
  removeFile(journal);
}
