import { basename, dirname, join, posix, sep } from 'node:path';
import { exists } from '../io/files.js';
import type { Source } from '../io/source.js';

// Puts pages in the order of their site's table of contents.

/** The files that list a site's pages. Each is read as text, and never run. */
const CONTENTS = [
  ...['SUMMARY.md', 'index.rst', 'index.md', 'mkdocs.yml', 'mkdocs.yaml', '_toc.yml', '_quarto.yml', '_sidebar.md'],
  ...['js', 'mjs', 'ts', 'mts'].flatMap((end) => [
    `.vitepress/config.${end}`,
    `.vitepress/sidebar.${end}`,
    `.vuepress/config.${end}`,
    `sidebars.${end}`,
  ]),
];
const MOST_FOLDERS_UP = 5;
const TOCTREE = /^\.\. toctree::.*\n(?:\s*\n|[ \t].*\n?)*|^(`{3,}|:{3,})\{toctree\}[^]*?^\1/gm;
const COMMENT = /<!--[^]*?-->|^[ \t]*(?:#|\/\/).*/gm;
const POSITION =
  /^(?:---|\+\+\+)\s*\n(?:(?!---|\+\+\+).*\n)*?\s*(?:sidebar_position|nav_order|order|weight) ?[:=] ?(-?[\d.]+)/;

/** A page as a link names it: with no ending, and a folder's own page as that folder. */
function stemOf(path: string): string {
  return path
    .replaceAll(sep, '/')
    .replace(/\.\w+$/, '')
    .replace(/(?:^|\/)(?:index|README)$|\/$/i, '');
}

/** What may name a page in the file, in order. A page that a toctree names may have a toctree of its own. */
function entriesIn(path: string, source: Source, seen = new Set<string>()): string[] {
  const text = seen.has(path) || !exists(path) ? '' : String(source.read(path) ?? '').replace(COMMENT, '');
  seen.add(path);
  if (!/^SUMMARY|^_/.test(basename(path)) && /\.(rst|md)$/.test(path)) {
    const lines = (text.match(TOCTREE) ?? []).flatMap((tree) => tree.split('\n').slice(1));
    return lines.flatMap((line) => {
      const name = /^\s*(?:.*<)?([\w./-]+)>?\s*$/.exec(line)?.[1];
      const page = name && join(dirname(path), name.replace(/\.(rst|md)$/, ''));
      return page
        ? [stemOf(`${page}.rst`), ...['rst', 'md'].flatMap((end) => entriesIn(`${page}.${end}`, source, seen))]
        : [];
    });
  }
  // A title is a word too, so only what stands as a link, a string or a value counts.
  const list = text.slice(Math.max(text.search(/^nav:|\bsidebar\b/m), 0)).replace(/\$\{[^}\n]*\}/g, '*');
  return [...list.matchAll(/(?:\]\(|['"`]|[-:] +)([\p{L}\p{N}_./%*-]+)(?=[)'"`#]|\s*$)/gmu)]
    .map(([, name]) => stemOf(posix.normalize(name)).replace(/^(\.*\/)+/, ''))
    .filter((name) => /[^*/]/.test(name));
}

/** Whether the page's path ends with the entry. A `*` stands for a folder that a script fills in. */
function endsWith(page: readonly string[], entry: readonly string[]): boolean {
  return entry.every((name, at) => name === '*' || name === page[page.length - entry.length + at]);
}

function* ranksAbove(pages: readonly string[], source: Source): Generator<(number | undefined)[]> {
  let folder = dirname(pages[0]);
  while (!pages.every((page) => page.startsWith(folder + sep)) && dirname(folder) !== folder) folder = dirname(folder);
  const stems = pages.map(stemOf);
  for (let up = 0; up <= MOST_FOLDERS_UP; up++, folder = dirname(folder))
    for (const name of CONTENTS) {
      const entries = entriesIn(join(folder, name), source).map((entry) => entry.split('/'));
      // The longest name is the surest: `setup` may be a page of another part of the site.
      const rankOf = (page: readonly string[]): number | undefined =>
        [...entries.keys()]
          .filter((at) => endsWith(page, entries[at]))
          .sort((a, b) => entries[b].length - entries[a].length)[0];
      if (entries.length > 0)
        yield stems.map((stem) => rankOf(stem.split('/')) ?? (stem === stemOf(folder) ? -1 : undefined));
    }
  // A position in front matter counts within its folder.
  const folders = [...new Set(pages.map(dirname))];
  yield pages.map((page) => {
    const position = POSITION.exec(String(source.read(page)?.subarray(0, 4000)))?.[1];
    return position === undefined ? undefined : folders.indexOf(dirname(page)) * 1e6 + Number(position);
  });
}

/** By the nearest table of contents that has most of the pages. Those that it lacks come last. */
export function inOrderOfContents(pages: readonly string[], source: Source): readonly string[] {
  for (const ranks of pages.length > 1 ? ranksAbove(pages, source) : []) {
    if (ranks.filter((rank) => rank !== undefined).length * 2 <= pages.length) continue;
    const rankOf = (at: number): number => ranks[at] ?? Number.MAX_SAFE_INTEGER;
    return [...pages.keys()].sort((a, b) => rankOf(a) - rankOf(b)).map((at) => pages[at]);
  }
  return pages;
}
