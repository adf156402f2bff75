import { nameOf } from '../../model/files/paths.js';
import type { GuideFile } from '../../model/format.js';
import { groupBy } from '../../model/groups.js';
import type { SourceStep } from '../../model/link.js';
import { memoized } from '../../model/memo.js';
import { textOfLines } from '../../text/lines.js';

/** The names that a page may share with its step: its own, and its folder's. */
export function namesOfPage(path: string): string[] {
  const [name, folder = ''] = path.split(/[/\\]/).reverse();
  return [name.replace(/\.\w+$/, ''), folder];
}

/** Gives the step that a page is about: the one that has the page's name, or else the last whose file the page names. */
export const ownStepFinder = memoized(finderFor, new WeakMap());

function finderFor(steps: readonly SourceStep[]): (page: GuideFile) => number | undefined {
  const byName = groupBy(steps.keys(), (at) =>
    steps[at].name === steps[at].commit ? undefined : nameOf(steps[at].name),
  );
  const only = (name: string): number[] => (byName.get(name)?.length === 1 ? byName.get(name)! : []);
  return memoized((page: GuideFile) => {
    if (byName.size < 2) return undefined;
    const [named] = namesOfPage(page.path).flatMap(only);
    const mentioned = steps[0].realPaths ? (textOfLines(page.lines).match(/\d[\w-]*\.\w+/g) ?? []).flatMap(only) : [];
    return named ?? (mentioned.length > 0 ? Math.max(...mentioned) : undefined);
  }, new WeakMap());
}
