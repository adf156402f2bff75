import { headingStart } from '../guide/labels.js';
import type { Pages } from '../guide/linked-pages.js';
import { groupBy } from '../model/groups.js';
import { fileOf } from '../model/guide.js';
import type { Stretch } from './view.js';

/**
 * The parts of a linked guide that go with each of `count` steps. `stepOf` has the step of each linked block.
 * Where the step changes, the text is cut at the top of the page, else at the first heading since the last linked
 * block, else after the block before. So each line is in one part, and a step may have several parts or none.
 */
export function linkedSections(
  { files, blocks, headings }: Pages,
  stepOf: readonly (number | undefined)[],
  count: number,
): Stretch[][] {
  const sections = Array.from({ length: count }, (): Stretch[] => []);
  const linkedIn = groupBy(blocks.keys(), (at) => (stepOf[at] === undefined ? undefined : blocks[at].frame.file));
  const headingsIn = groupBy(headings, fileOf);
  let step = stepOf.find((found) => found !== undefined) ?? 0;
  for (const file of files) {
    const linked = linkedIn.get(file) ?? [];
    let [start, lastEnd] = [0, 0];
    step = stepOf[linked[0]] ?? step;
    for (const at of linked) {
      const { frame, proseStart } = blocks[at];
      if (stepOf[at] !== step) {
        const heading = headingsIn.get(file)?.find((found) => found.start >= lastEnd);
        const end = Math.min(heading ? headingStart(heading) : Infinity, proseStart);
        sections[step].push({ file, start, end });
        [start, step] = [end, stepOf[at]!];
      }
      lastEnd = frame.end;
    }
    sections[step].push({ file, start, end: file.lines.length });
  }
  return sections;
}
