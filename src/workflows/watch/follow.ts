import { setTimeout as sleep } from 'node:timers/promises';
import { explained } from '../../io/files.js';
import { Watcher } from '../../io/watcher.js';
import { Problem } from '../../model/problem.js';
import type { Options } from '../../project/options.js';
import { unexpectedFailure } from '../../project/writing.js';
import { type Observation, observe, sameSides } from '../../workspace/observe.js';
import type { Workspace } from '../../workspace/workspace.js';

/** How long both sides must lie still. An editor's save or a git command is several writes. */
const QUIET_MS = 120;

/** Work that goes on until it is closed. */
export interface Running {
  /** Lets the work in hand end, and then stops. */
  close(): Promise<void>;
}

/** Any error as something to show, for work that must outlive it. */
export function asProblem(error: unknown): Problem {
  const known = explained(error);
  return known instanceof Problem ? known : unexpectedFailure(error as Error);
}

/** Calls `react` at once, and then whenever a side may have changed and has come to rest. Calls never overlap. */
export function follow(workspace: Workspace, { onIdle }: Options, react: (now: Observation) => Promise<void>): Running {
  const watcher = new Watcher();
  let isClosed = false;
  const loop = async (): Promise<void> => {
    let last: Observation | undefined;
    while (!isClosed) {
      let now = await observe(workspace);
      while (last && !sameSides(last, now) && !isClosed) {
        await sleep(QUIET_MS);
        [last, now] = [now, await observe(workspace)];
      }
      last = now;
      if (now.paths) await watcher.watch(now.paths);
      if (!isClosed) await react(now);
      onIdle?.();
      await watcher.next();
    }
  };
  const ended = loop().finally(() => watcher.close());
  return {
    close() {
      isClosed = true;
      watcher.stir();
      return ended;
    },
  };
}
