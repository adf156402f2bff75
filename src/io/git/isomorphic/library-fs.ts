import fs from 'node:fs';
import { dirname } from 'node:path';
import { tidy } from '../../cleanup.js';
import { failureAt, removeFile, writeAtomically } from '../../files.js';

/** As in git, an object is read-only and is not flushed, and `git gc` removes a draft of this name. */
function writeObject(path: string, bytes: Uint8Array | string): void {
  const draft = `${dirname(path)}/tmp_obj_${process.pid}`;
  try {
    fs.mkdirSync(dirname(path), { recursive: true });
    removeFile(draft);
    fs.writeFileSync(draft, bytes, { mode: 0o444 });
    fs.renameSync(draft, path);
  } catch (error) {
    tidy(() => removeFile(draft));
    throw failureAt(error, path);
  }
}

/** The library writes in place, so a kill or a full disk would leave half a file. */
function writeFile(path: string, bytes: Uint8Array | string): void {
  if (/\/objects\/[\da-f]{2}\/[\da-f]{38}$/.test(path)) writeObject(path, bytes);
  // Git takes no name that ends in .lock for a ref.
  else writeAtomically(path, bytes, undefined, `${path}.repo-builder-new.lock`);
}

function promised<A extends unknown[], R>(call: (...args: A) => R): (...args: A) => Promise<R> {
  return async (...args) => call(...args);
}

/** The file system that isomorphic-git is given. Its thread has nothing else to do, so the calls block. */
export const LIBRARY_FS = {
  promises: {
    writeFile: promised(writeFile),
    readFile: promised(fs.readFileSync),
    mkdir: promised(fs.mkdirSync),
    rmdir: promised(fs.rmdirSync),
    unlink: promised(fs.unlinkSync),
    stat: promised(fs.statSync),
    lstat: promised(fs.lstatSync),
    readdir: promised(fs.readdirSync),
    readlink: promised(fs.readlinkSync),
    symlink: promised(fs.symlinkSync),
  },
};
