import { hash } from 'node:crypto';
import { type Zippable, zipSync } from 'fflate';
import { isSafePath } from '../model/files/paths.js';
import { encodeText, hasRawBytes } from '../model/files/raw-bytes.js';
import { Problem } from '../model/problem.js';
import { MODE, type Mode, type Tree } from '../model/tree.js';

/** With this as the maker's system, unzip tools read a Unix mode from the high half of an entry's attributes. */
const UNIX = 3;
const UNIX_MODES: Record<Mode, number> = {
  [MODE.file]: 0o100644,
  [MODE.executable]: 0o100755,
  [MODE.link]: 0o120777,
  [MODE.submodule]: 0o40755,
};

/** The two headers that hold an entry's name, by signature: where the name's length is, and where the name is. */
const HEADERS: Record<number, { lengthAt: number; nameAt: number; hasData: boolean } | undefined> = {
  0x04034b50: { lengthAt: 26, nameAt: 30, hasData: true },
  0x02014b50: { lengthAt: 28, nameAt: 46, hasData: false },
};
const DATA_SIZE_AT = 18;

/** fflate writes only UTF-8 names. Others go in as placeholders of the same length, which are replaced here. */
function restoreNames(zip: Buffer, names: ReadonlyMap<string, Buffer>): void {
  for (let at = 0, header; (header = HEADERS[zip.readUInt32LE(at)]);) {
    const start = at + header.nameAt;
    const end = start + zip.readUInt16LE(at + header.lengthAt);
    names.get(zip.toString('latin1', start, end))?.copy(zip, start);
    at = end + zip.readUInt16LE(at + header.lengthAt + 2) + (header.hasData ? zip.readUInt32LE(at + DATA_SIZE_AT) : 0);
  }
}

/** A zip file that holds the tree inside `folder`, or at its top if that is empty. The same tree gives the same bytes. */
export function zipOf(tree: Tree, folder: string): Buffer {
  // A file may be called __proto__.
  const entries: Zippable = Object.create(null);
  const rawNames = new Map<string, Buffer>();
  const add = (path: string, mode: Mode, bytes: Uint8Array = new Uint8Array()): void => {
    // A reader's unzip tool may take a backslash for a slash.
    if (!isSafePath(path) || path.split(/[/\\]/).includes('..'))
      throw new Problem(`a step holds the path ${JSON.stringify(path)}, which could reach outside its folder`, {
        hint: 'Rename the file, or leave it out with "exclude" in the config.',
      });
    let name = mode === MODE.submodule ? `${path}/` : path;
    if (hasRawBytes(name)) {
      const raw = encodeText(name);
      rawNames.set((name = rawNames.size.toString(36).padStart(raw.length, '/')), raw);
    }
    entries[name] = [bytes, { os: UNIX, attrs: UNIX_MODES[mode] * 0x10000, level: bytes.length > 0 ? 6 : 0 }];
  };
  // As in a fresh clone, a submodule is an empty folder.
  if (folder !== '') add(folder, MODE.submodule);
  for (const [path, { mode, blob }] of tree.leaves(folder && `${folder}/`))
    add(path, mode, mode === MODE.submodule ? undefined : blob.bytes);
  // Zip dates have no zone, and fflate writes local time.
  const zip = Buffer.from(zipSync(entries, { mtime: new Date(1980, 1, 1, 12) }));
  if (rawNames.size > 0) restoreNames(zip, rawNames);
  return zip;
}

function checksumOf(content: Buffer): string {
  return `repo-builder export ${hash('sha1', content)}`;
}

/** Adds a comment with the zip's own checksum. A zip with no comment ends with two bytes for its length. */
export function withChecksum(zip: Buffer): Buffer {
  const content = zip.subarray(0, -2);
  const comment = Buffer.from(checksumOf(content));
  return Buffer.concat([content, Buffer.of(comment.length, 0), comment]);
}

/** Whether `withChecksum` made these bytes, and nothing has changed them since. */
export function hasChecksum(zip: Buffer): boolean {
  const { length } = checksumOf(Buffer.alloc(0));
  return zip.subarray(-length).toString('latin1') === checksumOf(zip.subarray(0, -length - 2));
}
