import fs from 'node:fs';
import { basename, dirname, join, relative, resolve } from 'node:path';
import { objectId } from '../model/blob.js';
import { Problem, Refusal } from '../model/problem.js';
import { tidy } from './cleanup.js';
import {
  draftPathFor,
  exists,
  failureAt,
  flushNames,
  readBytes,
  readText,
  realPath,
  removeFile,
  writeDraft,
} from './files.js';

// Several files are written as one. A journal lists them. While it is itself a draft, the next run
// removes their drafts; once it has its own name, the next run puts them in place.

export interface Write {
  readonly path: string;
  /** Undefined removes the file. */
  readonly bytes: Buffer | undefined;
  /** For a new file. */
  readonly mode?: number;
}

/** A file as it was read; undefined where there was none. */
export type Seen = ReadonlyMap<string, Buffer | undefined>;

/** A file, with the id of the content that its draft replaces. */
type Row = readonly [path: string, id: string];
const NO_FILE = 'none';

function journalFor(lockPath: string): string {
  return join(realPath(dirname(lockPath)), `.${basename(lockPath)}.journal`);
}

function idOf(path: string): string {
  const bytes = readBytes(path);
  return bytes ? objectId('blob', bytes) : NO_FILE;
}

function readJournal(journal: string): Row[] | undefined {
  try {
    const rows = JSON.parse(readText(journal) ?? '') as Row[];
    return rows.map(([path, id]) => [resolve(dirname(journal), path), id]);
  } catch (error) {
    if (error instanceof SyntaxError || error instanceof TypeError) return undefined;
    throw error;
  }
}

function isWaiting([path]: Row): boolean {
  return exists(draftPathFor(path));
}

function hasReplacedAny(rows: readonly Row[]): boolean {
  return rows.some((row) => row[1] !== NO_FILE && !isWaiting(row));
}

function abandon(journal: string): void {
  const draft = draftPathFor(journal);
  const list = [journal, draft].find(exists);
  if (list === undefined) return;
  // A list that is cut short was being written, so no other draft is there yet.
  const rows = readJournal(list) ?? [];
  // On a full disk even a rename can fail.
  if (list === journal) tidy(() => fs.renameSync(journal, draft));
  removeFile(journal);
  for (const [path] of rows) removeFile(draftPathFor(path));
  removeFile(draft);
}

function putInPlace(rows: readonly Row[], journal: string): void {
  for (const [path] of rows) {
    try {
      fs.renameSync(draftPathFor(path), path);
    } catch (error) {
      throw failureAt(error, path);
    }
  }
  flushNames(rows.map(([path]) => path));
  removeFile(journal);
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

/** Writes all of the files or none, unless one that was `seen` has changed since. The lock comes last. */
export function writeTogether(all: readonly Write[], lockPath: string, seen: Seen): void {
  const replacements = all.filter(({ bytes }) => bytes);
  replaceTogether(replacements, lockPath, seen);
  for (const { path, bytes } of all) if (!bytes) removeFile(path);
}

function replaceTogether(writes: readonly Write[], lockPath: string, seen: Seen): void {
  if (writes.length === 0) return requireUnchanged(seen);
  const journal = journalFor(lockPath);
  const rows = writes.map(({ path }): Row => [realPath(path), idOf(path)]);
  let placing: readonly Row[] = [];
  try {
    writeDraft(journal, JSON.stringify(rows.map(([path, id]) => [relative(dirname(journal), path), id])));
    writes.forEach(({ bytes, mode }, i) => writeDraft(rows[i][0], bytes!, mode));
    // A draft that the journal lists and the disk lacks would count as put in place.
    if (rows.length > 1) flushNames(rows.map(([path]) => path));
    requireUnchanged(seen);
    // One rename needs no promise that others will follow.
    if (rows.length > 1) {
      fs.renameSync(draftPathFor(journal), journal);
      flushNames([journal]);
    }
    putInPlace((placing = rows), rows.length > 1 ? journal : draftPathFor(journal));
  } catch (error) {
    // Once old content is gone, the only way is forward.
    if (hasReplacedAny(placing)) return finishWrites(lockPath);
    const added = placing.filter((row) => !isWaiting(row));
    tidy(() => {
      abandon(journal);
      for (const [path] of added.toReversed()) removeFile(path);
    });
    throw (error as NodeJS.ErrnoException).path === journal ? failureAt(error, lockPath) : error;
  }
}

export function hasUnfinishedWrites(lockPath: string): boolean {
  return exists(journalFor(lockPath));
}

/** Finishes or clears away what an interrupted run began. An edit made since then is never overwritten. */
export function finishWrites(lockPath: string): void {
  const journal = journalFor(lockPath);
  if (!exists(journal)) return abandon(journal);
  const rows = readJournal(journal);
  if (!rows)
    throw new Problem('this journal of an interrupted sync is damaged', {
      place: { file: journal },
      hint: 'Delete it, and run repo-builder sync.',
    });
  const waiting = rows.filter(isWaiting);
  const edited = waiting.find(([path, id]) => idOf(path) !== id)?.[0];
  if (edited === undefined) return putInPlace(waiting, journal);
  if (edited === realPath(lockPath) || !hasReplacedAny(rows)) return abandon(journal);
  // The draft may hold prose that has already left another chapter.
  throw new Refusal('this file was edited after an interrupted sync had written others, but not yet this one', {
    place: { file: edited },
    hint: `Its synced text is in ${draftPathFor(edited)}. Make your edit there too, move that file over this one, and run the command again.`,
  });
}
