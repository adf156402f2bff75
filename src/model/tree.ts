import { type Blob, objectId } from './blob.js';
import { encodeText } from './files/raw-bytes.js';
import { findIn, flattened, positionOf, type Runs, withItem } from './files/sorted-runs.js';

export const MODE = { file: '100644', executable: '100755', link: '120000', submodule: '160000' } as const;
export type Mode = (typeof MODE)[keyof typeof MODE];

/** Of a file's permissions, git keeps only whether its owner may run it. */
export function fileModeOf(bits: number): Mode {
  return bits & 0o100 ? MODE.executable : MODE.file;
}

/** A file, a symlink (its blob is the target) or a submodule (its blob's id is the commit). */
export interface Leaf {
  readonly mode: Mode;
  readonly blob: Blob;
}

export type Node = Tree | Leaf;

export interface Entry {
  readonly name: string;
  readonly node: Node;
  /** Its bytes in a git tree object, as Latin-1 text. Kept, because most entries are shared by many trees. */
  row?: string;
  /** Known once it has a row. */
  isAscii?: boolean;
}

export function isTree(node: Node | undefined): node is Tree {
  return node instanceof Tree;
}

export function isFile(node: Node | undefined): node is Leaf {
  return node !== undefined && !isTree(node) && (node.mode === MODE.file || node.mode === MODE.executable);
}

export function sameLeaf(a: Leaf | undefined, b: Leaf | undefined): boolean {
  return a === b || (a !== undefined && b !== undefined && a.mode === b.mode && a.blob.id === b.blob.id);
}

export function byName(a: { name: string }, b: { name: string }): number {
  return a.name < b.name ? -1 : a.name > b.name ? 1 : 0;
}

const NON_ASCII = /[^ -~]/;

function bytesOfName(name: string): string {
  return NON_ASCII.test(name) ? encodeText(name).toString('latin1') : name;
}

function rowOf(entry: Entry): string {
  if (entry.row !== undefined) return entry.row;
  const { name, node } = entry;
  entry.isAscii = !NON_ASCII.test(name);
  return (entry.row = `${isTree(node) ? '40000' : node.mode} ${bytesOfName(name)}\0${Buffer.from(isTree(node) ? node.id : node.blob.id, 'hex').toString('latin1')}`);
}

/** Git orders by bytes, and a folder as if its name ended with a slash. */
function inGitOrder(entries: readonly Entry[]): readonly Entry[] {
  const keyed = entries.map((entry) => ({ entry, name: bytesOfName(entry.name) + (isTree(entry.node) ? '/' : '') }));
  return keyed.sort(byName).map(({ entry }) => entry);
}

/** Up to this many entries, a change copies them all. */
const SMALL_FOLDER = 64;

function sizeOf(node: Node | undefined): number {
  return node ? 1 + (isTree(node) ? node.loadedSize : 0) : 0;
}

/** An immutable folder. A change makes a new tree that shares all else with the old one. */
export class Tree {
  static readonly EMPTY = new Tree([]);
  private knownSize?: number;
  /** In a large folder that has changed, these stand for the entries until something lists them. */
  private pending?: { readonly runs: Runs<{ name: string; node?: Node }>; readonly count: number };

  /** Entries are sorted by name. */
  constructor(
    private source: readonly Entry[] | (() => readonly Entry[]),
    private knownId?: string,
  ) {}

  get entries(): readonly Entry[] {
    if (this.pending) [this.source, this.pending] = [flattened(this.pending.runs) as Entry[], undefined];
    if (typeof this.source === 'function') this.source = this.source();
    return this.source;
  }

  get isLoaded(): boolean {
    return typeof this.source !== 'function';
  }

  get isHashed(): boolean {
    return this.knownId !== undefined;
  }

  get id(): string {
    return (this.knownId ??= objectId('tree', this.rows(), 'latin1'));
  }

  get isEmpty(): boolean {
    return this.count === 0;
  }

