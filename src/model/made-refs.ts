/** What the lock knows of a tag or branch that build has made for readers. */
export interface MadeRef {
  /** The starts of the commit ids that build has given it, newest first. A clone that is behind has an earlier one. */
  readonly ids: readonly string[];
  readonly isRemoved: boolean;
}

/** By the ref's full name. */
export type MadeRefs = ReadonlyMap<string, MadeRef>;

const ID_DIGITS = 10;
const MOST_IDS = 20;
const MOST_REMOVED_EARLIER = 200;

export function hasHeld(made: MadeRef | undefined, id: string): boolean {
  return made?.ids.includes(id.slice(0, ID_DIGITS)) ?? false;
}

function joined(...lists: (readonly string[] | undefined)[]): string[] {
  return [...new Set(lists.flatMap((ids) => ids ?? []))].slice(0, MOST_IDS);
}

/** All that several locks know. The first that has a ref says whether it is removed. */
export function mergeMadeRefs(sides: readonly (MadeRefs | undefined)[]): MadeRefs {
  const all = new Map<string, MadeRef>();
  for (const [ref, made] of sides.flatMap((side) => [...(side ?? [])]))
    all.set(ref, { ...(all.get(ref) ?? made), ids: joined(all.get(ref)?.ids, made.ids) });
  return all;
}

/** The record after a build that has given these refs these commits, and has removed the others. */
export function madeRefsAfter(before: MadeRefs, commits: ReadonlyMap<string, string>): MadeRefs {
  const others = [...before].filter(([ref]) => !commits.has(ref));
  const [now, earlier] = [false, true].map((was) => others.filter(([, { isRemoved }]) => isRemoved === was));
  const removed = now.length === 0 ? earlier : [...now, ...earlier.slice(0, MOST_REMOVED_EARLIER)];
  return new Map<string, MadeRef>([
    ...[...commits].map(
      ([ref, id]) => [ref, { ids: joined([id.slice(0, ID_DIGITS)], before.get(ref)?.ids), isRemoved: false }] as const,
    ),
    ...removed.map(([ref, { ids }]) => [ref, { ids, isRemoved: true }] as const),
  ]);
}

export function shownRef(ref: string): string {
  return ref.replace(/^refs\/heads\//, 'branch ').replace(/^refs\/tags\//, 'tag ');
}
