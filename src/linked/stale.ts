import type { Pages } from '../guide/linked-pages.js';
import { Blob } from '../model/blob.js';
import type { Link, SourceStep } from '../model/link.js';
import { Tree } from '../model/tree.js';
import type { Project } from '../project/project.js';
import { staleCallouts } from '../project/stale/callouts.js';
import { lossAmong, onlyIn, type Version, versionsOf } from '../project/stale/losses.js';
import { type Replaced, replacedInTree } from '../project/stale/lost.js';
import { type Stale, staleProse } from '../project/stale/prose.js';
import { staleTabs } from '../project/stale/tabs.js';
import { sameLines } from '../text/lines.js';
import { isLink } from './locate/locate.js';

/** The code that linked blocks show. Other blocks are never updated, so they prove nothing. */
function shownBy(links: readonly Link[]): Version[] {
  return links.flatMap(({ pieces }) =>
    pieces.map(({ path, lines }) => ({ path, blob: Blob.of(Buffer.from(lines.join('\n'))) })),
  );
}

/** The finished code as the lock knew it, while the repo still has that commit. */
function lockedTip({ linkLock: lock, repository, withoutExcluded }: Project): Tree | undefined {
  const id = lock?.layout === 'commits' ? repository?.resolve(lock.steps.at(-1)!.name) : undefined;
  return id !== undefined && repository!.objects.has(id) ? withoutExcluded(repository!.commit(id).tree) : undefined;
}

export function replacedSinceLock(project: Project, links: readonly Link[], last: Tree): Replaced[] {
  if (!project.linkLock) return [];
  const [old, now] = [project.linkLock.blocks.filter(isLink), links].map((all) => all.flatMap(({ pieces }) => pieces));
  const [oldLines, newLines] = [old, now].map((pieces) => pieces.flatMap(({ lines }) => lines));
  const [kept, tip] = [new Set(now.map(({ path }) => path)), lockedTip(project)];
  const paths = old.flatMap(({ path }, at) =>
    kept.has(path) || last.get(path) ? [] : [[path, old.length === now.length ? now[at].path : ''] as const],
  );
  return [
    { paths, texts: sameLines(oldLines, newLines) ? [] : [[oldLines, newLines]] },
    ...(tip ? [replacedInTree(tip, last)] : []),
  ];
}

/** What the sync of a linked guide has outdated. Code that no block shows counts while the repo has the replaced commits. */
export function staleAfterLinkedSync(
  project: Project,
  steps: readonly SourceStep[],
  before: Pages,
  after: Pages,
  links: readonly Link[],
): Stale[] {
  const lock = project.linkLock;
  if (!lock) return [];
  const ids = lock.layout === 'commits' ? lock.steps.map(({ name }) => name) : [];
  const present = new Set(steps.map(({ name }) => name.slice(0, ids[0]?.length)));
  const lostCommits = ids.filter((id) => !present.has(id));
  if (lostCommits.length === 0 && before === after) return [];
  const last = steps.at(-1)?.tree ?? Tree.EMPTY;
  const losses = [lossAmong(shownBy(lock.blocks.filter(isLink)), shownBy(links), last)];
  const oldTip = lostCommits.length > 0 ? lockedTip(project) : undefined;
  if (oldTip) losses.push(lossAmong(onlyIn(oldTip, last), versionsOf(steps), last));
  return [
    ...staleProse(before.files, after.files, lostCommits, () => losses),
    ...staleTabs(before.files, after.files),
    ...staleCallouts(before.files, after.files),
  ];
}
