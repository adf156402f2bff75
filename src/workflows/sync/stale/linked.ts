import type { Pages } from '../../../guide/linked-pages.js';
import { Blob } from '../../../model/blob.js';
import type { Link, LinkLock, SourceStep } from '../../../model/link.js';
import { type Loss, type Stale, staleProse, type Version, versionsIn } from './prose.js';
import { staleTabs } from './tabs.js';

/** The code that linked blocks show. Other blocks are never updated, so they prove nothing. */
function shownBy(links: readonly Link[]): Version[] {
  return links.flatMap(({ pieces }) =>
    pieces.map(({ path, lines }) => ({ path, blob: Blob.of(Buffer.from(lines.join('\n'))) })),
  );
}

/** What the sync of a linked guide has outdated. Its lock knows only the code that blocks show. */
export function staleAfterLinkedSync(
  lock: LinkLock | undefined,
  steps: readonly SourceStep[],
  before: Pages,
  after: Pages,
  links: readonly Link[],
): Stale[] {
  if (!lock) return [];
  const lostCommits = lock.steps
    .map(({ name }) => name)
    .filter((id) => lock.layout === 'commits' && !steps.some(({ name }) => name.startsWith(id)));
  const shown = shownBy(links);
  const keyOf = ({ path, blob }: Version): string => `${blob?.id} ${path}`;
  const keys = new Set(shown.map(keyOf));
  const loss: Loss = {
    replaced: shownBy(lock.blocks.filter((block) => typeof block !== 'string')).filter((old) => !keys.has(keyOf(old))),
    kept: () => [...shown, ...steps.slice(-1).flatMap(({ tree }) => versionsIn(tree))],
  };
  if (loss.replaced.length + lostCommits.length === 0 && before === after) return [];
  return [...staleProse(before.files, after.files, lostCommits, () => [loss]), ...staleTabs(before.files, after.files)];
}
