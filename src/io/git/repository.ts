import { join } from 'node:path';
import { Blob, objectId, type ObjectType } from '../../model/blob.js';
import { ContentCache } from '../../model/content-cache.js';
import { decodeBytes } from '../../model/files/raw-bytes.js';
import { LIMITS } from '../../model/limits.js';
import { MissingObject, Problem } from '../../model/problem.js';
import { type Tag, withoutFinalNewlines } from '../../model/step.js';
import { byName, type Entry, fileModeOf, isTree, type Leaf, type Mode, MODE, Tree } from '../../model/tree.js';
import { readText } from '../files.js';
import { requireSafeName } from '../folder.js';
import type { GitBackend } from './backend.js';
import { backendKind } from './backends.js';
import { branchCheckedOutIn, locate, type Location } from './location.js';
import { ObjectStore } from './objects.js';
import { tooDeep, TreeSizes } from './tree-size.js';

export interface Commit {
  readonly id: string;
  readonly tree: Tree;
  readonly parent?: string;
  /** Of a merge. */
  readonly otherParents?: readonly string[];
  readonly author: string;
  readonly message: string;
  readonly isSigned?: boolean;
}

/** A commit may name its encoding. As in git, one that is unknown leaves the bytes as they are. */
function decoded(bytes: Buffer): string {
  const text = decodeBytes(bytes);
  const encoding = /^encoding (.*)/m.exec(text.slice(0, text.indexOf('\n\n')))?.[1];
  if (encoding === undefined || /^utf-?8$/i.test(encoding)) return text;
  if (/^(iso-?8859-1|latin-?1)$/i.test(encoding)) return bytes.toString('latin1');
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    return text;
  }
}

function splitObject(bytes: Buffer): { head: string; field: (name: string) => string | undefined; message: string } {
  const text = decoded(bytes);
  const end = text.indexOf('\n\n');
  const head = `\n${end < 0 ? text : text.slice(0, end)}\n`;
  const field = (name: string): string | undefined => {
    const start = head.indexOf(`\n${name} `);
    return start < 0 ? undefined : head.slice(start + name.length + 2, head.indexOf('\n', start + 1));
  };
  return { head, field, message: withoutFinalNewlines(end < 0 ? '' : text.slice(end + 2)) };
}

/** The bytes of the entry that starts at a place in a tree object. */
function rowAt(id: string, raw: string, at: number): string {
  const nameEnd = raw.indexOf('\0', at);
  const end = nameEnd + 1 + id.length / 2;
  if (nameEnd < 0 || end > raw.length)
    throw new Problem(`git tree ${id} is damaged`, { hint: 'Run git fsck, or clone the repo again.' });
  return raw.slice(at, end);
}

const SIGNATURE = /^-----BEGIN \w+ SIGNATURE-----$/m;

/** The length of a SHA-1 id. The model names all content by SHA-1, whichever hash the repo uses. */
const SHA1_LENGTH = 40;

/** A repo as it was when it was opened. */
export class Repository {
  readonly backend: GitBackend;
  readonly objects: ObjectStore;
  readonly refs: ReadonlyMap<string, string>;
  private readonly trees = new Map<string, Tree>([[Tree.EMPTY.id, Tree.EMPTY]]);
  /** By their bytes in a tree object: most are shared by many trees. */
  private readonly entries = new Map<string, Entry>();
  /** The tree that was read last at each depth, in the order of its object. */
  private readonly lastRead: ({ rows: string[]; entries: Entry[] } | undefined)[] = [];
  /** Where each folder was first met. */
  private readonly paths = new Map<Tree, string>();
  private readonly sizes = new TreeSizes();
  private readonly symbolicRefs = new Map<string, string>();
  /** The repo's id for each blob that has been met in a tree: by the blob, and by its id where that is known. */
  private readonly storedIds = new Map<Blob | string, string>();
  private blobsBySha1?: Map<string, Buffer>;

