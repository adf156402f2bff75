import { basename } from 'node:path';
import { isPage } from '../formats/index.js';
import type { GuideFile, Range } from '../model/format.js';
import { type Block, type Element, placeIn } from '../model/guide.js';
import { type Notice, Problem } from '../model/problem.js';

function holds(outer: Range, inner: Range): boolean {
  return outer.start <= inner.start && inner.end <= outer.end;
}

/**
 * Gives the test of whether readers see an element of the page. A site may set attributes that the page does not,
 * so each condition around a block gets a warning, and so does each page that is taken in but not listed.
 */
export function followPreprocessing(
  file: GuideFile,
  files: readonly GuideFile[],
  elements: readonly Element[],
  warnings: Notice[],
  faults: Problem[],
): (element: Element) => boolean {
  const { conditions = [], includes = [] } = file.format.reader.preprocessing?.(file) ?? {};
  for (const { line, path } of includes) {
    if (!isPage(path) || files.some((listed) => basename(listed.path) === basename(path).replace(/^.*[$:}]/, '')))
      continue;
    warnings.push({
      place: placeIn(file, line),
      message: `${path} is included here, but its blocks are not read`,
      hint: 'If it has steps, list it under "guide" in the config.',
    });
  }
  const blocks = elements.filter((element): element is Block => element.kind !== 'heading');
  for (const condition of conditions) {
    const touched = blocks.filter(({ frame }) => frame.start < condition.end && condition.start < frame.end);
    const place = placeIn(file, condition.start);
    if (touched.some(({ frame }) => !holds(condition, frame))) {
      faults.push(
        new Problem('this condition covers only a part of a block, so the block has no one text', {
          place,
          hint: 'Put it around the whole block, or mark the block `skip`. If the file holds this very line, put a backslash before it.',
        }),
      );
    } else if (touched.length > 0) {
      warnings.push({
        place,
        message: condition.isMet
          ? 'this condition is taken to hold, so the blocks under it are read'
          : 'this condition is taken not to hold, so the blocks under it are skipped',
        hint: 'Only attributes that this page sets count. Mark the blocks `skip`, or move them out of the condition.',
      });
    }
  }
  return (element) => conditions.every((condition) => condition.isMet || !holds(condition, element));
}
