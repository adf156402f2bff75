import { isBlank, withoutEdges } from '../text/lines.js';
import { refitExcerpt } from './excerpt.js';
import { applyToExisting, type FormRules } from './form.js';
import { fitsNowhere, type Placed, PlacementError, placesOf, splitAt, TRIMMED } from './placing/placing.js';

function findQuoted(
  path: string,
  file: readonly string[],
  lines: readonly string[],
  isElision: (line: string) => boolean,
): Placed {
  let from = 0;
  const shown = splitAt(lines, isElision).flatMap((part): [number, number][] => {
    const quoted = withoutEdges(part, (line) => !isBlank(line));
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
  apply: (block, old) => applyToExisting(block, old, findQuoted),
  refit: (refitting) => refitExcerpt(refitting),
};
