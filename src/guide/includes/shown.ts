import type { Frame } from '../../model/format.js';
import { attributeOf, placeIn } from '../../model/guide.js';
import type { Include, IncludedFile, LineRange, OpenIncluded } from '../../model/include.js';
import { Problem } from '../../model/problem.js';
import { bareLines } from '../../text/lines.js';
import type { Candidate } from '../candidate.js';

// What readers see of a block with includes.

export type IncludingBlock = Pick<Candidate, 'frame' | 'lines' | 'includes'>;

export interface OpenedInclude {
  readonly include: Include;
  readonly file: IncludedFile;
  readonly lines: readonly string[];
  /** The indexes of the lines that its selectors leave. Its ranges count these. */
  readonly scope: readonly number[];
}

export function openFile({ file }: Frame, include: Include, open: OpenIncluded | undefined): IncludedFile {
  if (open) return open(file, include);
  throw new Problem(`${include.path} cannot be included here`, { place: placeIn(file, include.span.line) });
}

export function openIncludes({ frame, includes }: IncludingBlock, open: OpenIncluded | undefined): OpenedInclude[] {
  return includes.map((include) => {
    const file = openFile(frame, include, open);
    const lines = bareLines(file.blob.bytes.toString().replace(/^\uFEFF/, ''));
    let scope = [...lines.keys()];
    for (const { label, pick } of include.selectors) {
      const picked = pick(lines, scope);
      if (!picked)
        throw new Problem(`${label} is not in ${file.name}`, {
          place: placeIn(frame.file, include.span.line),
          hint: 'Correct the include, or the file.',
        });
      scope = picked;
    }
    return { include, file, lines, scope };
  });
}

/** The indexes of the lines that it shows, with its own ranges or with others. */
export function shownIndexes(
  { file: page }: Frame,
  { include, file, scope }: OpenedInclude,
  ranges: readonly LineRange[] = include.ranges,
): readonly number[] {
  if (ranges.length === 0) return scope;
  return ranges.flatMap(({ first = 1, last }) => {
    const picked = scope.slice(Math.max(first - 1, 0), last);
    if (picked.length > 0) return picked;
    throw new Problem(`the range from line ${first} shows nothing of ${file.name}`, {
      place: placeIn(page, include.span.line),
      hint: 'Correct the range.',
    });
  });
}

/** The block with each include replaced by its lines. `ranges` has other ranges for each include. */
export function includedLines(
  { frame, lines: body }: IncludingBlock,
  opened: readonly OpenedInclude[],
  ranges?: readonly (readonly LineRange[])[],
): string[] {
  const texts = opened.map((one, i) => shownIndexes(frame, one, ranges?.[i]).map((at) => one.lines[at]));
  if (opened[0].include.row === undefined) {
    const [before, after] = [':prepend:', ':append:'].map((key) => attributeOf(frame.attributes, key)?.value ?? []);
    return [before, ...texts, after].flat();
  }
  return body.flatMap((line, row) => texts[opened.findIndex(({ include }) => include.row === row)] ?? line);
}
