import {
  applyPlacement,
  type BlockText,
  type FormRules,
  newLines,
  noFile,
  plainLines,
  type Refitting,
} from './form.js';
import { applyExcerpt } from './placing/excerpt.js';
import { plainRows, refitRows } from './refit/bodies.js';

export function* refitExcerpt(refitting: Refitting, needsElision = false): Generator<BlockText> {
  const { block } = refitting;
  for (const rows of refitRows(refitting, plainRows(block.lines), needsElision))
    yield { ...block, lines: newLines(rows) };
}

/** Part of a file, placed by the lines that it shares with it. */
export const EXCERPT: FormRules = {
  label: 'excerpt',
  apply(block, old) {
    if (!old) throw noFile(block.path);
    return applyPlacement(old, block.path, (file, isElision) =>
      applyExcerpt(block.path, file, plainLines(block), isElision),
    );
  },
  refit: (refitting) => refitExcerpt(refitting),
};