  private constructor(readonly location: Location) {
    this.backend = backendKind().open(location);
    this.objects = new ObjectStore(this.backend);
    const refs = [...this.backend.refs()];
    this.refs = new Map(refs.map(([ref, { id }]) => [ref, id]));
    for (const [ref, { target }] of refs) if (target) this.symbolicRefs.set(ref, target);
  }

  /** Objects never change, so all that has been read serves for as long as the refs stay. */
  static open(folder: string, cache = new ContentCache()): Repository | undefined {
    const location = locate(folder);
    if (!location) return undefined;
    const opened = new Repository(location);
    const state = JSON.stringify([location, [...opened.refs], [...opened.symbolicRefs], opened.shallowEnds]);
    const repository = cache.get('repository', [state], () => opened);
    repository.objects.refresh();
    return repository;
  }

  /** The commit that HEAD names directly, where no branch is checked out. */
  get detachedHead(): string | undefined {
    return branchCheckedOutIn(this.location) === undefined ? this.backend.resolve('HEAD') : undefined;
  }

  /** The named branch, or else the one that is checked out. Where that is an alias, the branch that it stands for. */
  branchFor(name = branchCheckedOutIn(this.location)): string | undefined {
    return this.symbolicRefs.get(`refs/heads/${name}`)?.replace('refs/heads/', '') ?? name;
  }

  /** The commits at which a shallow clone is cut off. */
  get shallowEnds(): string[] {
    return readText(join(this.location.commonDir, 'shallow'))?.match(/\w+/g) ?? [];
  }

  read(id: string, type: ObjectType): Buffer {
    const object = this.objects.find(id, type);
    if (object?.type !== type) throw new MissingObject(id);
    return object.bytes;
  }

  commit(id: string): Commit {
    const { head, field, message } = splitObject(this.read(id, 'commit'));
    const tree = this.tree(field('tree') ?? '', 0);
    this.sizes.addRoot(id, tree);
    return {
      id,
      tree,
      parent: field('parent'),
      otherParents: head.match(/(?<=\nparent )\w+/g)?.slice(1),
      author: field('author') ?? '',
      message,
      isSigned: head.includes('\ngpgsig'),
    };
  }

  /** Reads a commit and its first parents in one batch. */
  readAhead(tip: string): void {
    this.objects.load(this.backend.firstParents(tip, 2 * LIMITS.steps + 1));
  }

  /** The content that has this id in the model, if the repo has it. */
  findBlob(id: string): Buffer | undefined {
    const [anyId] = this.refs.values();
    if ((anyId ?? id).length === SHA1_LENGTH) return this.objects.find(id, 'blob')?.bytes;
    if (!this.blobsBySha1) {
      const ids = this.backend.objectsBelow([...this.refs.values()], 'blob');
      this.objects.load(ids);
      const blobs = [...ids, ...this.storedIds.values()].flatMap((stored) => this.objects.find(stored)?.bytes ?? []);
      this.blobsBySha1 = new Map(blobs.map((bytes) => [objectId('blob', bytes), bytes]));
    }
    return this.blobsBySha1.get(id);
  }

  /** The blob's id in the repo, where it is known to be there. */
  storedId(blob: Blob): string | undefined {
    return this.storedIds.get(blob) ?? this.storedIds.get(blob.id);
  }

  leafOf({ mode, id }: { mode: Mode; id: string }): Leaf {
    const isModelId = id.length === SHA1_LENGTH || mode === MODE.submodule;
    const blob = Blob.lazy(isModelId ? id : undefined, () => this.read(id, 'blob'));
    this.storedIds.set(isModelId ? id : blob, id);
    return { mode, blob };
  }

  /** Each tag, with the object that it finally names. */
  tags(): { tag: Tag; target: string }[] {
    const refs = [...this.refs].filter(([ref]) => ref.startsWith('refs/tags/'));
    this.objects.load(refs.map(([, id]) => id));
    return refs.map(([ref, id]) => {
      const { target, message } = this.peel(id);
      const name = ref.slice('refs/tags/'.length);
      return { tag: message === undefined ? { name } : { name, message }, target };
    });
  }

