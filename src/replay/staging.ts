import { isIgnored } from '../model/ignore-rules.js';
import { joinPath } from '../model/paths.js';
import { type Entry, isTree, MODE, type Node, sameLeaf, Tree, zipEntries } from '../model/tree.js';

export interface Staging {
  /** False for `add -u` and `commit -a`. */
  readonly takesNew: boolean;
  readonly force?: boolean;
}

/**
 * The index after staging a path. Folders that come out as they are on disk are shared with the
 * disk, so the next staging skips them at once.
 */
export function stagePath(index: Tree, project: Tree, top: string, { takesNew, force }: Staging): Tree {
  const stage = (staged: Node | undefined, onDisk: Node | undefined, path: string): Node | undefined => {
    if (staged === onDisk || !onDisk) return onDisk;
    if (staged && !isTree(staged) && staged.mode === MODE.submodule && isTree(onDisk)) return staged;
    const isTracked = staged !== undefined && isTree(staged) === isTree(onDisk);
    if (!isTracked && (!takesNew || (!force && isIgnored(project, path)))) return undefined;
    if (!isTree(onDisk)) return onDisk;
    const entries: Entry[] = [];
    let isAsOnDisk = true;
    zipEntries(isTree(staged) ? staged : Tree.EMPTY, onDisk, (name, old, now) => {
      const node = old?.node === now?.node ? now?.node : stage(old?.node, now?.node, joinPath(path, name));
      if (node) entries.push(node === now?.node ? now : node === old?.node ? old : { name, node });
      isAsOnDisk &&= node === now?.node;
    });
    return entries.length === 0 ? undefined : isAsOnDisk ? onDisk : new Tree(entries);
  };
  const result = stage(index.get(top), project.get(top), top);
  return result || index.get(top) ? index.set(top, result) : index;
}

/** The files on disk that differ from a commit, without those that git ignores. */
export function unstagedIn(committed: Tree, project: Tree): string[] {
  const paths: string[] = [];
  const compare = (old: Node | undefined, now: Node | undefined, path: string): void => {
    if (!old && isIgnored(project, path)) return;
    if (!isTree(old) && !isTree(now)) {
      if (!sameLeaf(old, now)) paths.push(path);
      return;
    }
    zipEntries(isTree(old) ? old : Tree.EMPTY, isTree(now) ? now : Tree.EMPTY, (name, a, b) => {
      if (a?.node !== b?.node) compare(a?.node, b?.node, joinPath(path, name));
    });
  };
  if (committed !== project) compare(committed, project, '');
  return paths;
}
