import { hasNotation, notatedRows } from '../code/notation.js';
import { applyToExisting, type BlockText, type FormRules, newLines, type Refitting } from './form.js';
import { applyExcerpt } from './placing/excerpt.js';
import { plainRows, refitRows } from './refit/bodies.js';
import { notatedLines } from './refit/notation.js';

export function* refitExcerpt(refitting: Refitting, needsElision = false): Generator<BlockText> {
  const { block } = refitting;
  const isNotated = !block.whole && block.lines.some(hasNotation);
  const old = isNotated ? notatedRows(block.lines) : plainRows(block.lines);
  const hasSigns = old.some(({ sign }) => sign !== ' ');
  for (const rows of refitRows(refitting, old, needsElision)) {
    const lines = newLines(rows);
    yield { ...block, lines: isNotated ? notatedLines(block, hasSigns ? rows : plainRows(lines)) : lines };
  }
}

/** Part of a file, placed by the lines that it shares with it. */
export const EXCERPT: FormRules = {
  label: 'excerpt',
  apply: (block, old) => applyToExisting(block, old, applyExcerpt),
  refit: (refitting) => refitExcerpt(refitting),
};
