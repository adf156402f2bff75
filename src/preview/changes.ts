import { Blob } from '../model/blob.js';
import type { Change } from '../model/changes.js';
import { ifPresent, showPlace } from '../model/problem.js';
import { changesOf, type Step } from '../model/step.js';
import { MODE } from '../model/tree.js';
import { renamesIn } from '../text/likeness.js';
import { Diff } from './diffs.js';
import { type Html, markup } from './html.js';
import type { Difference } from './view.js';

/** Past these, a diff starts closed, and is loaded when it is opened. */
const OPEN_FILES = 25;
const OPEN_LINES = 400;

export interface FileChange extends Change {
  readonly kind: 'added' | 'changed' | 'deleted' | 'renamed';
  readonly oldPath?: string;
}

/** Keeps markup for later, and gives the name under which the page can load it. */
export type Defer = (draw: () => Html) => string;

export function fileChangesOf(step: Step): FileChange[] {
  const changes = changesOf(step);
  const renames = ifPresent(() => renamesIn(changes)) ?? new Map<string, string>();
  const oldPaths = new Map([...renames].map(([from, to]) => [to, from]));
  return changes
    .filter(({ path }) => !renames.has(path))
    .map(({ path, before, after }) => {
      const oldPath = oldPaths.get(path);
      return oldPath === undefined
        ? { path, before, after, kind: !before ? 'added' : after ? 'changed' : 'deleted' }
        : { path, before: step.parent.leaf(oldPath), after, oldPath, kind: 'renamed' };
    });
}

/** `path` is the file that the card's button copies. */
function card(head: Html, diff: Diff, rank: number, draw: () => Html, defer: Defer, path?: string): Html {
  const copies = path !== undefined && markup` data-copy-file="${path}"`;
  return rank < OPEN_FILES && diff.added + diff.removed <= OPEN_LINES
    ? markup`<details class="card"${copies} open><summary>${head}</summary><div class="body">${draw()}</div></details>`
    : markup`<details class="card"${copies} data-part="${defer(draw)}"><summary>${head}</summary><div class="body"></div></details>`;
}

export function changeCards(changes: readonly FileChange[], defer: Defer): Html[] {
  return changes.map(({ path, kind, oldPath, before, after }, rank) => {
    const diff = new Diff(path, before, after);
    const head = markup`
      <span class="path">${oldPath !== undefined && `${oldPath} → `}${path}</span>
      ${kind !== 'changed' && markup`<span class="kind">${kind}</span>`}
      <span class="counts">
        ${diff.added > 0 && markup`<ins>+${diff.added}</ins>`}${diff.removed > 0 && markup`<del>−${diff.removed}</del>`}
      </span>`;
    return card(head, diff, rank, () => diff.unified(), defer, after && diff.isText ? path : undefined);
  });
}

/** Each difference in words, with the two sides next to each other where there are two. */
export function differenceCards(
  differences: readonly Difference[],
  sides: readonly [guide: Step | undefined, repo: Step | undefined],
  defer: Defer,
): Html[] {
  return differences.map(({ message, place, path, isOfMessage }, rank) => {
    if (path === undefined && !isOfMessage)
      return markup`<p>${place && markup`<code class="place">${showPlace(place)}</code>`}${message}</p>`;
    const [guide, repo] = sides.map(
      (step) => step && (path === undefined ? { mode: MODE.file, blob: Blob.of(step.message) } : step.tree.leaf(path)),
    );
    const diff = new Diff(path ?? '', guide, repo);
    return card(markup`<span>${message}</span>`, diff, rank, () => diff.sideBySide(), defer);
  });
}
