import { type Blob, objectId, type ObjectType } from '../../../model/blob.js';
import { parentOf } from '../../../model/files/paths.js';
import { encodeText } from '../../../model/files/raw-bytes.js';
import { LIMITS } from '../../../model/limits.js';
import { isTree, MODE } from '../../../model/tree.js';
import { type GitObject, type NewCommit, tooLarge } from '../backend.js';
import { ask } from './thread.js';

/** How many objects go to the library's thread at once. */
const BATCH = 64;

export function readObject(commonDir: string, id: string): GitObject | undefined {
  const found = ask('read', commonDir, id);
  if (!found) return undefined;
  const { buffer, byteOffset, length } = found.bytes;
  if (length > LIMITS.readBytes) throw tooLarge();
  return { type: found.type, bytes: Buffer.from(buffer, byteOffset, length) };
}

export function writeCommits(
  commonDir: string,
  commits: readonly NewCommit[],
  storedId: (blob: Blob) => string | undefined,
): string[] {
  const [ids, seen, batch] = [[] as string[], new Set<string>(), [] as GitObject[]];
  const add = (type: ObjectType, id: string, bytes: () => Buffer): void => {
    if (seen.has(id)) return;
    seen.add(id);
    if (batch.push({ type, bytes: bytes() }) === BATCH) ask('write', commonDir, batch.splice(0));
  };
  for (const { parents, tree, changes, author, committer, message } of commits) {
    const folders = new Set(['']);
    for (const { path, after } of changes) {
      if (after && after.mode !== MODE.submodule && storedId(after.blob) === undefined)
        add('blob', after.blob.id, () => after.blob.bytes);
      for (let folder = parentOf(path); !folders.has(folder); folder = parentOf(folder)) folders.add(folder);
    }
    for (const node of [...folders].map((folder) => tree.get(folder)))
      if (isTree(node)) add('tree', node.id, () => node.serialize());
    const parentRows = parents.map((parent) => `parent ${typeof parent === 'number' ? ids[parent] : parent}\n`);
    const bytes = encodeText(
      `tree ${tree.id}\n${parentRows.join('')}author ${author}\ncommitter ${committer}\n\n${message}${message && '\n'}`,
    );
    ids.push(objectId('commit', bytes));
    add('commit', ids.at(-1)!, () => bytes);
  }
  ask('write', commonDir, batch);
  return ids;
}
