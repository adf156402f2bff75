import { join, resolve } from 'node:path';
import { inflateSync } from 'node:zlib';
import type { ObjectType } from '../../model/blob.js';
import { LIMITS } from '../../model/limits.js';
import { Problem } from '../../model/problem.js';
import { codeOf, exists, namesIn, readBytes, readText } from '../files.js';
import { type GitObject, Pack } from './pack.js';

function withAlternates(folder: string, depth = 0): string[] {
  const alternates = depth < 5 ? readText(join(folder, 'info', 'alternates'))?.match(/^[^#\r\n].*/gm) : [];
  return [folder, ...(alternates ?? []).flatMap((other) => withAlternates(resolve(folder, other), depth + 1))];
}

/** A repo's objects: loose, packed and borrowed. */
export class ObjectStore {
  private readonly folders: string[];
  private openPacks?: Pack[];
  private looseFolders?: Set<string>;

  constructor(commonDir: string) {
    this.folders = withAlternates(join(commonDir, 'objects'));
  }

  has(id: string): boolean {
    this.looseFolders ??= new Set(this.folders.flatMap(namesIn));
    return (
      this.packs.some((pack) => pack.offsetOf(id) !== undefined) ||
      (this.looseFolders.has(id.slice(0, 2)) && this.loosePaths(id).some(exists))
    );
  }

  find(id: string): GitObject | undefined {
    try {
      for (const pack of this.packs) {
        const offset = pack.offsetOf(id);
        if (offset !== undefined) return pack.readAt(offset);
      }
      const stored = this.loosePaths(id).reduce<Buffer | undefined>(
        (found, path) => found ?? readBytes(path),
        undefined,
      );
      const bytes = stored && inflateSync(stored, { maxOutputLength: LIMITS.readBytes + 32 });
      return (
        bytes && {
          type: bytes.toString('latin1', 0, bytes.indexOf(' ')) as ObjectType,
          bytes: bytes.subarray(bytes.indexOf(0) + 1),
        }
      );
    } catch (error) {
      if (error instanceof Problem) throw error;
      if (codeOf(error) === 'ERR_BUFFER_TOO_LARGE')
        throw new Problem(`git object ${id} is over the limit of ${LIMITS.readBytes >> 20} MiB`, {
          hint: `Leave its file out with "exclude"; git log --raw --find-object=${id} names it.`,
        });
      throw new Problem(`git object ${id} cannot be read: ${(error as Error).message}`, {
        hint: 'If git gc was running, try again. Otherwise run git fsck, or clone the repo again.',
      });
    }
  }

  idsFrom(prefix: string): string[] {
    const loose = this.folders.flatMap((folder) =>
      namesIn(join(folder, prefix.slice(0, 2))).map((name) => prefix.slice(0, 2) + name),
    );
    return [
      ...new Set([
        ...loose.filter((id) => id.startsWith(prefix)),
        ...this.packs.flatMap((pack) => pack.idsFrom(prefix)),
      ]),
    ];
  }

  private get packs(): Pack[] {
    return (this.openPacks ??= this.folders.flatMap((folder) =>
      namesIn(join(folder, 'pack')).flatMap((name) =>
        name.endsWith('.idx') && exists(join(folder, 'pack', name.replace(/idx$/, 'pack')))
          ? [new Pack(join(folder, 'pack', name.slice(0, -4)))]
          : [],
      ),
    ));
  }

  private loosePaths(id: string): string[] {
    return this.folders.map((folder) => `${folder}/${id.slice(0, 2)}/${id.slice(2)}`);
  }
}
