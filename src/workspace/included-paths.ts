import { openGuideFile } from '../guide/guide-file.js';
import { type CodeBlock, readPages } from '../guide/linked-pages.js';
import { MissingInclude } from '../io/included.js';
import { stampOf } from '../io/watcher.js';
import { attempt, Problem, unlessProblem } from '../model/problem.js';
import type { Settings } from '../project/settings.js';

/** The pages are read again only when they have changed. */
let known: { stamp: string; blocks: readonly CodeBlock[] } | undefined;

/** The files that the guide includes, and the places where a missing one would be. */
export function includedPaths({ guidePaths, source, openIncluded }: Settings): string[] {
  const stamp = guidePaths.map((path) => path + stampOf(path)).join('\n');
  if (known?.stamp !== stamp) {
    const read = (path: string): readonly CodeBlock[] =>
      readPages([openGuideFile(path, path, source.read(path) ?? Buffer.alloc(0))]).blocks;
    const blocks = guidePaths.flatMap((path) => unlessProblem(() => read(path)) ?? []);
    known = { stamp, blocks: blocks.filter(({ includes }) => includes.length > 0) };
  }
  const paths = known.blocks.flatMap(({ frame, includes }) =>
    includes.flatMap((include) => {
      const file = attempt(() => openIncluded(frame.file, include));
      return file instanceof MissingInclude ? file.sought : file instanceof Problem ? [] : file.path;
    }),
  );
  return [...new Set(paths)];
}
