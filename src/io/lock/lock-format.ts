import { isUtf8 } from 'node:buffer';
import * as v from 'valibot';
import { Blob, objectId } from '../../model/blob.js';
import { applyChanges } from '../../model/changes.js';
import { isRefName, isSafePath } from '../../model/files/paths.js';
import { LIMITS } from '../../model/limits.js';
import type { LinkLock } from '../../model/link.js';
import type { Effect, Lock } from '../../model/lock.js';
import { memoized } from '../../model/memo.js';
import { ifPresent, Problem } from '../../model/problem.js';
import { changesOf, type CommittedStep } from '../../model/step.js';
import { type Leaf, type Mode, MODE, type Tree } from '../../model/tree.js';
import { LINKED_VERSION, parseLinkLock } from './link-lock.js';
import { LostSchema, storedLost } from './lost-format.js';
import { MadeRefsSchema, storedRefs } from './refs-format.js';

const VERSION = 1;

/** `MODE ID PATH`, `MODE OLD..NEW PATH`, `deleted PATH` or `folder PATH`. */
const CHANGE = /^(?:(100644|100755|120000|160000) (?:([\da-f]{40,64})\.\.)?([\da-f]{40,64})|(deleted|folder)) (.+)$/s;

const isPath = (path: string): boolean => isSafePath(path) && path.split('/').length <= 2 * LIMITS.pathDepth;
const id = v.pipe(v.string(), v.regex(/^[\da-f]{40,64}$/));
const changes = v.array(
  v.pipe(
    v.string(),
    v.check((line) => isPath(CHANGE.exec(line)?.[5] ?? '')),
  ),
);
const count = v.pipe(v.number(), v.safeInteger(), v.minValue(0));
const optionalText = v.optional(v.string());
const refName = v.pipe(v.string(), v.check(isRefName));

const LockSchema = v.object({
  branch: v.optional(refName),
  from: v.optional(id),
  root: optionalText,
  steps: v.array(
    v.object({
      commit: id,
      author: v.pipe(v.string(), v.regex(/^[^\n\0]*$/)),
      message: v.string(),
      tags: v.optional(v.array(v.object({ name: v.string(), message: optionalText })), []),
      changes,
    }),
  ),
  commands: v.optional(
    v.array(
      v.object({
        command: v.string(),
        folder: v.string(),
        skipped: v.optional(v.boolean()),
        as: optionalText,
        status: v.optional(count),
        output: v.optional(id),
        changes: v.optional(changes, []),
      }),
    ),
    [],
  ),
  pending: v.optional(
    v.array(
      v.object({
        step: count,
        message: v.string(),
        path: v.pipe(v.string(), v.check(isPath)),
        was: id,
        conflict: v.boolean(),
      }),
    ),
    [],
  ),
  formerTips: v.optional(v.array(id), []),
  refs: MadeRefsSchema,
  lost: LostSchema,
  texts: v.optional(v.record(id, v.union([v.string(), v.object({ base64: v.string() })])), {}),
});

/** A lock's checked content, before its ids are tied to objects. */
export type StoredLock = v.InferOutput<typeof LockSchema>;

const WAY_OUT =
  'Restore it from git. Or delete it and run repo-builder sync, which pairs the guide and the repo by content. For a linked guide, run repo-builder link.';

export class LockConflict extends Problem {}

export function parseLock(text: string, file: string): StoredLock | LinkLock {
  const conflict = text.search(/^<{7} /m);
  const lineAt = (offset: number): number => text.slice(0, offset).split('\n').length;
  if (conflict >= 0) {
    throw new LockConflict("the lock holds git's conflict markers", {
      place: { file, line: lineAt(conflict) },
      hint: WAY_OUT,
    });
  }
  let data: { version?: unknown } | null;
  try {
    data = JSON.parse(text) as typeof data;
  } catch (error) {
    const offset = Number(/position (\d+)/.exec((error as Error).message)?.[1] ?? text.length);
    throw new Problem('the lock is damaged: it is not JSON', { place: { file, line: lineAt(offset) }, hint: WAY_OUT });
  }
  if (data?.version === LINKED_VERSION) return parseLinkLock(data, file);
  if (typeof data?.version === 'number' && data.version > LINKED_VERSION) {
    throw new Problem(
      `the lock is from a newer repo-builder: its format is version ${data.version}, and this one reads up to version ${LINKED_VERSION}`,
      { place: { file }, hint: 'Upgrade repo-builder.' },
    );
  }
  const result = v.safeParse(LockSchema, data, { abortEarly: true });
  if (result.success && data?.version === VERSION) return result.output;
  throw new Problem(`the lock is damaged at "${(result.issues && v.getDotPath(result.issues[0])) ?? 'version'}"`, {
    place: { file },
    hint: WAY_OUT,
  });
}

