import { type Blob, objectId } from './blob.js';
import { encodeText } from './text.js';

export const MODE = { file: '100644', executable: '100755', link: '120000', submodule: '160000' } as const;
export type Mode = (typeof MODE)[keyof typeof MODE];

/** A file, a symlink (its blob is the target) or a submodule (its blob's id is the commit). */
export interface Leaf {
  readonly mode: Mode;
  readonly blob: Blob;
}

export type Node = Tree | Leaf;

export interface Entry {
  readonly name: string;
  readonly node: Node;
  /** Its form in a git tree object, kept because most entries are shared by many trees. */
  row?: { readonly key: string; readonly bytes: Buffer };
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

function rowOf(entry: Entry): NonNullable<Entry['row']> {
  if (entry.row) return entry.row;
  const { node } = entry;
  const name = encodeText(entry.name).toString('latin1');
  const head = `${isTree(node) ? '40000' : node.mode} ${name}\0`;
  const bytes = Buffer.allocUnsafe(head.length + 20);
  bytes.write(head, 'latin1');
  bytes.write(isTree(node) ? node.id : node.blob.id, head.length, 'hex');
  return (entry.row = { key: isTree(node) ? `${name}/` : name, bytes });
}

/** An immutable folder. A change makes a new tree that shares all else with the old one. */
export class Tree {
  static readonly EMPTY = new Tree([]);
  private knownSize?: number;

  /** Entries are sorted by name. */
  constructor(
    private source: readonly Entry[] | (() => readonly Entry[]),
    private knownId?: string,
  ) {}

  get entries(): readonly Entry[] {
    if (typeof this.source === 'function') this.source = this.source();
    return this.source;
  }

  get isLoaded(): boolean {
    return typeof this.source !== 'function';
  }

  get id(): string {
    return (this.knownId ??= objectId('tree', this.serialize()));
  }

  get isEmpty(): boolean {
    return this.entries.length === 0;
  }

  /** The number of entries at any depth, without those of folders that nothing has opened. */
  get loadedSize(): number {
    if (!this.isLoaded) return 0;
    return (this.knownSize ??= this.entries.reduce(
      (sum, { node }) => sum + 1 + (isTree(node) ? node.loadedSize : 0),
      0,
    ));
  }

  serialize(): Buffer {
    const rows = this.entries.map(rowOf);
    // Git orders by bytes, and a folder as if its name ended with a slash.
    if (rows.some((row, i) => i > 0 && rows[i - 1].key > row.key)) rows.sort((a, b) => (a.key < b.key ? -1 : 1));
    return Buffer.concat(rows.map((row) => row.bytes));
  }

  child(name: string): Node | undefined {
    const entry = this.entries[this.position(name)];
    return entry?.name === name ? entry.node : undefined;
  }

  get(path: string): Node | undefined {
    if (path === '') return this;
    return path
      .split('/')
      .reduce<Node | undefined>((node, name) => (isTree(node) ? node.child(name) : undefined), this);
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
    const entries = this.entries.slice();
    entries.splice(this.position(name), old ? 1 : 0, ...(next ? [{ name, node: next }] : []));
    return new Tree(entries);
  }

  private position(name: string): number {
    const { entries } = this;
    let [low, high] = [0, entries.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (entries[middle].name < name) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}

/** Visits each name of two folders once, in order. */
export function zipEntries(a: Tree, b: Tree, visit: (name: string, a?: Entry, b?: Entry) => void): void {
  const [left, right] = [a.entries, b.entries];
  for (let i = 0, j = 0; i < left.length || j < right.length;) {
    const order =
      i === left.length ? 1 : j === right.length ? -1 : left[i] === right[j] ? 0 : byName(left[i], right[j]);
    if (order < 0) visit(left[i].name, left[i++], undefined);
    else if (order > 0) visit(right[j].name, undefined, right[j++]);
    else visit(left[i].name, left[i++], right[j++]);
  }
}
