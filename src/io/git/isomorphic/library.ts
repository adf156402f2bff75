// Every call into isomorphic-git. Only the worker thread loads this file.
import git from 'isomorphic-git';
import { GitConfigManager, GitIndexManager, GitRefManager } from 'isomorphic-git/managers';
import { FileSystem } from 'isomorphic-git/models';
import type { Stats } from 'node:fs';
import type { ObjectType } from '../../../model/blob.js';
import { errorCodeOf } from '../../files.js';
import type { Ref } from '../backend.js';
import { LIBRARY_FS as fs } from './library-fs.js';

export interface RawObject {
  readonly type: ObjectType;
  readonly bytes: Uint8Array;
}

export interface IndexRow {
  readonly path: string;
  readonly mode: number;
  readonly oid: string;
  readonly flags: { readonly stage: number; readonly skipWorktree?: boolean };
}

export interface IndexChanges {
  readonly removed: readonly string[];
  readonly added: readonly { filepath: string; oid: string; stats: Partial<Stats> }[];
  /** Files with edits that git must not miss because of their times. */
  readonly modified: readonly string[];
}

/** The managers' declarations ask for a plain `fs`, but they call the methods of this wrapper. */
const managed = new FileSystem(fs) as never;

/** Holds the packs that have been read. */
let cache = {};

async function ifFound<T>(answer: Promise<T>): Promise<T | undefined> {
  try {
    return await answer;
  } catch (error) {
    if (errorCodeOf(error) === 'NotFoundError') return undefined;
    throw error;
  }
}

export const LIBRARY = {
  async forgetPacks(): Promise<void> {
    cache = {};
  },

  async init(dir: string, defaultBranch: string): Promise<void> {
    await git.init({ fs, dir, defaultBranch });
  },

  async setConfig(gitdir: string, path: string, value: boolean | undefined): Promise<void> {
    await git.setConfig({ fs, gitdir, path, value });
  },

  /** The settings of a config file in their order, with section and name in lower case. */
  async parseConfig(text: string): Promise<[key: string, value: string][]> {
    const config = await GitConfigManager.get({ fs: { read: async () => text } as never, gitdir: '' });
    const rows: { name: string | null; path: string; value: string | null }[] = config.parsedConfig;
    return rows.filter(({ name }) => name).map(({ path, value }) => [path, value ?? 'true']);
  },

  /** Every ref, or those of some full names that exist. */
  async refs(gitdir: string, only?: readonly string[]): Promise<Map<string, Ref>> {
    const names = only ?? (await git.listRefs({ fs, gitdir, filepath: 'refs' })).map((name) => `refs/${name}`);
    const packed: Map<string, string> = await GitRefManager.packedRefs({ fs: managed, gitdir });
    const refs = new Map<string, Ref>();
    // The library lists locks and peeled tags too.
    for (const ref of names.filter((name) => !/(\.lock|\^\{\})$|\/\./.test(name))) {
      const isLoose = (await fs.promises.stat(`${gitdir}/${ref}`).catch(() => undefined))?.isFile();
      const value = isLoose ? await ifFound(git.resolveRef({ fs, gitdir, ref, depth: 2 })) : packed.get(ref);
      const target = value?.startsWith('refs/') ? value : undefined;
      const id = target ? await ifFound(git.resolveRef({ fs, gitdir, ref })) : value;
      if (id && /^[\da-f]{40}$/.test(id)) refs.set(ref, { id, target });
    }
    return refs;
  },

  /** The object that a ref's name or the start of an id means. */
  async lookUp(gitdir: string, name: string): Promise<string | undefined> {
    const id = await ifFound(git.resolveRef({ fs, gitdir, ref: name }));
    if (id !== undefined || !/^[\da-f]{4,40}$/i.test(name)) return id;
    return git.expandOid({ fs, gitdir, cache, oid: name.toLowerCase() }).catch(() => undefined);
  },

  async setRef(gitdir: string, ref: string, value: string | undefined): Promise<void> {
    await (value ? git.writeRef({ fs, gitdir, ref, value, force: true }) : git.deleteRef({ fs, gitdir, ref }));
  },

  async read(gitdir: string, oid: string): Promise<RawObject | undefined> {
    const found = await ifFound(git.readObject({ fs, gitdir, cache, oid, format: 'content' }));
    return found && { type: found.type as ObjectType, bytes: found.object as Uint8Array };
  },

  write(gitdir: string, objects: readonly RawObject[]): Promise<string[]> {
    const written = objects.map(({ type, bytes }) =>
      git.writeObject({ fs, gitdir, type, object: bytes, format: 'content' }),
    );
    // Nothing may still be writing when a failure is reported.
    return Promise.allSettled(written).then(() => Promise.all(written));
  },

  readIndex(gitdir: string): Promise<IndexRow[]> {
    return GitIndexManager.acquire({ fs: managed, gitdir, cache: {} }, (index) =>
      index.entriesFlat.map(({ path, mode, oid, flags }: IndexRow) => ({ path, mode, oid, flags })),
    );
  },

  changeIndex(gitdir: string, { removed, added, modified }: IndexChanges): Promise<void> {
    return GitIndexManager.acquire({ fs: managed, gitdir, cache: {} }, (index) => {
      // A size of zero makes git compare the content, as it does itself for a file as young as the index.
      for (const path of modified) index.entriesMap.get(path).size = 0;
      for (const filepath of removed) index.delete({ filepath });
      for (const entry of added) index.insert(entry);
    });
  },
};
