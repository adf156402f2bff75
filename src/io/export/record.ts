import { parseJson } from '../../text/json.js';
import { isSafePath } from '../../model/files/paths.js';
import { Refusal } from '../../model/problem.js';
import { readText, statOf, writeAtomically } from '../files.js';

/** Lists the files that an export wrote, which are all that the next one may replace or remove. */
export const EXPORT_RECORD = '.repo-builder-export';

/** Each path with its mode and blob id. While an export runs, a path may have its old version or its new one. */
export type ExportRecord = ReadonlyMap<string, readonly string[]>;

function isRow(row: unknown): row is string[] {
  return (
    Array.isArray(row) &&
    row.length > 1 &&
    row.every((cell, i) => typeof cell === 'string' && (i === 0 ? isSafePath(cell) : /^\d{6} \w+$/.test(cell)))
  );
}

/** `name` is the folder in messages. */
export function readRecord(folder: string, name: string): ExportRecord {
  const path = `${folder}/${EXPORT_RECORD}`;
  const stats = statOf(path);
  const rows = !stats ? [] : stats.isFile() ? parseJson(readText(path)!) : undefined;
  if (Array.isArray(rows) && rows.every(isRow)) return new Map(rows.map(([inner, ...versions]) => [inner, versions]));
  throw new Refusal('this list of exported files is damaged, so nothing was written', {
    place: { file: `${name}/${EXPORT_RECORD}` },
    hint: 'Name a new folder with --out, or delete this folder if it has nothing that you need.',
  });
}

export function writeRecord(folder: string, record: ExportRecord): void {
  const path = `${folder}/${EXPORT_RECORD}`;
  const rows = [...record].map(([inner, versions]) => JSON.stringify([inner, ...versions]));
  const text = `[\n${rows.join(',\n')}\n]\n`;
  if (readText(path) !== text) writeAtomically(path, text);
}
