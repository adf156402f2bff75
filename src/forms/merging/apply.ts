import { isWordedElision } from '../../code/elision.js';
import type { Blob } from '../../model/blob.js';
import { unlessProblem } from '../../model/problem.js';
import { isBlank, joinLines, openText } from '../../text/lines.js';
import type { Applied, BlockText } from '../form.js';
import { meantElisions } from '../placing/elisions.js';
import { codeIn } from '../placing/fragment.js';
import { PlacementError } from '../placing/placing.js';
import { lostDeclarations } from './dropped.js';
import { ambiguity } from './matching.js';
import { mergeFragment } from './merge.js';
import { syntaxOf } from './syntax.js';

/** A listing under `fragments: merge`. `replace` gives what it would do without that. */
export function applyMerging(block: BlockText, lines: readonly string[], old: Blob, replace: () => Applied): Applied {
  const { path } = block;
  const [file, syntax] = [openText(old.text), syntaxOf(path)];
  if (file.lines.every(isBlank)) return replace();
  if (!syntax) {
    const applied = replace();
    const [before, after] = [codeIn(file.lines), codeIn(lines)];
    const isRelisted = after.some((line) => before.includes(line)) || (file.lines[0] === lines[0] && lines.length > 1);
    if (applied.shown || (isRelisted && !applied.warning)) return applied;
    throw ambiguity(
      block,
      'it leaves out lines, and this kind of file is not merged',
      'Put a "..." comment in their place',
    );
  }
  const elisions = meantElisions(path, file.lines, lines);
  const isElision = (line: string): boolean => elisions.includes(line);
  // Words that stand for no lines are a comment.
  const plain = elisions.length > 0 && elisions.every(isWordedElision) ? unlessProblem(replace) : undefined;
  if (plain && !plain.shown && !plain.warning) return plain;
  try {
    const placed = mergeFragment(path, syntax, file.lines, lines, isElision);
    return placed
      ? { text: joinLines(placed.lines, file.ends), shown: placed.shown }
      : { text: joinLines(lines, block.ends) };
  } catch (error) {
    if (!(error instanceof PlacementError) || elisions.length === 0) throw error;
    // An excerpt may show the inside of a function, which its shared lines place.
    const applied = replace();
    if (!applied.shown || lostDeclarations(syntax, file.lines, openText(applied.text!).lines).length > 0) throw error;
    return applied;
  }
}