  /** The number of entries at any depth, without those of folders that nothing has opened. */
  get loadedSize(): number {
    if (!this.isLoaded) return 0;
    return (this.knownSize ??= this.entries.reduce((sum, { node }) => sum + sizeOf(node), 0));
  }

  serialize(): Buffer {
    return Buffer.from(this.rows(), 'latin1');
  }

  child(name: string): Node | undefined {
    if (this.pending) return findIn(this.pending.runs, name)?.node;
    const entry = this.entries[positionOf(this.entries, name)];
    return entry?.name === name ? entry.node : undefined;
  }

  get(path: string): Node | undefined {
    if (path === '') return this;
    const slash = path.indexOf('/');
    if (slash < 0) return this.child(path);
    const folder = this.child(path.slice(0, slash));
    return isTree(folder) ? folder.get(path.slice(slash + 1)) : undefined;
  }

  leaf(path: string): Leaf | undefined {
    const node = this.get(path);
    return isTree(node) ? undefined : node;
  }

  /** Sets or removes a path. Folders are made as needed, and stay when they become empty. */
  put(path: string, node: Node | undefined): Tree {
    return this.change(path, node, false);
  }

  /** Like `put`, but a folder that becomes empty goes, as in a commit. */
  set(path: string, node: Node | undefined): Tree {
    return this.change(path, node, true);
  }

  *leaves(prefix = ''): Generator<[string, Leaf]> {
    for (const { name, node } of this.entries) {
      if (isTree(node)) yield* node.leaves(`${prefix}${name}/`);
      else yield [prefix + name, node];
    }
  }

  private get count(): number {
    return this.pending?.count ?? this.entries.length;
  }

  private rows(): string {
    const { entries } = this;
    let rows = '';
    for (let i = 0; i < entries.length; i++) {
      const entry = entries[i];
      rows += rowOf(entry);
      // Mostly git's order is the order by name.
      if (!entry.isAscii || (isTree(entry.node) && entries[i + 1]?.name.startsWith(entry.name)))
        return inGitOrder(entries).map(rowOf).join('');
    }
    return rows;
  }

  private change(path: string, node: Node | undefined, prune: boolean): Tree {
    if (path === '') return isTree(node) ? node : Tree.EMPTY;
    const slash = path.indexOf('/');
    const name = slash < 0 ? path : path.slice(0, slash);
    const old = this.child(name);
    let next = node;
    if (slash >= 0) {
      if (!node && !isTree(old)) return this;
      next = (isTree(old) ? old : Tree.EMPTY).change(path.slice(slash + 1), node, prune);
    }
    if (prune && isTree(next) && next.isEmpty) next = undefined;
    if (next === old) return this;
    if (this.count <= SMALL_FOLDER) {
      const at = positionOf(this.entries, name);
      return new Tree(
        next ? this.entries.toSpliced(at, old ? 1 : 0, { name, node: next }) : this.entries.toSpliced(at, 1),
      );
    }
    const tree = new Tree([]);
    tree.pending = {
      runs: withItem(this.pending?.runs ?? [this.entries], { name, node: next }),
      count: this.count + (next ? 1 : 0) - (old ? 1 : 0),
    };
    if (this.knownSize !== undefined) tree.knownSize = this.knownSize + sizeOf(next) - sizeOf(old);
    return tree;
  }
}

/** Visits each name of two folders once, in order. `skipsShared` leaves out the entries that both trees share. */
export function zipEntries(
  a: Tree,
  b: Tree,
  visit: (name: string, a?: Entry, b?: Entry) => void,
  skipsShared = false,
): void {
  const [left, right] = [a.entries, b.entries];
  for (let i = 0, j = 0; i < left.length || j < right.length;) {
    if (skipsShared && left[i] === right[j]) {
      i++;
      j++;
      continue;
    }
    const order =
      i === left.length ? 1 : j === right.length ? -1 : left[i] === right[j] ? 0 : byName(left[i], right[j]);
    if (order < 0) visit(left[i].name, left[i++], undefined);
    else if (order > 0) visit(right[j].name, undefined, right[j++]);
    else visit(left[i].name, left[i++], right[j++]);
  }
}
