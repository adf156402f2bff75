import { codeAt, linesOf, textFileAt } from '../code/file-text.js';
import { modeOf } from '../code/tokens.js';
import type { CodeBlock } from '../guide/linked-pages.js';
import { rowsOf } from '../guide/rows.js';
import { isGenerated } from '../model/files/generated.js';
import type { Range } from '../model/format.js';
import { LIKENESS } from '../model/likeness.js';
import type { Link, SourceStep } from '../model/link.js';
import { cached, memoized } from '../model/memo.js';
import type { Notice } from '../model/problem.js';
import type { Tree } from '../model/tree.js';
import { align, fragmentOf } from './locate/align.js';
import {} from './locate/repo-index.js';
import { proseAbove } from './pair-up.js';

/** For each trimmed line, the files that have it. */
const pathsByLine = memoized((tree: Tree) => {
  const paths = new Map<string, Set<string>>();
  for (const [path] of tree.leaves()) {
    const blob = isGenerated(path) ? undefined : textFileAt(tree, path);
    for (const text of blob ? linesOf(blob) : []) cached(paths, text.trim(), () => new Set()).add(path);
  }
  return paths;
}, new WeakMap());

/**
 * A block that looks like an edit of a linked one is a new block, if the repo has both texts side by side and the prose
 * above it has changed too. Gives the warning that says so.
 */
export function showsOtherCode(
  block: CodeBlock,
  base: Link,
  link: Link,
  steps: readonly SourceStep[],
): Notice | undefined {
  if (base.prose !== undefined && base.prose === proseAbove(block)) return undefined;
  const [old, now] = [link.text, block.lines].map((text) =>
    fragmentOf(rowsOf(block, text), { start: 0, end: text.length }, 'new'),
  );
  const fresh = now.lines.find((line) => line.wordCount > 0 && old.lines.every(({ key }) => key !== line.key));
  if (!fresh || now.wordCount < LIKENESS.wordsOfBlock) return undefined;
  const [{ step, path }, last] = [link.pieces[0], steps.at(-1)!.tree];
  const paths = pathsByLine(last).get(fresh.text.trim()) ?? [];
  const others = [...paths].filter((other) => modeOf(other) === modeOf(path));
  for (const [tree, other] of [[steps[step].tree, path] as const, ...others.map((one) => [last, one] as const)]) {
    const exactly = (fragment: typeof old, name: string): Range | undefined => {
      const { score, matches } = align(fragment, codeAt(tree, name));
      return score === 1 ? { start: matches[0].file.start, end: matches.at(-1)!.file.end } : undefined;
    };
    const there = codeAt(tree, other).some(({ key }) => key === fresh.key) ? exactly(now, other) : undefined;
    const own = there && exactly(old, path);
    if (own && (other !== path || own.end <= there.start || there.end <= own.start))
      return {
        place: block.place,
        message: `this block shows code that ${other} has at line ${there.start + 1}, so it is taken for a new block, and changes nothing`,
        hint: `If you meant it as an edit of line ${own.start + 1} of ${path}, make that edit in the repo.`,
      };
  }
  return undefined;
}