  isSignedTag(name: string): boolean {
    const object = this.objects.find(this.refs.get(`refs/tags/${name}`) ?? '');
    return object?.type === 'tag' && SIGNATURE.test(object.bytes.toString());
  }

  /** The commit that a name, an id or a form such as `HEAD~3` means. */
  resolve(revision: string): string | undefined {
    const id = this.backend.resolve(revision);
    return id && this.objects.find(id)?.type === 'commit' ? id : undefined;
  }

  /** The object that a tag finally names, with the tag's message. */
  peel(id: string, depth = 0): { target: string; message?: string } {
    const object = this.objects.find(id);
    if (object?.type !== 'tag' || depth > LIMITS.nesting) return { target: id };
    const { field, message } = splitObject(object.bytes);
    return {
      target: this.peel(field('object') ?? id, depth + 1).target,
      message: withoutFinalNewlines(message.split(SIGNATURE)[0]),
    };
  }

  private tree(id: string, depth: number): Tree {
    if (depth > LIMITS.pathDepth) throw tooDeep();
    if (!this.trees.has(id))
      this.trees.set(id, new Tree(() => this.entriesOf(id, depth), id.length === SHA1_LENGTH ? id : undefined));
    return this.trees.get(id)!;
  }

  private entriesOf(id: string, depth: number): Entry[] {
    const bytes = this.read(id, 'tree');
    const raw = bytes.toString('latin1');
    const [entries, rows]: [Entry[], string[]] = [[], []];
    const last = this.lastRead[depth];
    for (let at = 0; at < raw.length; at += rows.at(-1)!.length) {
      // A folder mostly has the same entry here as the one read before it, which spares a search.
      const isAsBefore = last?.rows[rows.length] !== undefined && raw.startsWith(last.rows[rows.length], at);
      const row = isAsBefore ? last.rows[rows.length] : rowAt(id, raw, at);
      let entry = isAsBefore ? last.entries[rows.length] : this.entries.get(row);
      if (!entry) this.entries.set(row, (entry = this.entryOf(bytes.subarray(at, at + row.length), depth)));
      entries.push(entry);
      rows.push(row);
    }
    this.lastRead[depth] = { rows, entries: [...entries] };
    const isInOrder = entries.every((entry, i) => i === 0 || entries[i - 1].name < entry.name);
    const twice = isInOrder ? undefined : entries.sort(byName).find((entry, i) => entry.name === entries[i - 1]?.name);
    if (twice)
      throw new Problem(`git tree ${id} holds ${JSON.stringify(twice.name)} twice`, {
        hint: 'Check where the history came from; `git fsck` reports such trees.',
      });
    this.notePaths(this.paths.get(this.trees.get(id)!) ?? '', entries);
    return entries;
  }

  private notePaths(folder: string, entries: readonly Entry[]): void {
    for (const { name, node } of entries) {
      if (!isTree(node)) continue;
      const [path, known] = [`${folder}/${name}`, this.paths.get(node)];
      if (known === undefined) this.paths.set(node, path);
      else if (known !== path) this.sizes.noteSharedFolder();
    }
    this.sizes.requireWithinLimits();
  }

  private entryOf(row: Buffer, depth: number): Entry {
    const [space, nameEnd] = [row.indexOf(' '), row.indexOf(0)];
    const [mode, name, id] = [
      parseInt(row.toString('latin1', 0, space), 8),
      decodeBytes(row.subarray(space + 1, nameEnd)),
      row.toString('hex', nameEnd + 1),
    ];
    requireSafeName(name);
    if (mode >> 12 === 0o04) return { name, node: this.tree(id, depth + 1) };
    const kind = mode >> 12 === 0o12 ? MODE.link : mode >> 12 === 0o16 ? MODE.submodule : fileModeOf(mode);
    return { name, node: this.leafOf({ mode: kind, id }) };
  }
}
