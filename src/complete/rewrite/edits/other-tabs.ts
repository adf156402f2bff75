import type { Edit } from '../../../editing/edit.js';
import { addAttribute } from '../../../editing/line-numbers.js';
import { unitsOf } from '../../../guide/shell/units.js';
import type { Frame } from '../../../model/format.js';
import type { Block, Guide } from '../../../model/guide.js';

function isRemoved(block: Block, edits: readonly Edit[]): boolean {
  if (block.kind === 'file') return edits.some((edit) => edit.kind === 'remove' && edit.block === block);
  const removed = edits.filter((edit) => edit.kind === 'unit' && edit.text === '' && edit.unit.block === block);
  return removed.length === unitsOf(block).length;
}

/**
 * Keeps the tabs that a build leaves out from taking over. They follow a renamed block, and are marked `skip` when
 * it goes, since no commit holds their text.
 */
export function editsOfOtherTabs({ otherTabs, elements }: Guide, edits: readonly Edit[]): Edit[] {
  const skipped = new Set<Frame>();
  const renames = [...(otherTabs ?? [])].flatMap(([other, followed]): Edit[] => {
    const together = elements.filter((one): one is Block => one.kind !== 'heading' && one.frame === followed.frame);
    if (together.every((block) => isRemoved(block, edits))) skipped.add(other.frame);
    if (other.kind !== 'file' || followed.kind !== 'file') return [];
    const rename = edits.find((edit) => edit.kind === 'span' && edit.span === followed.naming.span);
    if (rename?.kind !== 'span') return [];
    const ending = /\.[^./]*$/;
    const text = other.path === followed.path ? rename.text : rename.text.replace(ending, ending.exec(other.path)![0]);
    return [{ ...rename, span: other.naming.span, text }];
  });
  return [...renames, ...[...skipped].map((frame) => addAttribute(frame, 'skip'))];
}
