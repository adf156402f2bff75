import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { Refusal, someOf } from '../../model/problem.js';
import { namesIn, readBytes, readText, realPath, removeFile, statOf, writeAtomically } from '../files.js';

/** Lists the files that an export wrote, which are all that the next one may replace or remove. */
const MANIFEST = '.repo-builder-preview';
const OWN_NAME = /^(data\/)?\w[\w-]*\.(html|css|js|svg)$/;

function requireRoom(folder: string, name: string, own: ReadonlySet<string> | undefined, paths: string[]): void {
  const refuse = (message: string): never => {
    throw new Refusal(message, { place: { file: name }, hint: 'Name a new or empty folder with --out.' });
  };
  if (statOf(folder)?.isDirectory() === false) refuse('this is a file, not a folder');
  const strangers = own
    ? [
        ...paths.filter((path) => !own.has(path) && statOf(join(folder, path))),
        ...(statOf(join(folder, 'data'))?.isDirectory() === false ? ['data'] : []),
      ]
    : namesIn(folder).filter((inner) => inner !== '.DS_Store');
  if (strangers.length > 0) refuse(`this folder holds files that the preview did not write: ${someOf(strangers)}`);
}

/** Writes a static site into a new or empty folder, or over an earlier export. `name` is the folder in messages. */
export function writeSite(path: string, name: string, files: ReadonlyMap<string, Buffer | string>): void {
  const folder = realPath(path);
  const manifest = join(folder, MANIFEST);
  const listed = statOf(manifest)?.isFile() ? readText(manifest)!.split(/\r?\n/) : undefined;
  const own = listed && new Set(listed.filter((inner) => OWN_NAME.test(inner)));
  requireRoom(folder, name, own, [...files.keys()]);
  const record = (paths: Iterable<string>): void => writeAtomically(manifest, `${[...paths].sort().join('\n')}\n`);

  // Listed first, so that the next export knows what a killed one left.
  record(new Set([...(own ?? []), ...files.keys()]));
  for (const [inner, content] of files) {
    const target = join(folder, inner);
    if (readBytes(target)?.equals(Buffer.from(content))) continue;
    fs.mkdirSync(dirname(target), { recursive: true });
    removeFile(target);
    fs.writeFileSync(target, content, { flag: 'wx' });
  }
  for (const inner of own ?? []) if (!files.has(inner)) removeFile(join(folder, inner));
  record(files.keys());
}
