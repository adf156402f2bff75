import type { Blob } from '../model/blob.js';
import { findConflict } from '../text/conflict-markers.js';
import { elisionTest, isWordedElision, looksLikeElision, mayHoldElision } from '../text/elision.js';
import { isBlank, joinLines, openText } from '../text/lines.js';
import { hasNotation } from '../text/notation.js';
import { refitExcerpt } from './excerpt.js';
import { type Applied, applyPlacement, type BlockText, type FormRules } from './form.js';
import { meantElisions } from './placing/elisions.js';
import { applyExcerpt } from './placing/excerpt.js';
import { looksLikeFragment } from './placing/fragment.js';

export function applyListing(
  { path, ends, whole }: BlockText,
  lines: readonly string[],
  old: Blob | undefined,
): Applied {
  const text = joinLines(lines, ends);
  if (whole) return { text };
  const mayElide = mayHoldElision(text);
  const elisions = mayElide ? lines.filter(looksLikeElision) : [];
  const meant = old && elisions.length > 0 ? meantElisions(path, openText(old.text).lines, lines) : [];
  if (old && meant.length > 0) {
    const applied = applyPlacement(old, path, (file, isElision) => applyExcerpt(path, file, lines, isElision));
    const solid = (all: readonly string[]): number => all.filter((line) => !isBlank(line)).length;
    // Words that turn out to stand for no lines were a comment.
    const standForNothing = solid(openText(applied.text!).lines) === solid(lines) - meant.length;
    return standForNothing && meant.every(isWordedElision) ? { text } : applied;
  }
  if (!old && elisions.some(elisionTest(path, []))) {
    return {
      text,
      warning: {
        message: `${path} does not exist yet, so its "..." comment is written as it stands`,
        hint: 'If that is meant, mark the block `whole`. Otherwise check the path, and allow the command that makes the file.',
      },
    };
  }
  const hasStrayDots = old && elisions.some((line) => !old.text.includes(line)) && text.length < old.text.length;
  if (!hasStrayDots && !looksLikeFragment(lines, old, mayElide)) return { text };
  return {
    text,
    warning: {
      message: `this listing replaces all of ${path}, but may be a fragment`,
      hint: 'Mark the block `excerpt`, `append` or `show`; or `whole` if it is the whole file.',
    },
  };
}

/** The whole file. With elisions, it turns out to be an excerpt once the file is known. */
export const LISTING: FormRules = {
  listsFile: true,
  apply: (block, old) => applyListing(block, block.lines, old),
  *refit(refitting) {
    const { block, texts, applied, before, ends } = refitting;
    if (!texts.shown) {
      const whole = block.whole || needsWhole(texts.after, applied.warning ? undefined : before);
      return yield { ...block, lines: texts.after, ends, whole };
    }
    // Without `whole`, a line with a highlighter's comment would make it a marked block.
    for (const text of refitExcerpt(refitting, true)) if (text.whole || !text.lines.some(hasNotation)) yield text;
  },
};

/** Whether a listing of these lines would be read as anything but the whole file. */
export function needsWhole(lines: readonly string[], old: Blob | undefined): boolean {
  return (
    lines.some((line) => looksLikeElision(line) || hasNotation(line)) ||
    looksLikeFragment(lines, old) ||
    findConflict(lines) >= 0
  );
}
