import { parentOf } from '../../model/files/paths.js';
import { Refusal } from '../../model/problem.js';
import type { Repository } from './repository.js';

const OWN = 'refs/repo-builder/';

/** Holds the coming base or tip while a command writes. Where it is left over, that command was interrupted. */
export function nextRefFor(branch = 'HEAD'): string {
  return `refs/repo-builder/next/${branch}`;
}

/** What some refs should hold. An undefined id deletes the ref. */
export type WantedRefs = readonly (readonly [ref: string, id: string | undefined])[];

/** Pairs of a ref to set and one that stays, of which one is the other's folder, as `v1` is for `v1/start`. */
function nestedNames(refs: ReadonlyMap<string, string>, wanted: WantedRefs): [wanted: string, other: string][] {
  const changed = new Map(wanted);
  const after = new Set([...new Map([...refs, ...wanted])].flatMap(([ref, id]) => (id === undefined ? [] : [ref])));
  const pairs: [string, string][] = [];
  for (const ref of after)
    for (let folder = parentOf(ref); folder !== ''; folder = parentOf(folder))
      if (after.has(folder) && (changed.has(ref) || changed.has(folder)))
        pairs.push(changed.has(ref) ? [ref, folder] : [folder, ref]);
  return pairs;
}

export function requireFreeNames(refs: ReadonlyMap<string, string>, wanted: WantedRefs): void {
  const [ref, other] = nestedNames(refs, wanted).find(([name]) => !name.startsWith(OWN)) ?? [];
  if (ref) throw new Refusal(`git cannot have ${ref} beside ${other}`, { hint: 'Rename or delete one of them.' });
}

/** Changes refs in transactions. Each ref must still hold what it held when the repo was opened, or what was written here. */
export class RefWriter {
  private readonly refs: Map<string, string>;

  /** `reason` goes into the reflog. */
  constructor(
    private readonly repository: Repository,
    private readonly reason: string,
  ) {
    this.refs = new Map(repository.refs);
  }

  /** The refs are locked while `work` is done, and change only if it succeeds. */
  async write(wanted: WantedRefs, work?: () => void): Promise<void> {
    requireFreeNames(this.refs, wanted);
    // What is still in the way is the record of a branch that no longer exists, or is to be deleted, which git cannot do at once.
    const settings = [...new Map(wanted)].filter(([, id]) => id !== undefined);
    const stale = nestedNames(this.refs, settings).map(([, other]) => [other, undefined] as const);
    if (stale.length > 0) await this.write(stale);
    const updates = [...new Map(wanted)]
      .map(([ref, id]) => ({ ref, id, old: this.refs.get(ref) }))
      .filter(({ id, old }) => (id ?? old) !== undefined);
    if (updates.length > 0) await this.repository.backend.updateRefs(updates, this.reason, work);
    else work?.();
    for (const { ref, id } of updates) {
      if (id === undefined) this.refs.delete(ref);
      else this.refs.set(ref, id);
    }
  }
}
