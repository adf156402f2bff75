import { join } from 'node:path';
import { Blob, type ObjectType } from '../../model/blob.js';
import { LIMITS } from '../../model/limits.js';
import { MissingObject, Problem } from '../../model/problem.js';
import { decodeBytes } from '../../model/raw-bytes.js';
import { type Tag, withoutFinalNewlines } from '../../model/step.js';
import { byName, type Entry, isTree, type Leaf, MODE, Tree } from '../../model/tree.js';
import { readText } from '../files.js';
import { requireSafeName } from '../folder.js';
import { askGit } from './command.js';
import { locate, type Location } from './location.js';
import { ObjectStore } from './objects.js';
import { readRefs } from './refs.js';
import { tooDeep, TreeSizes } from './tree-size.js';

export interface Commit {
  readonly id: string;
  readonly tree: Tree;
  readonly parent?: string;
  /** Of a merge. */
  readonly otherParents?: readonly string[];
  readonly author: string;
  readonly message: string;
}

function splitObject(bytes: Buffer): { head: string; field: (name: string) => string | undefined; message: string } {
  const text = decodeBytes(bytes);
  const end = text.indexOf('\n\n');
  const head = `\n${end < 0 ? text : text.slice(0, end)}\n`;
  const field = (name: string): string | undefined => {
    const start = head.indexOf(`\n${name} `);
    return start < 0 ? undefined : head.slice(start + name.length + 2, head.indexOf('\n', start + 1));
  };
  const isLatin = /^(iso-?8859-1|latin-?1)$/i.test(field('encoding') ?? '');
  return {
    head,
    field,
    message: withoutFinalNewlines(
      end < 0 ? '' : isLatin ? bytes.toString('latin1', bytes.indexOf('\n\n') + 2) : text.slice(end + 2),
    ),
  };
}

/** A repo as it was when it was opened. Only reads. */
export class Repository {
  readonly objects: ObjectStore;
  readonly refs: ReadonlyMap<string, string>;
  private readonly trees = new Map<string, Tree>([[Tree.EMPTY.id, Tree.EMPTY]]);
  /** By their bytes in a tree object: most are shared by many trees. */
  private readonly entries = new Map<string, Entry>();
  /** Where each folder was first met. */
  private readonly paths = new Map<Tree, string>();
  private readonly sizes = new TreeSizes();

  private constructor(readonly location: Location) {
    this.objects = new ObjectStore(location.commonDir);
    this.refs = readRefs(location.commonDir);
  }

  static open(folder: string): Repository | undefined {
    const location = locate(folder);
    return location && new Repository(location);
  }

  /** The commit that HEAD names directly, where no branch is checked out. */
  get detachedHead(): string | undefined {
    return /^[\da-f]{40}/.exec(readText(join(this.location.gitDir, 'HEAD')) ?? '')?.[0];
  }

  /** The commits at which a shallow clone is cut off. */
  get shallowEnds(): string[] {
    return readText(join(this.location.commonDir, 'shallow'))?.match(/\w+/g) ?? [];
  }

  read(id: string, type: ObjectType): Buffer {
    const object = /^[\da-f]{40}$/.test(id) ? this.objects.find(id) : undefined;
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
    };
  }

  /** Each tag, with the object that it finally names. */
  tags(): { tag: Tag; target: string }[] {
    return [...this.refs].flatMap(([ref, id]) => {
      if (!ref.startsWith('refs/tags/')) return [];
      const { target, message } = this.peel(id);
      const name = ref.slice('refs/tags/'.length);
      return [{ tag: message === undefined ? { name } : { name, message }, target }];
    });
  }

  /** The commit that a name or an id means. Git is asked only for forms such as `HEAD~3`. */
  resolve(revision: string): string | undefined {
    const named = ['', 'refs/tags/', 'refs/heads/', 'refs/remotes/']
      .map((prefix) => this.refs.get(prefix + revision))
      .find(Boolean);
    const ids = named ? [named] : /^[\da-f]{4,40}$/.test(revision) ? this.objects.idsFrom(revision) : [];
    const asked = (): string | undefined =>
      askGit(['rev-parse', '--verify', '--quiet', '--end-of-options', `${revision}^{commit}`], this.location.gitDir)
        ?.toString()
        .trim();
    const id = ids.length === 1 ? this.peel(ids[0]).target : asked();
    return id && this.objects.find(id)?.type === 'commit' ? id : undefined;
  }

  private peel(id: string, depth = 0): { target: string; message?: string } {
    const object = this.objects.find(id);
    if (object?.type !== 'tag' || depth > LIMITS.nesting) return { target: id };
    const { field, message } = splitObject(object.bytes);
    return {
      target: this.peel(field('object') ?? id, depth + 1).target,
      message: withoutFinalNewlines(message.split(/^-----BEGIN \w+ SIGNATURE-----$/m)[0]),
    };
  }

  private tree(id: string, depth: number): Tree {
    if (depth > LIMITS.pathDepth) throw tooDeep();
    if (!this.trees.has(id)) this.trees.set(id, new Tree(() => this.entriesOf(id, depth), id));
    return this.trees.get(id)!;
  }

  private entriesOf(id: string, depth: number): Entry[] {
    const bytes = this.read(id, 'tree');
    const raw = bytes.toString('latin1');
    const entries: Entry[] = [];
    for (let at = 0; at < raw.length;) {
      const end = raw.indexOf('\0', at) + 21;
      if (end < 21 || end > raw.length)
        throw new Problem(`git tree ${id} is damaged`, { hint: 'Run git fsck, or clone the repo again.' });
      const key = raw.slice(at, end);
      let entry = this.entries.get(key);
      if (!entry) this.entries.set(key, (entry = this.entryOf(bytes.subarray(at, end), depth)));
      entries.push(entry);
      at = end;
    }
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
    const space = row.indexOf(' ');
    const [mode, name, id] = [
      parseInt(row.toString('latin1', 0, space), 8),
      decodeBytes(row.subarray(space + 1, -21)),
      row.toString('hex', row.length - 20),
    ];
    requireSafeName(name);
    if (mode >> 12 === 0o04) return { name, node: this.tree(id, depth + 1) };
    const kind: Leaf['mode'] =
      mode >> 12 === 0o12
        ? MODE.link
        : mode >> 12 === 0o16
          ? MODE.submodule
          : mode & 0o100
            ? MODE.executable
            : MODE.file;
    return { name, node: { mode: kind, blob: Blob.lazy(id, () => this.read(id, 'blob')) } };
  }
}
