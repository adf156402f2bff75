import { Blob } from '../../model/blob.js';
import { groupBy } from '../../model/groups.js';
import type { PendingEdit } from '../../model/lock.js';
import { changesOf, type Step } from '../../model/step.js';
import { chained } from '../../model/target.js';
import { type Leaf, MODE, sameLeaf } from '../../model/tree.js';
import { renamesIn } from '../../text/likeness.js';
import { transfer } from '../../text/line-merge.js';
import { textOf } from './file-merge.js';
import { pairSteps } from './pairing.js';

/** A later step that takes back an edit, because its listing was written before the edit. */
export interface Undoing {
  readonly edit: PendingEdit;
  readonly step: number;
}

/** An edit on its way through the steps: the file at the last step that wrote it, without the edit and with it. */
interface Run {
  readonly edit: PendingEdit;
  readonly was: string;
  readonly now: string;
  /** Whether the base may have the edit already, as it does after a build. */
  readonly isPending: boolean;
  readonly beganInNewStep: boolean;
}

/** A diff or an `append` block keeps the edit, so it is taken out again. The step's own change is then no part of it. */
function withoutEdit(text: string | undefined, run: Run | undefined): string | undefined {
  return text !== undefined && run ? transfer(run.now, run.was, text, 'first').text : text;
}

/** Whether the text has the edit's new lines and lacks its old ones, wherever they stand. */
function hasEdit(text: string, { was, now }: Run): boolean {
  const [before, after, own] = [was, now, text].map((one) => groupBy(one.split('\n'), (line) => line));
  return [...before.keys(), ...after.keys()].every((line) => {
    const [old, wanted, found] = [before, after, own].map((lines) => lines.get(line)?.length ?? 0);
    return old === wanted || found === wanted;
  });
}

/** The step that a pending edit means, though steps may have been added since. */
function stepOf(edit: PendingEdit, steps: readonly Step[]): number {
  return steps[edit.step]?.message === edit.message
    ? edit.step
    : steps.findIndex(({ message }) => message === edit.message);
}

export interface Carried<T> {
  readonly steps: T[];
  readonly undoings: Undoing[];
  /** The steps that change an edit's lines themselves, so that the edit goes no further. */
  readonly stops: Undoing[];
}

/** Merges edits forward into later steps: those that differ from `base`, if it is given, and the pending ones. */
export function carryEdits<T extends Step>(
  steps: readonly T[],
  base: readonly Step[] | undefined,
  pending: readonly PendingEdit[],
): Carried<T> {
  const baseOf = new Map(base ? pairSteps(base, steps).map(({ old, now }) => [now.at(-1)!, base[old.at(-1)!]]) : []);
  const lastPaired = Math.max(-1, ...baseOf.keys());
  const seedsOf = groupBy(pending, (edit) => stepOf(edit, steps));
  const runs = new Map<string, Run>();
  const overlay = new Map<string, Leaf>();
  const [undoings, stops]: Undoing[][] = [[], []];
  const results = steps.map((step, index) => {
    const paired = baseOf.get(index);
    const isInserted = !paired && index < lastPaired;
    const changes = new Map(changesOf(step).map((change) => [change.path, change]));
    if (runs.size > 0)
      for (const [from, to] of renamesIn(changesOf(step))) if (runs.has(from)) runs.set(to, runs.get(from)!);
    const seeds = new Map(seedsOf.get(index)?.map((edit) => [edit.path, edit]));
    // An edit can also leave a file as the step before has it.
    const restored = paired && paired.tree.id !== step.tree.id ? changesOf(paired).map(({ path }) => path) : [];
    for (const path of new Set([...changes.keys(), ...seeds.keys(), ...restored])) {
      const [seed, run, after] = [seeds.get(path), runs.get(path), step.tree.leaf(path)];
      runs.delete(path);
      overlay.delete(path);
      const origin: Leaf | undefined = seed
        ? { mode: MODE.file, blob: seed.was }
        : (paired?.tree ?? (isInserted ? step.parent : step.tree)).leaf(path);
      const text = run || !sameLeaf(origin, after) ? textOf(after) : undefined;
      if (text === undefined) continue;
      const takesEdit = run && (paired || !run.beganInNewStep) && !(seed && hasEdit(text, run));
      const { text: now, complete } = takesEdit ? transfer(run.was, run.now, text, 'first') : { text, complete: true };
      if (!complete) stops.push({ edit: run!.edit, step: index });
      if (now !== text) {
        undoings.push({ edit: run!.edit, step: index });
        overlay.set(path, { mode: after!.mode, blob: Blob.of(now) });
      }
      const was =
        run && isInserted && !seed ? run.was : withoutEdit(textOf(origin), run?.isPending || !paired ? run : undefined);
      if (was === undefined || was === now) continue;
      const edit = run?.edit ??
        seed ?? { step: index, message: step.message, path, was: origin!.blob, conflict: false };
      const isPending = seed !== undefined || (run?.isPending ?? false);
      runs.set(path, { edit, was, now, isPending, beganInNewStep: run?.beganInNewStep ?? (!paired && !seed) });
    }
    return { ...step, tree: [...overlay].reduce((tree, [path, leaf]) => tree.set(path, leaf), step.tree) };
  });
  return { steps: undoings.length > 0 ? chained(steps[0].parent, results) : [...steps], undoings, stops };
}
