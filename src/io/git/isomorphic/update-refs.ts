import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { attempt } from '../../../model/problem.js';
import { tidy } from '../../cleanup.js';
import { exists, removeFile } from '../../files.js';
import { refHasMoved, type RefUpdate } from '../backend.js';
import { identitiesFor } from '../identity.js';
import { branchCheckedOutIn, type Location } from '../location.js';
import type { GitConfig } from './config.js';
import { removeEmptyAbove, removeEmptyAt } from './empty-folders.js';
import { withLocks } from './locks.js';
import { ask } from './thread.js';

const NO_ID = '0'.repeat(40);

function setAll(commonDir: string, changes: readonly RefUpdate[]): void {
  const done: RefUpdate[] = [];
  try {
    for (const change of changes) {
      ask('setRef', commonDir, change.ref, change.id);
      done.push(change);
    }
  } catch (error) {
    for (const { ref, old } of done) tidy(() => attempt(() => ask('setRef', commonDir, ref, old)));
    throw error;
  }
}

/** The library writes no reflog, and without a line there `main@{1}` would be the wrong commit. */
function log(location: Location, { ref, id, old }: RefUpdate, ending: string, startsLogs: boolean): void {
  const own = join(location.commonDir, 'logs', ref);
  if (id === undefined) {
    removeFile(own);
    return removeEmptyAbove(location.commonDir, `logs/${ref}`, 3);
  }
  const isHead = ref === `refs/heads/${branchCheckedOutIn(location)}`;
  for (const file of isHead ? [own, join(location.gitDir, 'logs/HEAD')] : [own]) {
    if (!exists(file) && !(startsLogs && ref.startsWith('refs/heads/'))) continue;
    fs.mkdirSync(dirname(file), { recursive: true });
    fs.appendFileSync(file, `${old ?? NO_ID} ${id} ${ending}\n`);
  }
}

export function updateRefs(
  location: Location,
  config: GitConfig,
  wanted: readonly RefUpdate[],
  reason: string,
  work?: () => void,
): void {
  const { commonDir, workDir } = location;
  const asked = wanted.map(({ ref }) => ref);
  const aliases = ask('refs', commonDir, asked);
  const updates = wanted.map((update) => ({ ...update, ref: aliases.get(update.ref)?.target ?? update.ref }));
  const names = updates.map(({ ref }) => ref);
  const changes = updates.filter(({ id, old }) => id !== old);
  // Deleting a ref rewrites the file of packed refs.
  const locked = changes.some(({ id }) => id === undefined) ? [...names, 'packed-refs'] : names;
  const known = attempt(() => config.identities().committer);
  const { committer } = identitiesFor(typeof known === 'string' ? known : undefined);
  const startsLogs = config.isOn('core.logallrefupdates', workDir !== undefined);
  try {
    withLocks(commonDir, locked, () => {
      const now = ask('refs', commonDir, names);
      for (const { ref, old } of updates) if (now.get(ref)?.id !== old) throw refHasMoved(ref);
      for (const { ref } of changes) removeEmptyAt(join(commonDir, ref));
      work?.();
      setAll(commonDir, changes);
      for (const change of changes) tidy(() => log(location, change, `${committer}\t${reason}`, startsLogs));
    });
  } finally {
    for (const ref of names) removeEmptyAbove(commonDir, ref, 2);
  }
}
