import { Refusal } from '../../model/problem.js';
import { hasChecksum, withChecksum } from '../../text/zip.js';
import { readBytes, statOf, writeAtomically } from '../files.js';
import type { Written } from './write-folder.js';

/** Writes a new zip file, or replaces one that an export wrote and nobody has changed. `name` is it in messages. */
export function writeExportZip(path: string, name: string, zip: Buffer): Written {
  const stats = statOf(path);
  const old = stats?.isFile() ? readBytes(path) : undefined;
  if (stats && !(old && hasChecksum(old)))
    throw new Refusal('export did not write this, or it has changed since, so nothing was written', {
      place: { file: name },
      hint: 'Move or delete it, or name another file with --out.',
    });
  const bytes = withChecksum(zip);
  if (old?.equals(bytes)) return { written: 0, removed: 0 };
  writeAtomically(path, bytes);
  return { written: 1, removed: 0 };
}
