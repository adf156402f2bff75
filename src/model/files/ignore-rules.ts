import ignore, { type Ignore } from 'ignore';
import type { Blob } from '../blob.js';
import { cached } from '../memo.js';
import { isFile, isTree, type Node, type Tree } from '../tree.js';

const AS_GIT = { ignorecase: false, allowRelativePaths: true };
const parsed = new WeakMap<Blob, Ignore>();

function rulesIn(folder: Tree): Ignore | undefined {
  const file = folder.child('.gitignore');
  return isFile(file) ? cached(parsed, file.blob, () => ignore(AS_GIT).add(file.blob.text)) : undefined;
}

/** Whether the project's .gitignore files hide the path or a folder above it. The deepest file decides. */
export function isIgnored(project: Tree, path: string): boolean {
  const levels: { rules: Ignore; start: number }[] = [];
  let node: Node | undefined = project;
  let start = 0;
  for (const name of path === '' ? [] : path.split('/')) {
    const rules = isTree(node) ? rulesIn(node) : undefined;
    if (rules) levels.unshift({ rules, start });
    node = isTree(node) ? node.child(name) : undefined;
    start += name.length + 1;
    let isTakenBack = false;
    for (const level of levels) {
      const inner = path.slice(level.start, start - 1) + (isTree(node) ? '/' : '');
      const { ignored, unignored } = level.rules.test(inner);
      if (ignored && !isTakenBack) return true;
      // The library would go on hiding what is in a folder that a deeper file has taken back.
      if (ignored)
        level.rules = ignore(AS_GIT)
          .add(level.rules)
          .add(`!/${inner.replace(/[*?[\\]/g, '\\$&')}`);
      isTakenBack ||= unignored;
    }
  }
  return false;
}
