import { join } from 'node:path';
import { parentOf } from '../../model/paths.js';
import { Refusal } from '../../model/problem.js';
import { namesIn, readBytes, readText, removeFile, removeFolder, statOf, writeAtomically } from '../files.js';
import { withDrafts } from './drafts.js';

/** An undefined id deletes the ref. */
export type RefUpdates = readonly (readonly [ref: string, id: string | undefined])[];

const OWN = 'refs/repo-builder/';

/** Every ref's id by its full name. One pass, where asking for each tag would read packed-refs each time. */
export function readRefs(commonDir: string): Map<string, string> {
  const packed = (readText(join(commonDir, 'packed-refs')) ?? '').matchAll(/^([\da-f]{40}) (.+)/gm);
  const refs = new Map([...packed].map(([, id, name]) => [name, id]));
  const walk = (name: string): void => {
    const text = readText(join(commonDir, name));
    if (text === undefined) for (const inner of namesIn(join(commonDir, name))) walk(`${name}/${inner}`);
    else if (/^[\da-f]{40}\s*$/.test(text) && !/\.lock$|\/\./.test(name)) refs.set(name, text.trim());
  };
  walk('refs');
  return refs;
}

/** Pairs of a ref to set and one that stays, of which one is the other's folder, as `v1` is for `v1/start`. */
function clashesOf(refs: ReadonlyMap<string, string>, updates: RefUpdates): [wanted: string, other: string][] {
  const changed = new Map(updates);
  const after = new Set([...new Map([...refs, ...updates])].flatMap(([ref, id]) => (id === undefined ? [] : [ref])));
  const clashes: [string, string][] = [];
  for (const ref of after)
    for (let folder = parentOf(ref); folder !== ''; folder = parentOf(folder))
      if (after.has(folder) && (changed.has(ref) || changed.has(folder)))
        clashes.push(changed.has(ref) ? [ref, folder] : [folder, ref]);
  return clashes;
}

export function requireNoClash(refs: ReadonlyMap<string, string>, updates: RefUpdates): void {
  const [wanted, other] = clashesOf(refs, updates).find(([ref]) => !ref.startsWith(OWN)) ?? [];
  if (wanted) throw new Refusal(`git cannot have ${wanted} beside ${other}`, { hint: 'Rename or delete one of them.' });
}

function deleteRef(commonDir: string, ref: string, draft: string): void {
  // The packed id goes first, or an interruption would bring it back.
  const file = join(commonDir, 'packed-refs');
  const rows =
    readBytes(file)
      ?.toString('latin1')
      .split(/^(?!\^)/m) ?? [];
  const name = ` ${Buffer.from(ref).toString('latin1')}\n`;
  const kept = rows.filter((row) => !row.startsWith(name, 40));
  if (kept.length < rows.length) writeAtomically(file, Buffer.from(kept.join(''), 'latin1'), undefined, draft);
  removeFile(join(commonDir, ref));
}

/** Each write is a rename, in order. It takes none of git's lock files, which a kill would leave behind. */
export function writeRefs(commonDir: string, updates: RefUpdates): void {
  if (updates.length === 0) return;
  const refs = readRefs(commonDir);
  requireNoClash(refs, updates);
  // What is left is in the way only as the record of a branch that no longer exists.
  const stale = clashesOf(refs, updates).map(([, other]) => [other, undefined] as const);
  withDrafts(commonDir, (drafts) => {
    for (const [ref, id] of [...stale, ...updates]) {
      const [path, draft] = [join(commonDir, ref), join(drafts, 'ref')];
      if (id === undefined) deleteRef(commonDir, ref, draft);
      else {
        if (statOf(path)?.isDirectory()) removeFolder(path);
        writeAtomically(path, `${id}\n`, undefined, draft);
      }
    }
  });
}
