import { isBlank } from '../text/lines.js';
import { refitExcerpt } from './excerpt.js';
import { applyPlacement, type FormRules, noFile, plainLines } from './form.js';
import { fitsNowhere, type Placed, PlacementError, placesOf, splitAt, TRIMMED } from './placing/placing.js';

function findQuoted(
  path: string,
  file: readonly string[],
  lines: readonly string[],
  isElision: (line: string) => boolean,
): Placed {
  let from = 0;
  const shown = splitAt(lines, isElision).flatMap((part): [number, number][] => {
    const quoted = part.slice(
      Math.max(
        part.findIndex((line) => !isBlank(line)),
        0,
      ),
      part.findLastIndex((line) => !isBlank(line)) + 1,
    );
    if (quoted.length === 0) return [];
    const [at] = placesOf(file, quoted, TRIMMED, from);
    if (at !== undefined) return [[at, (from = at + quoted.length)]];
    const { detail } = fitsNowhere('quotation', path, file, quoted);
    throw new PlacementError(`this block no longer shows what ${path} holds`, {
      detail,
      hint: 'Run repo-builder sync to refresh it.',
    });
  });
  return { lines: file, shown };
}

/** A quotation of the file, which is checked and kept current. */
export const SHOW: FormRules = {
  label: 'quoted',
  onlyQuotes: true,
  staleAs: { kind: 'excerpt' },
  apply(block, old) {
    if (!old) throw noFile(block.path);
    return applyPlacement(old, block.path, (file, isElision) =>
      findQuoted(block.path, file, plainLines(block), isElision),
    );
  },
  refit: (refitting) => refitExcerpt(refitting),
};
