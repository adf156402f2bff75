import { followIncludes, includingBlocks, lockInclude, renumberIncludes } from '../../editing/follow-includes.js';
import { readPages } from '../../guide/linked-pages.js';
import { realPath } from '../../io/files.js';
import { Blob } from '../../model/blob.js';
import type { GuideFile } from '../../model/format.js';
import type { Guide } from '../../model/guide.js';
import type { OpenIncluded } from '../../model/include.js';
import { Refusal } from '../../model/problem.js';
import type { Project } from '../../project/project.js';
import type { Branch } from '../branch/true-base.js';

/**
 * For a complete guide whose sync gives included files new texts: the pages with the ranges and highlights of their
 * includes kept right. Refuses where a file is not the guide's to change, or an include would lose what it shows.
 */
export function withIncludesFollowed(
  { settings, seen }: Project,
  { tip }: Branch,
  guide: Guide,
  files: readonly GuideFile[],
  texts: ReadonlyMap<string, Buffer>,
): readonly GuideFile[] {
  let hasNewText = false;
  for (const block of guide.elements) {
    if (block.kind !== 'file' || !block.included) continue;
    for (const { path, name, inRepo, blob } of block.included.files) {
      // The transaction then stops if the file is saved meanwhile.
      if (!seen.has(path)) seen.set(path, blob.bytes);
      if (!texts.has(path)) continue;
      hasNewText = true;
      const isPage = guide.files.some((page) => realPath(page.path) === path);
      if (block.included.isWholeText && !isPage && !(inRepo !== undefined && tip?.tree.get(inRepo))) continue;
      throw new Refusal(`the repo needs another text in ${name}, which has other uses, so nothing was written`, {
        place: block.place,
        hint: 'Include a copy of the file that is kept for this step, or put the code in the block. Then sync again.',
      });
    }
  }
  if (!hasNewText) return files;
  const open: OpenIncluded = (page, include) => {
    const file = settings.openIncluded(page, include);
    return texts.has(file.path) ? { ...file, blob: Blob.of(texts.get(file.path)!) } : file;
  };
  const { blocks } = readPages(files, settings);
  const locked = includingBlocks(blocks).map((block) => lockInclude(block, settings.openIncluded));
  const states = followIncludes(blocks, locked, open);
  const lost = states.find(({ fault, base }) => fault && !base?.broken)?.fault;
  if (!lost) return renumberIncludes(files, states);
  throw new Refusal(`with the repo's text, ${lost.message}, so nothing was written`, {
    place: lost.place,
    hint: 'Take the range, anchor or highlight off this include and sync again. Then choose what it should show.',
  });
}
