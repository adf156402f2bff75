import { type CodeBlock, looseOutline, readPages } from '../../guide/linked-pages.js';
import { findTabs, tabGroups } from '../../guide/tabs.js';
import { nameOf } from '../../model/files/paths.js';
import type { GuideFile } from '../../model/format.js';
import { placeFinder } from '../edited-files.js';
import type { Stale } from './prose.js';

/** Spares most pages from being read again. */
const MAY_HAVE_TABS = /tab|code-?group|switcher|package|^\s*===\+? +"|(```|~~~).*[[=]"?(npm|yarn|pip|mac|linux)/i;

function textOf({ frame: { file, opening, end } }: CodeBlock): string {
  return file.lines.slice(opening, end).join('\n');
}

/** Tabs may also hold different files of one step. `app.ts` and `app.js` are the same thing twice. */
function areAlternatives(a: CodeBlock, b: CodeBlock): boolean {
  const stemOf = (path: string): string =>
    nameOf(path)
      .replace(/(?<=.)\.[^.]*$/, '')
      .toLowerCase();
  if (!a.name || !b.name) return true;
  const isPagePart = ({ path }: { path: string }): boolean => /\.(html|s?css)$/.test(path);
  return stemOf(a.name.path) === stemOf(b.name.path) && isPagePart(a.name) === isPagePart(b.name);
}

/** The tabs that stayed as they were beside one that changed. */
export function staleTabs(original: readonly GuideFile[], final: readonly GuideFile[]): Stale[] {
  const findPlace = placeFinder(original, final);
  return original.flatMap((file, i) => {
    if (file === final[i] || !file.lines.some((line) => MAY_HAVE_TABS.test(line))) return [];
    const groups = tabGroups(readPages([file]).blocks, findTabs(file, looseOutline(file)));
    if (groups.length === 0) return [];
    const now = readPages(final).blocks;
    const [texts, byPlace] = [new Set(now.map(textOf)), now.filter(({ place }) => place.file === file.name)];
    const hasChanged = (block: CodeBlock): boolean => !texts.has(textOf(block));
    return groups.flatMap((tabs) =>
      tabs.flatMap(({ block, index, label }): Stale | [] => {
        const changed = tabs.find(
          (other) => other.index !== index && hasChanged(other.block) && areAlternatives(block, other.block),
        );
        if (!changed || hasChanged(block)) return [];
        const near = findPlace(block.place);
        const isSame = (other: CodeBlock): boolean => textOf(other) === textOf(block);
        // Its section may have moved.
        const { place } = byPlace.find((other) => other.place.line === near.line && isSame(other)) ?? now.find(isSame)!;
        const word = label || block.frame.language;
        const beside = changed.label || changed.block.frame.language;
        return { kind: 'tab', place, word, message: `the tab "${word}" was left as it is, but "${beside}" changed` };
      }),
    );
  });
}
