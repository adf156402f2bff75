import { Blob } from '../model/blob.js';
import type { PendingEdit } from '../model/lock.js';
import { changesOf, type Step } from '../model/step.js';
import { chained } from '../model/target.js';
import { type Leaf, sameLeaf } from '../model/tree.js';
import { transfer } from '../text/line-merge.js';
import { textOf } from './file-merge.js';
import { renamesIn } from './likeness.js';
import { pairSteps } from './pairing.js';

/** A later step that takes back an edit, because its listing was written before the edit. */
export interface Undoing {
  readonly edit: PendingEdit;
  readonly step: number;
}

interface Run {
  readonly edit: PendingEdit;
  readonly was: string;
  readonly now: string;
  readonly beganInNewStep: boolean;
}

/** The step that a pending edit means, though steps may have been added since. */
function stepOf(edit: PendingEdit, steps: readonly Step[]): number {
  return steps[edit.step]?.message === edit.message
    ? edit.step
    : steps.findIndex(({ message }) => message === edit.message);
}

/** Merges edits forward into later steps: those that differ from `base`, if it is given, and the pending ones. */
export function carryEdits<T extends Step>(
  steps: readonly T[],
  base: readonly Step[] | undefined,
  pending: readonly PendingEdit[],
): { steps: T[]; undoings: Undoing[] } {
  const baseOf = new Map(base ? pairSteps(base, steps).map(({ old, now }) => [now.at(-1)!, base[old.at(-1)!]]) : []);
  const lastPaired = Math.max(-1, ...baseOf.keys());
  const seeds = new Map(pending.map((edit) => [`${stepOf(edit, steps)}\0${edit.path}`, edit]));
  const runs = new Map<string, Run>();
  const overlay = new Map<string, Leaf>();
  const undoings: Undoing[] = [];
  const results = steps.map((step, index) => {
    const paired = baseOf.get(index);
    if (runs.size > 0)
      for (const [from, to] of renamesIn(changesOf(step))) if (runs.has(from)) runs.set(to, runs.get(from)!);
    const seeded = pending.filter(
      ({ path }) => seeds.has(`${index}\0${path}`) && !changesOf(step).some((change) => change.path === path),
    );
    for (const { path, before, after } of [
      ...changesOf(step),
      ...seeded.map(({ path }) => ({ path, before: undefined, after: step.tree.leaf(path) })),
    ]) {
      const seed = seeds.get(`${index}\0${path}`);
      const run = runs.get(path);
      runs.delete(path);
      overlay.delete(path);
      const origin = seed
        ? { mode: '100644' as const, blob: seed.was }
        : paired
          ? paired.tree.leaf(path)
          : run || index > lastPaired
            ? after
            : before;
      const text = run || !sameLeaf(origin, after) ? textOf(after) : undefined;
      if (text === undefined) continue;
      const now = run && (paired || !run.beganInNewStep) ? transfer(run.was, run.now, text).text : text;
      if (now !== text) {
        undoings.push({ edit: run!.edit, step: index });
        overlay.set(path, { mode: after!.mode, blob: Blob.of(now) });
      }
      const was = !seed && !paired && run && now === text ? run.was : textOf(origin);
      if (was === undefined || was === now) continue;
      const edit = run?.edit ??
        seed ?? { step: index, message: step.message, path, was: origin!.blob, conflict: false };
      runs.set(path, { edit, was, now, beganInNewStep: run?.beganInNewStep ?? (!paired && !seed) });
    }
    return { ...step, tree: [...overlay].reduce((tree, [path, leaf]) => tree.set(path, leaf), step.tree) };
  });
  return { steps: undoings.length > 0 ? chained(steps[0].parent, results) : [...steps], undoings };
}
