import { Blob } from '../../model/blob.js';
import { applyChanges, type Change, changesBetween } from '../../model/changes.js';
import { changesOf, type Step } from '../../model/step.js';
import type { TextConflict } from '../../model/target.js';
import { type Leaf, sameLeaf, type Tree } from '../../model/tree.js';
import type { Side } from '../../text/conflict-markers.js';
import { isConflict, mergeText, settle, transfer } from '../../text/line-merge.js';
import { type FileOutcome, mergeFiles, type Sides, textOf } from './file-merge.js';

/** The trees before and after a step match, on one side. */
export interface Span {
  readonly parent: Tree;
  readonly tree: Tree;
}

export interface MergedTree {
  readonly tree: Tree;
  readonly textConflicts: TextConflict[];
  /** Every conflict, in words; `isDrawn` where markers can show it. */
  readonly conflicts: { readonly path: string; readonly reason: string; readonly isDrawn: boolean }[];
}

export function spanOf(steps: readonly Step[], indices: readonly number[]): Span {
  return indices.length === 1
    ? steps[indices[0]]
    : { parent: steps[indices[0]].parent, tree: steps[indices.at(-1)!].tree };
}

function pathsIn(...spans: Span[]): Set<string> {
  return new Set(spans.flatMap(changesOf).map(({ path }) => path));
}

function asItIs({ tree }: Span): MergedTree {
  return { tree, textConflicts: [], conflicts: [] };
}

/** Makes the edit from `from` to `to` in another version of the file, as far as it goes. */
export function carried(
  from: Leaf | undefined,
  to: Leaf | undefined,
  onto: Leaf | undefined,
  takesInsertions = true,
): Leaf | undefined {
  if (sameLeaf(from, onto) || sameLeaf(to, onto)) return to;
  if (sameLeaf(from, to)) return onto;
  const [old, now, current] = [from, to, onto].map(textOf);
  if (old === undefined || now === undefined || current === undefined) return onto;
  return {
    mode: from!.mode === to!.mode ? onto!.mode : to!.mode,
    blob: Blob.of(transfer(old, now, current, takesInsertions ? 'apart' : 'none').text),
  };
}

function collect(previous: Tree, outcomes: ReadonlyMap<string, FileOutcome>): MergedTree {
  const changes: Change[] = [...outcomes].flatMap(([path, { leaf }]) =>
    sameLeaf(leaf, previous.leaf(path)) ? [] : [{ path, after: leaf }],
  );
  const result: MergedTree = { tree: applyChanges(previous, changes), textConflicts: [], conflicts: [] };
  for (const [path, { conflict }] of outcomes) {
    if (conflict) result.conflicts.push({ path, reason: conflict.reason, isDrawn: conflict.repoText !== undefined });
    if (conflict?.repoText !== undefined) result.textConflicts.push({ path, repoText: conflict.repoText });
  }
  for (const path of new Set([...outcomes.keys(), ...pathsIn({ parent: previous, tree: result.tree })])) {
    const expected = outcomes.has(path) ? outcomes.get(path)!.leaf : previous.leaf(path);
    if (expected && !result.tree.leaf(path))
      result.conflicts.push({
        path,
        reason: 'is in the way: one side has a file where the other has a folder',
        isDrawn: false,
      });
  }
  return result;
}

/** A step that one side has, done on top of the merged step before it. */
export function replaySpan(previous: Tree, span: Span, side: Side, prefer: Side | undefined): MergedTree {
  if (previous.id === span.parent.id) return asItIs(span);
  const trees = { base: span.parent, guide: previous, repo: previous, [side]: span.tree };
  return collect(previous, mergeFiles(trees, pathsIn(span), { prefer, replayed: side }));
}

/** The same step, added on both sides. */
export function mergeCopies(previous: Tree, spans: Record<Side, Span>, prefer: Side | undefined): MergedTree {
  const [guide, repo] = (['guide', 'repo'] as const).map((side) => replaySpan(previous, spans[side], side, side).tree);
  return collect(previous, mergeFiles({ base: previous, guide, repo }, pathsIn(spans.guide, spans.repo), { prefer }));
}

/**
 * Merges the trees after a step, and those before it. The difference between the two merges is the
 * step's own change, so a conflict that began in an earlier step is not met again.
 */
export function mergeSpans(previous: Tree, spans: Sides<Span>, prefer: Side | undefined): MergedTree {
  const isUntouched = ({ parent, tree }: Span): boolean =>
    parent.id === spans.base.parent.id && tree.id === spans.base.tree.id;
  if (previous.id === spans.repo.parent.id && isUntouched(spans.guide)) return asItIs(spans.repo);
  if (previous.id === spans.guide.parent.id && isUntouched(spans.repo)) return asItIs(spans.guide);
  const paths = pathsIn(spans.base, spans.guide, spans.repo);
  const [before, after] = (['parent', 'tree'] as const).map((end) =>
    mergeFiles({ base: spans.base[end], guide: spans.guide[end], repo: spans.repo[end] }, paths, { prefer }),
  );
  const outcomes = new Map<string, FileOutcome>();
  for (const [path, { leaf, conflict }] of after) {
    const earlier = before.get(path) ?? { leaf: previous.leaf(path) };
    const known = new Set(earlier.conflict?.marks);
    const isNew = conflict && !conflict.marks.every((mark) => known.has(mark));
    const [old, now, current] = [earlier.leaf, leaf, previous.leaf(path)];
    const texts = sameLeaf(old, current) || isNew ? [] : [old, now, current].map(textOf);
    // Where the step's change does not carry over whole, the step's own merge stands.
    const carries =
      texts.length > 0 &&
      (texts.includes(undefined) ? sameLeaf(old, now) : transfer(texts[0]!, texts[1]!, texts[2]!).complete);
    outcomes.set(path, { leaf: carries ? carried(old, now, current) : now, conflict: isNew ? conflict : undefined });
  }
  return collect(previous, outcomes);
}

/** One part of a split step, given the split's last tree before and after the merge. */
export function partOf(previous: Tree, part: Step, last: Tree, merged: Tree): Tree {
  const changes = changesBetween(part.parent, part.tree).map(({ path, after }) => ({
    path,
    after: carried(last.leaf(path), merged.leaf(path), after),
  }));
  return applyChanges(previous, changes);
}

/**
 * The messages of a step match. `shape` are those of the side whose steps are kept; a rewording on
 * the other side is taken in. Undefined where the two cannot be merged.
 */
export function mergeMessages(
  base: readonly string[],
  shape: readonly string[],
  other: readonly string[],
): string[] | undefined {
  const merged = [...shape];
  for (const [i, message] of other.entries()) {
    if (base.includes(message) || shape.includes(message)) continue;
    const at = other.length === base.length ? merged.indexOf(base[i]) : -1;
    const regions =
      at < 0 && base.length * shape.length * other.length === 1
        ? mergeText(`${base[0]}\n`, `${shape[0]}\n`, `${message}\n`)
        : undefined;
    if (at >= 0) merged[at] = message;
    else if (regions && !regions.some(isConflict)) merged[0] = settle(regions, () => []).slice(0, -1);
    else return undefined;
  }
  return merged;
}
