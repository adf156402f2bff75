import { elisionTest, isWordedElision, looksLikeElision, mayHoldElision } from '../code/elision.js';
import { anyHasNotation, hasNotation } from '../code/notation.js';
import type { Blob } from '../model/blob.js';
import { findConflict } from '../text/conflict-markers.js';
import { isBlank, joinLines, openText, textOfLines } from '../text/lines.js';
import { refitExcerpt } from './excerpt.js';
import { type Applied, applyPlacement, type BlockText, type FormRules } from './form.js';
import { warningOnListing } from './listing-warnings.js';
import { applyMerging } from './merging/apply.js';
import { droppedCode } from './merging/dropped.js';
import { fragmentFor } from './merging/refit.js';
import { meantElisions } from './placing/elisions.js';
import { applyExcerpt } from './placing/excerpt.js';
import { looksLikeFragment } from './placing/fragment.js';
import { faultOf, mayHoldStrayDots } from './result-checks.js';

export function applyListing(block: BlockText, lines: readonly string[], old: Blob | undefined): Applied {
  if (block.whole) return { text: joinLines(lines, block.ends) };
  const replace = (): Applied => replaceFile(block, lines, old);
  const applied = block.merges && old ? applyMerging(block, lines, old, replace) : replace();
  const warning = applied.warning ?? warningOnListing(block.path, lines, old);
  if (warning) return { ...applied, warning };
  // A whole file can have only one of the faults, and few hold a line of dots.
  if (!old || applied.text === undefined || (!applied.shown && !mayHoldStrayDots(applied.text))) return applied;
  const { path } = block;
  const fault = faultOf({ path, before: openText(old.text).lines, block: lines, after: openText(applied.text).lines });
  if (!fault) return applied;
  const hint = 'Show the change as a diff or with more lines around it, or show all of the file and mark it `whole`.';
  return { ...applied, warning: { message: `this listing may leave ${path} wrong: ${fault}`, hint } };
}

function replaceFile(
  { path, ends, findsScaffold }: BlockText,
  lines: readonly string[],
  old: Blob | undefined,
): Applied {
  const text = ends.crlf || ends.noFinalNewline ? joinLines(lines, ends) : textOfLines(lines);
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
  const dropped = findsScaffold ? undefined : droppedCode(path, lines, old);
  if (!hasStrayDots && dropped === undefined && !looksLikeFragment(lines, old, mayElide)) return { text };
  const loss = dropped === undefined ? '' : `: it drops "${dropped.trim().slice(0, 80)}"`;
  return {
    text,
    warning: {
      message: `this listing replaces all of ${path}, but may be a fragment${loss}`,
      hint: 'Mark the block `excerpt`, `append` or `show`; or `whole` if it is the whole file. With "fragments: merge" in the config, such blocks are merged.',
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
      const whole =
        block.whole || needsWhole(texts.after, applied.warning || block.merges ? undefined : before, block.path);
      yield { ...block, lines: texts.after, ends, whole };
    } else if (block.merges) {
      const [followed] = refitExcerpt(refitting);
      const lines = fragmentFor(block.path, texts);
      yield followed;
      if (lines && !anyHasNotation(lines)) yield { ...block, lines };
    }
    // Without `whole`, a line with a highlighter's comment would make it a marked block.
    for (const text of texts.shown ? refitExcerpt(refitting, true) : [])
      if (text.whole || !anyHasNotation(text.lines)) yield text;
    // Merging removes no declaration.
    if (block.merges) yield { ...block, lines: texts.after, ends, whole: true };
  },
};

/** Whether a listing of these lines would be read as anything but the whole file. */
export function needsWhole(lines: readonly string[], old: Blob | undefined, path = ''): boolean {
  return (
    lines.some((line) => looksLikeElision(line) || hasNotation(line)) ||
    looksLikeFragment(lines, old) ||
    droppedCode(path, lines, old) !== undefined ||
    warningOnListing(path, lines, old) !== undefined ||
    (old !== undefined && faultOf({ path, before: [], block: lines, after: lines }) !== undefined) ||
    findConflict(lines) >= 0
  );
}
