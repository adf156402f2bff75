import { Blob } from '../../model/blob.js';
import type { ExternalRequest, ExternalResult } from '../../model/external-command.js';
import { groupBy } from '../../model/groups.js';
import type { CommandRecord, Effect } from '../../model/lock.js';
import { ifPresent } from '../../model/problem.js';
import { isTree, type Leaf, Tree } from '../../model/tree.js';
import { transfer } from '../../text/line-merge.js';

/** Where a command edited a file that has changed since, its edit is made in today's text. */
function adapted(after: Leaf, before: Blob | undefined, current: Leaf | undefined): Leaf {
  if (!before || !current || current.blob.id === before.id) return after;
  const text = ifPresent(() =>
    after.blob.isBinary ? undefined : transfer(before.text, after.blob.text, current.blob.text).text,
  );
  return text === undefined ? after : { mode: after.mode, blob: Blob.of(text) };
}

export function applyEffects(disk: Tree, effects: readonly Effect[], adapts = true): Tree {
  return effects.reduce((tree, { path, before, after }) => {
    if (after === 'folder') return isTree(tree.get(path)) ? tree : tree.put(path, Tree.EMPTY);
    return tree.put(path, after && adapts ? adapted(after, before, tree.leaf(path)) : after);
  }, disk);
}

export function mapBlobs(record: CommandRecord, map: (blob: Blob) => Blob): CommandRecord {
  const effects = record.effects.map(({ path, before, after }) => ({
    path,
    before: before && map(before),
    after: typeof after === 'object' ? { ...after, blob: map(after.blob) } : after,
  }));
  return { ...record, effects, output: record.output && map(record.output) };
}

/** The lock's records, found by command, folder and how often the command ran before. */
export class RecordBook {
  private readonly records: ReadonlyMap<string, readonly CommandRecord[]>;

  constructor(records: readonly CommandRecord[]) {
    this.records = groupBy(records, ({ skipped, folder, command }) => (skipped ? undefined : `${folder}\0${command}`));
  }

  find({ folder, command, occurrence, as, captures }: ExternalRequest): CommandRecord | undefined {
    const record = this.records.get(`${folder}\0${command}`)?.[occurrence];
    return record && record.as === as && (captures === 'nothing' || record.output) ? record : undefined;
  }

  recall(request: ExternalRequest): ExternalResult | undefined {
    const record = this.find(request);
    return record && { record, disk: applyEffects(request.disk, record.effects) };
  }
}
