import { linesOf, textFileAt, textWith } from '../code/file-text.js';
import { mergeLines } from '../code/word-merge.js';
import { Blob } from '../model/blob.js';
import { groupBy } from '../model/groups.js';
import type { LockedStep } from '../model/link.js';
import { MODE, type Tree } from '../model/tree.js';
import { renamesIn } from '../text/likeness.js';
import { applyHunks, hunksBetween } from '../text/line-diff.js';
import { sameLines } from '../text/lines.js';
import { spreadChange } from './spread/spread.js';

// Branches and folders are separate copies of the code, so a fix in one does not reach the later ones by itself.
// The lock keeps each step's blob ids, and with them `build --carry` finds such fixes.

/** Blob ids by path. */
export type Files = ReadonlyMap<string, string>;

/** A file that has changed in one step since the lock was written. `was` is undefined for a new file. */
export interface Fix {
  readonly step: number;
  readonly path: string;
  readonly was?: string;
}

export type FindBlob = (id: string) => Blob | undefined;

export function filesOf(tree: Tree): Map<string, string> {
  return new Map([...tree.leaves()].map(([path, { blob }]) => [path, blob.id]));
}

export function lockedFiles(steps: readonly LockedStep[]): Files[] {
  let files = new Map<string, string>();
  return steps.map((step) => {
    files = new Map(files);
    for (const [path, id] of Object.entries(step.files ?? {})) {
      if (id === null) files.delete(path);
      else files.set(path, id);
    }
    return files;
  });
}

function differingPaths(a: Files, b: Files): string[] {
  return [...new Set([...a.keys(), ...b.keys()])].filter((path) => a.get(path) !== b.get(path)).sort();
}

export function fileChanges(before: Files, after: Files): LockedStep['files'] {
  return Object.fromEntries(differingPaths(before, after).map((path) => [path, after.get(path) ?? null]));
}

const MOST_HUNKS_TRIED = 12;

/** The text before a fix. Where nothing holds it, it is often the fixed text with some of the next step's lines. */
export function textBefore({ step, path, was }: Fix, trees: readonly Tree[], find: FindBlob): Blob | undefined {
  const found =
    was === undefined
      ? undefined
      : (trees.map((tree) => tree.leaf(path)?.blob).find((blob) => blob?.id === was) ?? find(was));
  const [fixed, next] = [step, step + 1].map((at) => textFileAt(trees[at], path));
  if (found || was === undefined || !fixed || !next) return found;
  const hunks = hunksBetween(linesOf(fixed), linesOf(next));
  const choices =
    hunks.length > MOST_HUNKS_TRIED
      ? hunks.map((hunk) => [hunk])
      : hunks.reduce((all, hunk) => [...all, ...all.map((some) => [...some, hunk])], [[]] as (typeof hunks)[]);
  for (const some of choices) {
    const blob = Blob.of(textWith(fixed, applyHunks(linesOf(fixed), some)));
    if (blob.id === was) return blob;
  }
  return undefined;
}

/** The files that have changed since the lock was written. `base` has its files for each step that it knows. */
export function changedSinceLock(now: readonly Files[], base: readonly (Files | undefined)[]): Fix[] {
  return base.flatMap((files, step) =>
    files ? differingPaths(files, now[step]).map((path) => ({ step, path, was: files.get(path) })) : [],
  );
}

/** The fixes that the next step does not have yet. */
export function waitingFixes(
  trees: readonly Tree[],
  now: readonly Files[],
  base: readonly (Files | undefined)[],
  find: FindBlob,
): Fix[] {
  const isWaiting = (fix: Fix): boolean => {
    const { step, path, was } = fix;
    // A chapter with no code has no say.
    const nextStep = now.findIndex((files, at) => at > step && (was === undefined || files.has(path)));
    const next = now[nextStep]?.get(path);
    if (next === was) return true;
    if (next === undefined || next === now[step].get(path) || was === undefined) return false;
    const laterTree = trees.slice(step + 1).find((tree) => tree.leaf(path))!;
    const old = textBefore(fix, trees, find);
    const [fixed, later] = [trees[step], laterTree].map((tree) => textFileAt(tree, path));
    if (!old || !fixed || !later) return next === base[step + 1]?.get(path);
    const merged = mergeLines(linesOf(old), linesOf(fixed), linesOf(later), ({ theirs }) => theirs);
    return !sameLines(merged, linesOf(later));
  };
  return changedSinceLock(now, base).filter((fix) => base[fix.step + 1] && isWaiting(fix));
}

/** Takes a fix to the later steps. Gives the step at which it has to stop, with a reason if no step could take it. */
export function carryFix(
  trees: Tree[],
  fixed: Tree,
  { step, path, was }: Fix,
  before: Blob | undefined,
): { step: number; reason?: string } | undefined {
  const [leaf, text] = [fixed.leaf(path), textFileAt(fixed, path)];
  if (text && before && !before.isBinary) {
    const spread = spreadChange(trees, { step, path }, before, text);
    spread.trees.forEach((tree, at) => (trees[at] = tree));
    return spread.failures.get(path) ?? spread.stops.get(path);
  }
  for (let at = step + 1; at < trees.length; at++) {
    const id = trees[at].leaf(path)?.blob.id;
    if (id !== was && id !== leaf?.blob.id) return { step: at };
    trees[at] = trees[at].set(path, leaf);
  }
  return undefined;
}

/** Renames in the later steps each file that a fix has renamed, and gives the fixes that are left. */
export function carryRenames(trees: Tree[], fixes: readonly Fix[], fixed: readonly Tree[], find: FindBlob): Fix[] {
  return [...groupBy(fixes, ({ step }) => step)].flatMap(([step, own]) => {
    const changes = own.map((fix) => {
      const blob = textBefore(fix, fixed, find);
      return { path: fix.path, before: blob && { mode: MODE.file, blob }, after: fixed[step].leaf(fix.path) };
    });
    const renames = renamesIn(changes);
    for (const [from, to] of renames)
      for (let at = step + 1; trees[at]?.leaf(from) && !trees[at].get(to); at++)
        trees[at] = trees[at].set(to, trees[at].leaf(from)).set(from, undefined);
    const arrivals = new Set(renames.values());
    return own
      .filter(({ path }) => !arrivals.has(path))
      .map((fix) => ({ ...fix, path: renames.get(fix.path) ?? fix.path }));
  });
}
