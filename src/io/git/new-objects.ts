import { objectId, type ObjectType } from '../../model/blob.js';
import { LIMITS } from '../../model/limits.js';
import { Problem } from '../../model/problem.js';
import { encodeText } from '../../model/raw-bytes.js';
import type { Tag } from '../../model/step.js';
import { isTree, MODE, Tree, zipEntries } from '../../model/tree.js';
import { addPack } from './drafts.js';
import type { ObjectStore } from './objects.js';
import { PackWriter } from './pack-writer.js';
import type { Commit } from './repository.js';

function bodyOf(fields: readonly (string | false)[], message: string): Buffer {
  return encodeText(`${fields.filter(Boolean).join('\n')}\n\n${message}${message === '' ? '' : '\n'}`);
}

/** Commits and tags that are made in memory, and then saved together. */
export class NewObjects {
  private readonly pack = new PackWriter();
  private readonly added = new Set<string>();
  private lastTree = Tree.EMPTY;

  /** `committer` is a git identity with its date. */
  constructor(
    private readonly store: ObjectStore | undefined,
    private readonly committer: string,
  ) {}

  commit({ tree, parent, otherParents = [], author, message }: Omit<Commit, 'id'>, committer = this.committer): string {
    if (tree.loadedSize > LIMITS.treeEntries)
      throw new Problem(`a step is over the limit of ${LIMITS.treeEntries} files and folders`, {
        hint: 'Keep what is generated out of the commit, with a .gitignore.',
      });
    this.addTree(tree, this.lastTree);
    this.lastTree = tree;
    return this.add(
      'commit',
      bodyOf(
        [
          `tree ${tree.id}`,
          parent !== undefined && `parent ${parent}`,
          ...otherParents.map((id) => `parent ${id}`),
          `author ${author}`,
          `committer ${committer}`,
        ],
        message,
      ),
    );
  }

  /** What the tag's ref should hold. */
  tag({ name, message }: Tag, commit: string): string {
    return message === undefined
      ? commit
      : this.add(
          'tag',
          bodyOf([`object ${commit}`, 'type commit', `tag ${name}`, `tagger ${this.committer}`], message),
        );
  }

  save(commonDir: string): void {
    if (this.added.size > 0) addPack(commonDir, (drafts) => this.pack.save(drafts));
  }

  private isNew(id: string): boolean {
    return !this.added.has(id) && !this.store?.has(id);
  }

  private add(type: ObjectType, bytes: Buffer, id = objectId(type, bytes)): string {
    if (!this.isNew(id)) return id;
    this.added.add(id);
    this.pack.add(id, { type, bytes });
    return id;
  }

  /** What the tree shares with `earlier` is there already. */
  private addTree(tree: Tree, earlier: Tree, depth = 0): void {
    if (depth > LIMITS.pathDepth)
      throw new Problem(`a path is over the limit of ${LIMITS.pathDepth} folders`, { hint: 'Use a flatter layout.' });
    if (!this.isNew(tree.id)) return;
    this.add('tree', tree.serialize(), tree.id);
    zipEntries(earlier, tree, (_, old, entry) => {
      const node = entry?.node;
      if (!node || node === old?.node) return;
      if (isTree(node)) this.addTree(node, isTree(old?.node) ? old.node : Tree.EMPTY, depth + 1);
      else if (node.mode !== MODE.submodule && this.isNew(node.blob.id))
        this.add('blob', node.blob.bytes, node.blob.id);
    });
  }
}
