import { Successors } from '../../code/line-successors.js';
import { hunksBetween } from '../../text/line-diff.js';
import type { Texts } from '../form.js';
import { outlineOf, type Scope } from './declarations.js';
import { syntaxOf } from './syntax.js';

/** A fragment with the declarations that a block showed, and those that it now has to change. */
export function fragmentFor(path: string, { oldAfter, before, after, shown = [] }: Texts): string[] | undefined {
  const syntax = syntaxOf(path);
  if (!syntax) return undefined;
  const isWanted = new Array<boolean>(after.length).fill(false);
  const successors = new Successors(oldAfter, after);
  for (const [start, end] of shown) isWanted.fill(true, ...successors.range(start, end));
  for (const { start, end } of hunksBetween(after, before)) isWanted.fill(true, start, Math.max(end, start + 1));
  const linesIn = ({ members }: Scope): string[] => {
    const wanted = members.filter(({ start, end }) => isWanted.slice(start, end).includes(true));
    return wanted.flatMap(({ start, end, body }, i) => {
      let from = start;
      while (i > 0 && after[from - 1] === '') from--;
      return body
        ? [...after.slice(from, body.start), ...linesIn(body), ...after.slice(body.end, end)]
        : after.slice(from, end);
    });
  };
  return linesIn(outlineOf(after, syntax));
}
