import { asStored, converted, foreignConversionOf, isLfsPointer } from '../../model/attributes/conversion.js';
import { ATTRIBUTES_FILE, attributesOf } from '../../model/attributes/rules.js';
import { isIgnored } from '../../model/files/ignore-rules.js';
import { joinPath, parentOf } from '../../model/files/paths.js';
import { Problem } from '../../model/problem.js';
import { type Entry, isTree, type Leaf, MODE, type Node, sameLeaf, Tree, zipEntries } from '../../model/tree.js';
import type { Machine } from './machine.js';

export interface Staging {
  /** False for `add -u` and `commit -a`. */
  readonly takesNew: boolean;
  readonly force?: boolean;
  /** Converts files again that have not changed. */
  readonly renormalizes?: boolean;
}

type Workspace = Pick<Machine, 'index' | 'project' | 'setup'>;

function requireStorable({ setup }: Workspace, path: string, leaf: Leaf, setting: string): void {
  if (setting === 'filter=lfs' && isLfsPointer(leaf.blob)) return;
  if (setup.withoutExcluded(Tree.EMPTY.set(path, leaf)).isEmpty) return;
  throw new Problem(`${path} has ${setting} in .gitattributes, and a guide cannot make that conversion`, {
    hint: `Take that attribute off the file. Or add ${JSON.stringify(path)} to "exclude" in .repo-builderrc, and commit the file with git.`,
  });
}

/** What the index gets for a file on disk. Where `isFresh`, it is converted even if it has not changed. */
export function stageFile(space: Workspace, path: string, onDisk: Leaf, staged?: Leaf, isFresh = false): Leaf {
  const attributes = attributesOf(space.project, path);
  if (attributes.size === 0 || (!isFresh && onDisk.blob.id === staged?.blob.id)) return onDisk;
  const setting = foreignConversionOf(attributes, onDisk);
  if (setting) requireStorable(space, path, onDisk, setting);
  const stored = converted(attributes, onDisk, staged);
  return stored !== onDisk && sameLeaf(stored, staged) ? staged! : stored;
}

/** Whether a file on disk is the one that git has, but for what .gitattributes converts. */
export function isUnchanged(project: Tree, path: string, known: Leaf | undefined): boolean {
  const onDisk = project.leaf(path);
  return sameLeaf(known, onDisk) || (onDisk !== undefined && sameLeaf(known, asStored(project, path, onDisk, known)));
}

function hasNewAttributes(staged: Node | undefined, onDisk: Node | undefined): boolean {
  const now = isTree(onDisk) ? onDisk.leaf(ATTRIBUTES_FILE) : undefined;
  return now !== undefined && !sameLeaf(now, isTree(staged) ? staged.leaf(ATTRIBUTES_FILE) : undefined);
}

function isBelowNewAttributes(space: Workspace, path: string): boolean {
  if (path === '') return false;
  const folder = parentOf(path);
  return hasNewAttributes(space.index.get(folder), space.project.get(folder)) || isBelowNewAttributes(space, folder);
}

/**
 * The index after staging a path. Folders that come out as they are on disk are shared with the
 * disk, so the next staging skips them at once.
 *
 * Whether git applies a new .gitattributes to unchanged files depends on their timestamps. Here it
 * always does, since otherwise a clone of that step would have changes that nobody made.
 */
export function stagePath(space: Workspace, top: string, { takesNew, force, renormalizes }: Staging): Tree {
  const { index, project } = space;
  const stage = (
    staged: Node | undefined,
    onDisk: Node | undefined,
    path: string,
    isFresh: boolean,
  ): Node | undefined => {
    if ((staged === onDisk && !isFresh) || !onDisk) return onDisk;
    if (staged && !isTree(staged) && staged.mode === MODE.submodule && isTree(onDisk)) return staged;
    const isTracked = staged !== undefined && isTree(staged) === isTree(onDisk);
    if (!isTracked && (!takesNew || (!force && isIgnored(project, path)))) return undefined;
    if (!isTree(onDisk))
      return stageFile(space, path, onDisk, isTree(staged) || renormalizes ? undefined : staged, isFresh);
    const areFresh = isFresh || hasNewAttributes(staged, onDisk);
    const entries: Entry[] = [];
    let isAsOnDisk = true;
    zipEntries(isTree(staged) ? staged : Tree.EMPTY, onDisk, (name, old, now) => {
      const node =
        old?.node === now?.node && !areFresh ? now?.node : stage(old?.node, now?.node, joinPath(path, name), areFresh);
      if (node) entries.push(node === now?.node ? now : node === old?.node ? old : { name, node });
      isAsOnDisk &&= node === now?.node;
    });
    return entries.length === 0 ? undefined : isAsOnDisk ? onDisk : new Tree(entries);
  };
  const result = stage(index.get(top), project.get(top), top, renormalizes || isBelowNewAttributes(space, top));
  return result || index.get(top) ? index.set(top, result) : index;
}

/** The files on disk that differ from a commit, without those that git ignores. */
export function unstagedIn(committed: Tree, project: Tree): string[] {
  const paths: string[] = [];
  const compare = (old: Node | undefined, now: Node | undefined, path: string): void => {
    if (!old && isIgnored(project, path)) return;
    if (!isTree(old) && !isTree(now)) {
      if (!isUnchanged(project, path, old)) paths.push(path);
      return;
    }
    zipEntries(isTree(old) ? old : Tree.EMPTY, isTree(now) ? now : Tree.EMPTY, (name, a, b) => {
      if (a?.node !== b?.node) compare(a?.node, b?.node, joinPath(path, name));
    });
  };
  if (committed !== project) compare(committed, project, '');
  return paths;
}
