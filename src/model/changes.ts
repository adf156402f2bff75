import { type Entry, isTree, type Leaf, type Node, sameLeaf, Tree, zipEntries } from './tree.js';

export interface Change {
  readonly path: string;
  readonly before?: Leaf;
  readonly after?: Leaf;
}

function collect(before: Tree, after: Tree, same: (a?: Node, b?: Node) => boolean): Change[] {
  const changes: Change[] = [];
  const walk = (left: Tree, right: Tree, prefix: string): void => {
    const visit = (name: string, leftEntry?: Entry, rightEntry?: Entry): void => {
      const a = leftEntry?.node;
      const b = rightEntry?.node;
      if (a === b || same(a, b)) return;
      const [old, now] = [isTree(a) ? undefined : a, isTree(b) ? undefined : b];
      if (old || now) changes.push({ path: prefix + name, before: old, after: now });
      if (isTree(a) || isTree(b)) walk(isTree(a) ? a : Tree.EMPTY, isTree(b) ? b : Tree.EMPTY, `${prefix}${name}/`);
    };
    zipEntries(left, right, visit, true);
  };
  if (before !== after && !same(before, after)) walk(before, after, '');
  return changes;
}

/** The files whose content or mode differs. Two folders that nothing has hashed yet are quicker walked. */
export function changesBetween(before: Tree, after: Tree): Change[] {
  return collect(before, after, (a, b) =>
    isTree(a) || isTree(b) ? isTree(a) && isTree(b) && (a.isHashed || b.isHashed) && a.id === b.id : sameLeaf(a, b),
  );
}

/** The files that were written anew, even with the same content. Hashes nothing. */
export function writesBetween(before: Tree, after: Tree): Change[] {
  return collect(before, after, () => false);
}

export function applyChanges(tree: Tree, changes: readonly Change[]): Tree {
  let result = tree;
  // Removals first: a file may take the place of a folder.
  for (const { path, after } of changes) if (!after && result.leaf(path)) result = result.set(path, undefined);
  for (const { path, after } of changes) if (after) result = result.set(path, after);
  return result;
}
