import { depthOf } from '../../code/brackets.js';
import { isAttribute } from '../../code/line-kinds.js';
import { enclosingLines, headAbove, levelOf } from '../../code/nesting.js';
import { codeAbove, nextCodeLine } from '../../code/statements.js';
import { type CodeLine, readCode, textsOf } from '../../code/tokens.js';
import { fineHunks } from '../../code/word-merge.js';
import type { Range } from '../../model/format.js';
import { applyHunks } from '../../text/line-diff.js';

// An edit at a block's edge must not take over the code beside it, which its author does not see.

/** Whether the line governs just the next statement: a decorator, or a branch or loop with no brackets. */
function governsNext(file: readonly CodeLine[], at: number): boolean {
  const { text, mode, tokens } = file[at];
  const isBare =
    mode.syntax.freeIndentation && depthOf([file[at]]).change <= 0 && /^(?:\)|else)$/.test(tokens.at(-1)!.key);
  return isAttribute(text) || (isBare === true && /^\s*(?:\} )?(?:if|else|for|while)\b/.test(text));
}

/** Why these lines must not replace the range: a line above or below it would then belong to other code. */
export function neighbourFault(
  file: readonly CodeLine[],
  { start, end }: Range,
  lines: readonly string[],
): string | undefined {
  const hunks = fineHunks(textsOf(file.slice(start, end)), lines);
  const own = applyHunks<number | undefined>(
    Array.from({ length: end - start }, (_, i) => start + i),
    hunks.map((hunk) => ({ ...hunk, lines: hunk.lines.map(() => undefined) })),
  );
  const after = [...file.slice(0, start), ...readCode(lines, file[start].mode), ...file.slice(end)];
  const fault = (at: number): string => `"${file[at].text.trim()}" would belong to other code`;

  const [above, first] = [codeAbove(file, start), nextCodeLine(file, start)];
  if (above >= 0 && governsNext(file, above) && own.includes(first)) {
    const isBetween = ({ codeEnd, text }: CodeLine): boolean => codeEnd > 0 && !isAttribute(text);
    if (after.slice(start, start + own.indexOf(first)).some(isBetween)) return fault(above);
  }

  const below = nextCodeLine(file, end);
  if (below === file.length || file[below].mode.kind === 'string') return undefined;
  const headOf = (all: readonly CodeLine[], at: number): number =>
    all[at].mode.syntax.section ? enclosingLines(all)[at] : headAbove(all, at, levelOf(all[at]));
  const [was, is] = [headOf(file, below), headOf(after, below + after.length - file.length)];
  // A head that the edit rewrites is a new line, and may be replaced by any other new one.
  const stays = was >= start && was < end && !own.includes(was) ? undefined : was;
  const now = is < start ? is : is < start + own.length ? own[is - start] : is - after.length + file.length;
  return now === stays ? undefined : fault(below);
}
