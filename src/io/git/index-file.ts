import { createHash } from 'node:crypto';
import type { Stats } from 'node:fs';
import { join } from 'node:path';
import { Blob } from '../../model/blob.js';
import { MissingObject, Problem } from '../../model/problem.js';
import { decodeBytes, encodeText } from '../../model/raw-bytes.js';
import { type Leaf, type Mode, MODE } from '../../model/tree.js';
import { readBytes, writeAtomically } from '../files.js';

// Git's index, versions 2 to 4. isomorphic-git reads only version 2.

/** An entry's fixed part, as git stores it: times, mode, size, id and flags. */
export type IndexEntry = Buffer;

const [MTIME_AT, MODE_AT, SIZE_AT, ID_AT, FLAGS_AT, FIXED] = [8, 24, 36, 40, 60, 62];
const [EXTENDED, STAGE] = [0x4000, 0x3000];

export function matchesLeaf(entry: IndexEntry | undefined, leaf: Leaf | undefined): boolean {
  if (!entry || !leaf) return !entry && !leaf;
  return (
    entry.toString('hex', ID_AT, FLAGS_AT) === leaf.blob.id && entry.readUInt32BE(MODE_AT) === parseInt(leaf.mode, 8)
  );
}

/** Whether git would take the file as unchanged without reading it. */
export function matchesStats(entry: IndexEntry, stats: Stats): boolean {
  return (
    entry.readUInt32BE(SIZE_AT) === stats.size >>> 0 &&
    Math.abs(entry.readUInt32BE(MTIME_AT) * 1000 + entry.readUInt32BE(MTIME_AT + 4) / 1e6 - stats.mtimeMs) < 0.01
  );
}

/** Its content is known by id alone: the repo has it. */
export function leafOf(entry: IndexEntry): Leaf {
  const id = entry.toString('hex', ID_AT, FLAGS_AT);
  const mode = entry.readUInt32BE(MODE_AT).toString(8) as Mode;
  const blob = Blob.lazy(id, () => {
    throw new MissingObject(id);
  });
  return { mode: Object.values(MODE).includes(mode) ? mode : MODE.file, blob };
}

/**
 * Git compares times in seconds, and distrusts an entry that is as new as the index. A newer index
 * would hide an edit made within that second, so the entry's size is cleared, as git does it.
 */
export function markIfRacy(entry: IndexEntry, indexMs: number, statsNow: () => Stats | undefined): void {
  const stats = entry.readUInt32BE(MTIME_AT) >= Math.floor(indexMs / 1000) ? statsNow() : undefined;
  if (stats && !matchesStats(entry, stats)) entry.writeUInt32BE(0, SIZE_AT);
}

export function entryFor({ mode, blob }: Leaf, stats: Stats | undefined): IndexEntry {
  const time = (ms = 0): number[] => [Math.floor(ms / 1000), Math.floor((ms % 1000) * 1e6)];
  const fields = [
    ...time(stats?.ctimeMs),
    ...time(stats?.mtimeMs),
    stats?.dev,
    stats?.ino,
    parseInt(mode, 8),
    stats?.uid,
    stats?.gid,
    stats?.size,
  ];
  const entry = Buffer.alloc(FIXED);
  fields.forEach((value = 0, i) => entry.writeUInt32BE(value >>> 0, i * 4));
  entry.write(blob.id, ID_AT, 'hex');
  return entry;
}

export function readIndex(gitDir: string): Map<string, IndexEntry> {
  const entries = new Map<string, IndexEntry>();
  const file = join(gitDir, 'index');
  const bytes = readBytes(file);
  if (!bytes) return entries;
  const refuse = (what: string, hint: string): Problem =>
    new Problem(`the repo's index ${what}`, { place: { file }, hint });
  if (bytes.length < 32 || bytes.toString('latin1', 0, 4) !== 'DIRC')
    throw refuse('is damaged', 'Delete it, and run git reset in the repo.');
  const isCompressed = bytes.readUInt32BE(4) === 4;
  let [at, name]: [number, Buffer] = [12, Buffer.alloc(0)];
  for (let count = bytes.readUInt32BE(8); count > 0; count--) {
    if (at + FIXED > bytes.length) throw refuse('is damaged', 'Delete it, and run git reset in the repo.');
    const [start, flags] = [at, bytes.readUInt16BE(at + FLAGS_AT)];
    if (flags & STAGE) throw refuse('holds unmerged files', 'Resolve them with git first.');
    const entry = bytes.subarray(at, (at += FIXED + (flags & EXTENDED ? 2 : 0)));
    let dropped = isCompressed ? bytes[at++] & 0x7f : name.length;
    while (isCompressed && bytes[at - 1] & 0x80) dropped = (dropped + 1) * 128 + (bytes[at++] & 0x7f);
    const end = bytes.indexOf(0, at);
    name = Buffer.concat([name.subarray(0, name.length - dropped), bytes.subarray(at, end)]);
    at = isCompressed ? end + 1 : start + ((end - start + 8) & ~7);
    entries.set(decodeBytes(name), entry);
  }
  for (; at + 8 <= bytes.length - 20; at += 8 + bytes.readUInt32BE(at + 4)) {
    if (/^[a-z]/.test(bytes.toString('latin1', at, at + 1)))
      throw refuse(
        'is split or sparse, which is not supported',
        'Run git update-index --no-split-index, or git sparse-checkout disable.',
      );
  }
  return entries;
}

export function writeIndex(gitDir: string, entries: ReadonlyMap<string, IndexEntry>, draft: string): void {
  const rows = [...entries]
    .map(([path, entry]) => ({ name: encodeText(path), entry }))
    .sort((a, b) => a.name.compare(b.name));
  const head = Buffer.from('DIRC\0\0\0\x02\0\0\0\0');
  if (rows.some(({ entry }) => entry.length > FIXED)) head[7] = 3;
  head.writeUInt32BE(rows.length, 8);
  const body = rows.map(({ name, entry }) => {
    const row = Buffer.concat([entry, name], (entry.length + name.length + 8) & ~7);
    row.writeUInt16BE((entry.readUInt16BE(FLAGS_AT) & 0xf000) | Math.min(name.length, 0xfff), FLAGS_AT);
    return row;
  });
  const bytes = Buffer.concat([head, ...body]);
  writeAtomically(
    join(gitDir, 'index'),
    Buffer.concat([bytes, createHash('sha1').update(bytes).digest()]),
    undefined,
    draft,
  );
}
