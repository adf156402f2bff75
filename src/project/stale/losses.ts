import type { Blob } from '../../model/blob.js';
import { changesBetween } from '../../model/changes.js';
import { changesOf, type Step } from '../../model/step.js';
import { type Leaf, MODE, type Tree } from '../../model/tree.js';

/** One version of a file, or a block. */
export interface Version {
  readonly path: string;
  readonly blob?: Blob;
}

/** What a sync replaced, and all that there is afterwards. The second is large, and seldom needed. */
export interface Loss {
  readonly replaced: readonly Version[];
  readonly kept: () => readonly Version[];
}

function versionOf(path: string, { blob, mode }: Leaf): Version {
  return { path, blob: mode === MODE.submodule ? undefined : blob };
}

export function versionsIn(tree: Tree): Version[] {
  return [...tree.leaves()].map(([path, leaf]) => versionOf(path, leaf));
}

export function versionsOf(steps: readonly Step[]): Version[] {
  return steps.flatMap((step) => changesOf(step).flatMap(({ path, after }) => (after ? versionOf(path, after) : [])));
}

/** The files of `tree` that `other` lacks, or has otherwise. */
export function onlyIn(tree: Tree, other: Tree): Version[] {
  return changesBetween(tree, other).flatMap(({ path, before }) => (before ? versionOf(path, before) : []));
}

/** `rest` is what else there is. */
export function lossAmong(old: readonly Version[], now: readonly Version[], rest: Tree): Loss {
  const keyOf = ({ path, blob }: Version): string => `${blob?.id} ${path}`;
  const keys = new Set(now.map(keyOf));
  return { replaced: old.filter((version) => !keys.has(keyOf(version))), kept: () => [...now, ...versionsIn(rest)] };
}

/** Prose may also speak of what its own step removes, so that is kept too. The likeliest files come first. */
export function lossBetween(old: Tree, now: Tree, parent = now): Loss {
  return { replaced: onlyIn(old, now), kept: () => [...onlyIn(now, old), ...onlyIn(parent, now), ...versionsIn(now)] };
}

/** A README is prose too. Its words are no names, and it may itself still have an old one. */
export function textOf({ path, blob }: Version): string {
  if (/(^|\/)(README|CHANGELOG|LICEN[CS]E)[^/]*$/i.test(path)) return '';
  return blob?.textAtHand ?? '';
}
