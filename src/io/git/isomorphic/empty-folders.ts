import fs from 'node:fs';
import { join } from 'node:path';
import { parentOf } from '../../../model/files/paths.js';
import { tidy } from '../../cleanup.js';
import { namesIn, statOf } from '../../files.js';

/** Removes the folders above a path as far as they are empty. `kept` is how many of its first names stay. */
export function removeEmptyAbove(top: string, path: string, kept = 0): void {
  tidy(() => {
    for (let folder = parentOf(path); folder !== '' && folder.split('/').length > kept; folder = parentOf(folder))
      fs.rmdirSync(join(top, folder));
  });
}

/** Makes room for a file where a folder holds nothing but folders. It fails where one holds more. */
export function removeEmptyAt(path: string): void {
  if (!statOf(path)?.isDirectory()) return;
  for (const name of namesIn(path)) removeEmptyAt(join(path, name));
  fs.rmdirSync(path);
}
