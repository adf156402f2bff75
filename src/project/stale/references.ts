import { labelsStart } from '../../guide/labels.js';
import { type CodeBlock, readPages } from '../../guide/linked-pages.js';
import { proseLines } from '../../guide/mentions.js';
import type { GuideFile } from '../../model/format.js';
import { placeIn } from '../../model/guide.js';
import type { Stale } from './prose.js';

function nameIn(found: RegExpMatchArray): string {
  return found.slice(1).find(Boolean)!.trim().replace(/\s+/g, ' ');
}

/** The blocks that have an id. Sphinx takes ids in any letter case. */
function blocksById(blocks: readonly CodeBlock[]): Map<string, CodeBlock> {
  return new Map(
    blocks.flatMap((block) => {
      const { file, start, opening, body } = block.frame;
      // Where code shares the opening line, that line has the id too.
      const end = block.frame.leadIn === undefined ? Math.max(body.start, opening + 1) : start;
      const head = file.lines.slice(labelsStart(file, start), end).join('\n');
      return [...head.matchAll(file.format.reader.labels.id)].map(
        (found) => [nameIn(found).toLowerCase(), block] as const,
      );
    }),
  );
}

function textOf({ name, lines }: CodeBlock): string {
  return [name?.path, ...lines].join('\n');
}

/** The ids that no block has any more, or that a label left behind now gives to the next block. */
function lostIds(original: readonly GuideFile[], final: readonly GuideFile[]): Set<string> {
  // Spares most guides from being read again.
  const mayHaveIds = ({ lines, format }: GuideFile): boolean =>
    lines.some((line) => line.search(format.reader.labels.id) >= 0);
  const { blocks } = readPages(original.filter((file, i) => file !== final[i] && mayHaveIds(file)));
  const before = blocksById(blocks);
  if (before.size === 0) return new Set();
  const after = blocksById(readPages(final).blocks);
  const isLost = ([id, old]: [string, CodeBlock]): boolean => {
    const [now, next] = [after.get(id), blocks[blocks.indexOf(old) + 1]];
    return !now || (next !== undefined && textOf(now) !== textOf(old) && textOf(now) === textOf(next));
  };
  return new Set([...before].filter(isLost).map(([id]) => id));
}

/** The cross-references to blocks that the sync has removed. */
export function staleReferences(original: readonly GuideFile[], final: readonly GuideFile[]): Stale[] {
  const lost = lostIds(original, final);
  return (lost.size === 0 ? [] : final).flatMap((file) => {
    const text = proseLines(file).join('\n');
    return [...text.matchAll(file.format.reader.labels.reference)].flatMap((found): Stale | [] => {
      const word = nameIn(found);
      if (!lost.has(word.toLowerCase())) return [];
      const place = placeIn(file, text.slice(0, found.index).split('\n').length - 1);
      return { kind: 'prose', place, word, message: `the prose refers to ${word}, whose block is gone` };
    });
  });
}
