import type { Pages } from '../guide/linked-pages.js';
import { Blob } from '../model/blob.js';
import type { Link, SourceStep } from '../model/link.js';
import { Tree } from '../model/tree.js';
import type { Project } from '../project/project.js';
import { staleCallouts } from '../project/stale/callouts.js';
import { lossAmong, onlyIn, type Version, versionsOf } from '../project/stale/losses.js';
import { type Stale, staleProse } from '../project/stale/prose.js';
import { staleTabs } from '../project/stale/tabs.js';
import { isLink } from './locate/locate.js';

/** The code that linked blocks show. Other blocks are never updated, so they prove nothing. */
function shownBy(links: readonly Link[]): Version[] {
  return links.flatMap(({ pieces }) =>
    pieces.map(({ path, lines }) => ({ path, blob: Blob.of(Buffer.from(lines.join('\n'))) })),
  );
}

/** What the sync of a linked guide has outdated. Code that no block shows counts while the repo has the replaced commits. */
export function staleAfterLinkedSync(
  { linkLock: lock, repository, withoutExcluded }: Project,
  steps: readonly SourceStep[],
  before: Pages,
  after: Pages,
  links: readonly Link[],
): Stale[] {
  if (!lock) return [];
  const ids = lock.layout === 'commits' ? lock.steps.map(({ name }) => name) : [];
  const present = new Set(steps.map(({ name }) => name.slice(0, ids[0]?.length)));
  const lostCommits = ids.filter((id) => !present.has(id));
  if (lostCommits.length === 0 && before === after) return [];
  const last = steps.at(-1)?.tree ?? Tree.EMPTY;
  const losses = [lossAmong(shownBy(lock.blocks.filter(isLink)), shownBy(links), last)];
  const oldTip = lostCommits.length > 0 ? repository?.resolve(lostCommits.at(-1)!) : undefined;
  if (oldTip !== undefined && repository!.objects.has(oldTip))
    losses.push(lossAmong(onlyIn(withoutExcluded(repository!.commit(oldTip).tree), last), versionsOf(steps), last));
  return [
    ...staleProse(before.files, after.files, lostCommits, () => losses),
    ...staleTabs(before.files, after.files),
    ...staleCallouts(before.files, after.files),
  ];
}