/** Ties a lock's ids to content. `find` is asked only for what the lock itself does not hold, and `start` only for steps. */
export function openLock(stored: StoredLock, start: () => Tree, find: (id: string) => Buffer): Lock {
  const blobOf = memoized((blobId: string) =>
    Blob.lazy(blobId, () => {
      const text = stored.texts[blobId];
      const bytes = typeof text === 'string' ? Buffer.from(text) : text && Buffer.from(text.base64, 'base64');
      return bytes && objectId('blob', bytes) === blobId ? bytes : find(blobId);
    }),
  );
  const effectOf = (line: string): Effect => {
    const [, mode, before, after, word, path] = CHANGE.exec(line)!;
    return {
      path,
      before: before ? blobOf(before) : undefined,
      after: mode ? { mode: mode as Mode, blob: blobOf(after) } : word === 'folder' ? word : undefined,
    };
  };
  let steps: CommittedStep[] | undefined;
  return {
    ...{ branch: stored.branch, from: stored.from, root: stored.root, formerTips: stored.formerTips },
    refs: stored.refs,
    lost: stored.lost,
    get steps(): CommittedStep[] {
      if (steps) return steps;
      let tree = start();
      return (steps = stored.steps.map(({ changes: lines, ...step }) => {
        const parent = tree;
        tree = applyChanges(
          parent,
          lines.map(effectOf).map(({ path, after }) => ({ path, after: after === 'folder' ? undefined : after })),
        );
        return { ...step, parent, tree };
      }));
    },
    records: stored.commands.map(({ changes: lines, output, ...record }) => ({
      ...record,
      output: output ? blobOf(output) : undefined,
      effects: lines.map(effectOf),
    })),
    pending: stored.pending.map((edit) => ({ ...edit, was: blobOf(edit.was) })),
  };
}

function lineOf(path: string, after: Leaf | 'folder' | undefined, before?: Blob): string {
  return `${typeof after === 'object' ? `${after.mode} ${before ? `${before.id}..` : ''}${after.blob.id}` : (after ?? 'deleted')} ${path}`;
}

/** Content that a replay reads, or a later merge needs, but that no commit holds. */
function textsOf(lock: Lock, kept: StoredLock['texts'], read: ReadonlySet<string>): StoredLock['texts'] {
  const blobs = lock.records.flatMap(({ output, effects }) => [
    output,
    ...effects.flatMap(({ before, after }) => [
      before,
      typeof after === 'object' && after.mode !== MODE.submodule ? after.blob : undefined,
    ]),
  ]);
  const needed = [
    ...blobs.filter((blob) => blob && (read.has(blob.id) || blob.id in kept)),
    ...lock.pending.map(({ was }) => was),
  ] as Blob[];
  const committed = new Set(
    needed.length > 0 ? lock.steps.flatMap((step) => changesOf(step).map(({ after }) => after?.blob.id)) : [],
  );
  const texts = needed.flatMap((blob) => {
    const bytes = committed.has(blob.id) ? undefined : ifPresent(() => blob.bytes);
    return bytes ? [[blob.id, isUtf8(bytes) ? bytes.toString() : { base64: bytes.toString('base64') }] as const] : [];
  });
  return Object.fromEntries(texts.sort(([a], [b]) => (a < b ? -1 : 1)));
}

/** `read` has the ids of the recorded texts that a replay reads. Those that `old` holds are kept too. */
export function formatLock(lock: Lock, old?: StoredLock, read: ReadonlySet<string> = new Set()): string {
  const some = <T>(items: readonly T[]): readonly T[] | undefined => (items.length > 0 ? items : undefined);
  const texts = textsOf(lock, old?.texts ?? {}, read);
  const data = {
    ...{ version: VERSION, branch: lock.branch, from: lock.from, root: lock.root },
    steps: lock.steps.map((step) => ({
      ...{ commit: step.commit, author: step.author, message: step.message, tags: some(step.tags) },
      changes: changesOf(step).map(({ path, after }) => lineOf(path, after)),
    })),
    commands: some(
      lock.records.map(({ command, folder, skipped, as, status, output, effects }) => ({
        ...{ command, folder, skipped, as, status, output: output?.id },
        changes: some(effects.map(({ path, after, before }) => lineOf(path, after, before))),
      })),
    ),
    pending: some(
      lock.pending.map(({ step, message, path, was, conflict }) => ({ step, message, path, was: was.id, conflict })),
    ),
    formerTips: some(lock.formerTips),
    refs: storedRefs(lock.refs),
    lost: storedLost(lock.lost),
    texts: Object.keys(texts).length > 0 ? texts : undefined,
  };
  return `${JSON.stringify(data, undefined, 2)}\n`;
}
