import { Blob } from '../../model/blob.js';
import { changesBetween } from '../../model/changes.js';
import { hasRawBytes } from '../../model/files/raw-bytes.js';
import { memoized } from '../../model/memo.js';
import { isFile, type Leaf, sameLeaf, type Tree } from '../../model/tree.js';
import { otherSide, type Side, SIDES } from '../../text/conflict-markers.js';
import { renamesIn } from '../../text/likeness.js';
import { isConflict, type LineConflict, mergeText, settle, transfer } from '../../text/line-merge.js';
import { bareLines, sameLines } from '../../text/lines.js';

export type Sides<T> = Record<Side | 'base', T>;

export interface FileOutcome {
  /** In a conflict, the preferred side's version. */
  readonly leaf: Leaf | undefined;
  readonly conflict?: {
    /** What each side did, by which the same conflict is known again in later steps. */
    readonly marks: readonly string[];
    /** The repo's version, where markers can show the conflict; else the reason that they cannot. */
    readonly repoText?: string;
    readonly reason: string;
  };
}

export interface Merging {
  readonly prefer?: Side;
  /** For a step that is replayed elsewhere: edits may touch, as long as they do not overlap. */
  readonly replayed?: Side;
}

export function textOf(leaf: Leaf | undefined): string | undefined {
  return isFile(leaf) ? leaf.blob.textAtHand : undefined;
}

function marksOf({ base, ours, theirs }: LineConflict): string[] {
  const only = (tag: string, lines: readonly string[], others: readonly string[]): string[] => {
    const known = new Set(others);
    return lines.filter((line) => !known.has(line)).map((line) => tag + line);
  };
  const marks = [
    ...only('g+', ours, base),
    ...only('g-', base, ours),
    ...only('r+', theirs, base),
    ...only('r-', base, theirs),
  ];
  return marks.length > 0 ? marks : [`${ours.join('')}\0${theirs.join('')}`];
}

function mergeLeaves(leaves: Sides<Leaf | undefined>, { prefer = 'guide', replayed }: Merging): FileOutcome {
  const { base, guide, repo } = leaves;
  if (sameLeaf(base, guide) || sameLeaf(guide, repo)) return { leaf: repo };
  if (sameLeaf(base, repo)) return { leaf: guide };
  const undrawable = (reason: string): FileOutcome => ({
    leaf: leaves[prefer],
    conflict: { reason, marks: [`g${guide?.blob.id}`, `r${repo?.blob.id}`] },
  });
  if (!guide || !repo)
    return undrawable(`is changed in the ${guide ? 'guide' : 'repo'} and deleted in the ${guide ? 'repo' : 'guide'}`);
  if (!isFile(guide) || !isFile(repo))
    return undrawable('is changed on both sides, and is a link or a submodule on one');
  const mode = guide.mode === (base?.mode ?? '100644') ? repo.mode : guide.mode;
  if (guide.blob.id === base?.blob.id || guide.blob.id === repo.blob.id) return { leaf: { mode, blob: repo.blob } };
  if (repo.blob.id === base?.blob.id) return { leaf: { mode, blob: guide.blob } };
  const texts = { base: textOf(base), guide: textOf(guide), repo: textOf(repo) };
  if (texts.guide === undefined || texts.repo === undefined) return undrawable('is binary and changed on both sides');

  // With no base at hand, every difference is a conflict.
  const regions = mergeText(texts.base ?? '\0', texts.guide, texts.repo);
  const conflicting = regions.filter(isConflict);
  const leaf = { mode, blob: Blob.of(settle(regions, (region) => (prefer === 'guide' ? region.ours : region.theirs))) };
  if (conflicting.length === 0) return { leaf };
  const moved =
    replayed && texts.base !== undefined
      ? transfer(texts.base, texts[replayed]!, texts[otherSide(replayed)]!)
      : undefined;
  if (moved?.complete) return { leaf: { mode, blob: Blob.of(moved.text) } };
  const repoText = settle(regions, (region) => region.theirs);
  const isDrawable =
    ![repoText, leaf.blob.text].some(hasRawBytes) && !sameLines(bareLines(repoText), bareLines(leaf.blob.text));
  const reason = !base
    ? 'is added on both sides'
    : texts.base === undefined
      ? 'is changed on both sides, and its base is not at hand'
      : 'is changed on both sides';
  return {
    leaf,
    conflict: { reason, marks: conflicting.flatMap(marksOf), repoText: isDrawable ? repoText : undefined },
  };
}

/** Merges these paths of three trees. An edit follows a file that the other side renamed. */
export function mergeFiles(trees: Sides<Tree>, paths: Iterable<string>, merging: Merging): Map<string, FileOutcome> {
  const outcomes = new Map<string, FileOutcome>();
  const renamesBy = memoized((side: Side) => renamesIn(changesBetween(trees.base, trees[side])));
  for (const path of paths) {
    if (outcomes.has(path)) continue;
    const leaves = { base: trees.base.leaf(path), guide: trees.guide.leaf(path), repo: trees.repo.leaf(path) };
    const outcome = mergeLeaves(leaves, merging);
    const names =
      leaves.base && !leaves.guide && !leaves.repo
        ? { guide: renamesBy('guide').get(path), repo: renamesBy('repo').get(path) }
        : {};
    if (names.guide && names.repo && !trees.guide.get(names.repo) && !trees.repo.get(names.guide)) {
      const prefer = merging.prefer ?? 'guide';
      const merged = mergeLeaves(
        { base: leaves.base, guide: trees.guide.leaf(names.guide), repo: trees.repo.leaf(names.repo) },
        merging,
      );
      const reason = `is renamed on both sides: to ${names.guide} in the guide, and to ${names.repo} in the repo`;
      outcomes.set(path, { leaf: undefined, conflict: { reason, marks: [reason] } });
      outcomes
        .set(names.guide, { leaf: undefined })
        .set(names.repo, { leaf: undefined })
        .set(names[prefer]!, { leaf: merged.leaf });
      continue;
    }
    const mover = outcome.conflict && SIDES.find((side) => !leaves[side]);
    const newPath = mover && renamesBy(mover).get(path);
    const follows = mover && newPath !== undefined && !trees[otherSide(mover)].get(newPath);
    outcomes.set(path, follows ? { leaf: undefined } : outcome);
    if (follows) outcomes.set(newPath, mergeLeaves({ ...leaves, [mover]: trees[mover].leaf(newPath) }, merging));
  }
  return outcomes;
}
