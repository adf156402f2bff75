import { type Entry, isTree, Tree } from '../tree.js';

export type TreeFilter = (tree: Tree) => Tree;

/** Takes the matching paths out of trees. Each distinct folder is looked at once. */
export function treeFilter(isExcluded: ((path: string) => boolean) | undefined): TreeFilter {
  if (!isExcluded) return (tree) => tree;
  const verdicts = new Map<string, boolean>();
  const filtered = new WeakMap<Tree, { prefix: string; result: Tree }>();
  const filter = (tree: Tree, prefix: string): Tree => {
    const known = filtered.get(tree);
    if (known?.prefix === prefix) return known.result;
    const entries = tree.entries.flatMap((entry): Entry[] => {
      const path = prefix + entry.name;
      if (!verdicts.has(path)) verdicts.set(path, isExcluded(path));
      if (verdicts.get(path)) return [];
      const node = isTree(entry.node) ? filter(entry.node, `${path}/`) : entry.node;
      return node === entry.node ? [entry] : isTree(node) && node.isEmpty ? [] : [{ name: entry.name, node }];
    });
    const result =
      entries.length === tree.entries.length && entries.every((entry, i) => entry === tree.entries[i])
        ? tree
        : new Tree(entries);
    filtered.set(tree, { prefix, result });
    return result;
  };
  return (tree) => filter(tree, '');
}
