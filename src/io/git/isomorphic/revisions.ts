import { branchCheckedOutIn, type Location } from '../location.js';
import { needsGit } from './needs-git.js';
import { readObject } from './objects.js';
import { ask } from './thread.js';

export function parentsOf(commonDir: string, id: string): string[] {
  const text = readObject(commonDir, id)?.bytes.toString('latin1') ?? '';
  return text.split('\n\n', 1)[0].match(/(?<=\nparent )\w+/g) ?? [];
}

function commitBehind(commonDir: string, id: string | undefined): string | undefined {
  const object = id === undefined ? undefined : readObject(commonDir, id);
  if (object?.type !== 'tag') return object?.type === 'commit' ? id : undefined;
  return commitBehind(commonDir, /^object (\w+)/.exec(object.bytes.toString('latin1'))?.[1]);
}

/** Each working tree has a HEAD of its own. */
function headOf(location: Location): string | undefined {
  const branch = branchCheckedOutIn(location);
  return branch ? ask('lookUp', location.commonDir, `refs/heads/${branch}`) : ask('lookUp', location.gitDir, 'HEAD');
}

/** The library knows names and ids. This adds `~` and `^`. */
export function resolveRevision(location: Location, revision: string): string | undefined {
  const { commonDir } = location;
  const [, name, steps] = /^([^~^:{]*)((?:[~^]\d*)*)$/.exec(revision.replace(/\^\{(commit)?\}/g, '^0')) ?? [];
  if (name === undefined) throw needsGit(`the revision ${revision}`);
  if (name === '' || name.includes('..')) return undefined;
  let id = commitBehind(commonDir, name === 'HEAD' || name === '@' ? headOf(location) : ask('lookUp', commonDir, name));
  for (const [, sign, digits] of steps.matchAll(/([~^])(\d*)/g)) {
    const count = Number(digits || 1);
    if (sign === '~') for (let i = 0; id && i < count; i++) id = parentsOf(commonDir, id)[0];
    else if (id && count > 0) id = parentsOf(commonDir, id)[count - 1];
  }
  return id;
}
