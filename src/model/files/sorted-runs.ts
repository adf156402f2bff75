// A large folder's entries while it is being changed. To copy them all for each change would make a command on
// n files take n² time. So changes gather in short runs, and a run joins the next when it is half as long.

/** Without a node, it says that the name was removed. */
interface Named {
  readonly name: string;
  readonly node?: unknown;
}

/** Newest first, each sorted by name. The last has no removals. */
export type Runs<T extends Named> = readonly (readonly T[])[];

/** Where the name is in a sorted list, or would be. */
export function positionOf(items: readonly Named[], name: string): number {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (items[middle].name < name) low = middle + 1;
    else high = middle;
  }
  return low;
}

function joined<T extends Named>(newer: readonly T[], older: readonly T[], isLast: boolean): T[] {
  const result: T[] = [];
  let at = 0;
  for (const item of newer) {
    for (const end = positionOf(older, item.name); at < end; at++) result.push(older[at]);
    if (older[at]?.name === item.name) at++;
    if (item.node || !isLast) result.push(item);
  }
  return result.concat(older.slice(at));
}

export function withItem<T extends Named>(runs: Runs<T>, item: T): Runs<T> {
  let [run, at] = [[item], 0];
  for (; at < runs.length && runs[at].length <= 2 * run.length; at++)
    run = joined(run, runs[at], at === runs.length - 1);
  return [run, ...runs.slice(at)];
}

export function findIn<T extends Named>(runs: Runs<T>, name: string): T | undefined {
  for (const run of runs) {
    const item = run[positionOf(run, name)];
    if (item?.name === name) return item;
  }
  return undefined;
}

/** As one sorted list, without removals. */
export function flattened<T extends Named>(runs: Runs<T>): readonly T[] {
  return runs.reduce((newer, older, at) => joined(newer, older, at === runs.length - 1));
}
