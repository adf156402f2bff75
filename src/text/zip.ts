import { type Zippable, zipSync } from 'fflate';
import { MODE, type Tree } from '../model/tree.js';

/** With this as the maker's system, unzip tools read a Unix mode from the high half of an entry's attributes. */
const UNIX = 3;
const FOLDER_MODE = '40755';
const UNIX_MODES = { ...Object.fromEntries(Object.values(MODE).map((mode) => [mode, mode])), [MODE.link]: '120777' };

/** A zip file that holds the tree inside `folder`, or at its top if that is empty. The same tree gives the same bytes. */
export function zipOf(tree: Tree, folder: string): Buffer {
  // A file may be called __proto__.
  const entries: Zippable = Object.create(null);
  const add = (name: string, bytes: Uint8Array, mode: string): void => {
    entries[name] = [bytes, { os: UNIX, attrs: parseInt(mode, 8) * 0x10000, level: bytes.length > 0 ? 6 : 0 }];
  };
  const prefix = folder === '' ? '' : `${folder}/`;
  if (prefix) add(prefix, new Uint8Array(), FOLDER_MODE);
  for (const [path, { mode, blob }] of tree.leaves(prefix)) {
    // As in a fresh clone, a submodule is an empty folder.
    if (mode === MODE.submodule) add(`${path}/`, new Uint8Array(), FOLDER_MODE);
    else add(path, blob.bytes, (UNIX_MODES as Record<string, string>)[mode]);
  }
  // Zip dates have no zone, and fflate writes local time.
  return Buffer.from(zipSync(entries, { mtime: new Date(1980, 1, 1, 12) }));
}
