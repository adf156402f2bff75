import { changesBetween } from '../../../model/changes.js';
import type { FileBlock } from '../../../model/guide.js';
import { isFile, type Leaf, type Tree } from '../../../model/tree.js';
import { projectAt } from '../../merge/split-points.js';
import type { History } from '../../replay/history.js';

/** The file that has a quoting block's code now: its own, unless one that has changed holds most of it, and more. */
export function homeOfQuoted(history: History, index: number, block: FileBlock, path: string, project: Tree): string {
  const quoted = block.lines.map((line) => line.trim()).filter((line) => /[\p{L}\d]/u.test(line));
  const countIn = (leaf: Leaf | undefined): number => {
    const text = isFile(leaf) && !leaf.blob.isBinary ? leaf.blob.text : '';
    const lines = new Set(text.split('\n').map((line) => line.trim()));
    return quoted.filter((line) => lines.has(line)).length;
  };
  let [home, most] = [path, countIn(project.leaf(path))];
  if (most === quoted.length) return path;
  for (const change of changesBetween(projectAt(history, index), project)) {
    const count = countIn(change.after);
    if (count > most && count * 2 >= quoted.length && count > countIn(change.before))
      [home, most] = [change.path, count];
  }
  return home;
}
