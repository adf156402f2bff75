// A commit can hold a file that its own .gitattributes would have converted: a web editor or an earlier release makes
// such commits. A guide's `git add` cannot, so they are compared and merged as git would have stored them.
import { changesBetween } from '../changes.js';
import { nameOf } from '../files/paths.js';
import { changesOf, type Step } from '../step.js';
import { type Leaf, sameLeaf, type Tree } from '../tree.js';
import { converted } from './conversion.js';
import { type Attributes, ATTRIBUTES_FILE, attributesOf } from './rules.js';

export function changesAttributes(step: Step): boolean {
  return changesOf(step).some(({ path }) => nameOf(path) === ATTRIBUTES_FILE);
}

/** CR CR LF loses one CR each time. */
function settled(attributes: Attributes, leaf: Leaf, staged: Leaf | undefined): Leaf {
  let [last, next] = [leaf, converted(attributes, leaf, staged)];
  while (next !== last) [last, next] = [next, converted(attributes, next, staged)];
  return last;
}

/** The files that the guide converts because a step changes their attributes, each with what it becomes. */
function renormalizedIn(guide: readonly Step[]): [string, Leaf][] {
  return guide
    .filter(changesAttributes)
    .flatMap((step) =>
      changesOf(step).flatMap(({ path, before, after }): [string, Leaf][] =>
        before && after && sameLeaf(converted(attributesOf(step.tree, path), before, before), after)
          ? [[path, after]]
          : [],
      ),
    );
}

/** `git mv` takes a file to a new path as it is. */
function givesUnconverted(guide: readonly Step[], path: string, leaf: Leaf): boolean {
  return guide.some(
    ({ tree, parent }) =>
      sameLeaf(tree.leaf(path), leaf) &&
      parent.leaf(path)?.blob.id !== leaf.blob.id &&
      converted(attributesOf(tree, path), leaf, parent.leaf(path)) !== leaf,
  );
}

/** The steps with each file as `git add` would have stored it. A step that is right stays the same object. */
export function storedSteps<T extends Step>(steps: readonly T[], guide: readonly Step[]): readonly T[] {
  const fixes = new Map<string, Leaf>();
  let renormalized: [string, Leaf][] | undefined;
  let previous: Tree | undefined;
  return steps.map((step) => {
    const parent = previous ?? step.parent;
    for (const { path, before, after } of changesOf(step)) {
      const attributes = attributesOf(step.tree, path);
      const staged = fixes.get(path) ?? before;
      const stored = after && settled(attributes, after, staged);
      const isOnlyMode = stored !== after && after!.blob.id === before?.blob.id;
      const blob = isOnlyMode ? staged!.blob : stored?.blob;
      if (after && blob && blob !== after.blob && blob.id !== after.blob.id && !givesUnconverted(guide, path, after))
        fixes.set(path, { ...after, blob });
      else fixes.delete(path);
    }
    for (const [path, leaf] of changesAttributes(step) ? (renormalized ??= renormalizedIn(guide)) : []) {
      const now = step.tree.leaf(path);
      const stored = now && converted(attributesOf(step.tree, path), now, parent.leaf(path));
      if (stored !== now && sameLeaf(stored, leaf)) fixes.set(path, leaf);
    }
    let { tree } = step;
    for (const [path, leaf] of fixes) tree = tree.set(path, leaf);
    const result = tree === step.tree && (!previous || parent === step.parent) ? step : { ...step, tree, parent };
    previous = tree === step.tree ? undefined : tree;
    return result;
  });
}

/** A file that a commit holds in another form than its .gitattributes asks for. */
export interface StoredDifferently {
  /** The first commit that does, counted from 0. */
  readonly at: number;
  readonly path: string;
}

/** Compares the repo's steps with what `storedSteps` made of them. */
export function storedDifferentlyIn(repo: readonly Step[], stored: readonly Step[]): StoredDifferently[] {
  const first = new Map<string, number>();
  for (const [at, step] of stored.entries()) {
    if (step === repo[at]) continue;
    for (const { path } of changesBetween(repo[at].tree, step.tree)) if (!first.has(path)) first.set(path, at);
  }
  return [...first].map(([path, at]) => ({ at, path }));
}
