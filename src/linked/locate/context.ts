import { codeAt } from '../../code/file-text.js';
import { keyOf } from '../../code/line-kinds.js';
import { headAbove, levelOf } from '../../code/nesting.js';
import { type CodeLine, textsOf } from '../../code/tokens.js';
import { nameOf, parentOf } from '../../model/files/paths.js';
import { LIKENESS } from '../../model/likeness.js';
import type { Piece, SourceStep } from '../../model/link.js';
import { keptLines } from '../../text/line-diff.js';
import type { Counts } from '../../text/line-likeness.js';

// Settles a tie by what stands around its block.

export interface Context {
  /** Where the nearest linked blocks above and below on its page are. */
  readonly neighbours: readonly (Piece | undefined)[];
  /** How many blocks show each file: on its page, and in all the guide. */
  readonly shown: readonly Counts[];
  readonly page: string;
  readonly prose: string;
}

/** The names of the functions and classes that a line stands in. */
function enclosingNames(file: readonly CodeLine[], line: number): string[] {
  const first = file.findIndex(({ codeEnd }, at) => at >= line && codeEnd > 0);
  const names: string[] = [];
  for (let at = first; at >= 0; at = headAbove(file, at, levelOf(file[at])))
    if (at !== first || levelOf(file[at + 1] ?? file[at]) > levelOf(file[at]))
      names.push(keyOf(file[at].text)?.split(' ').at(-1) ?? '');
  return names.filter(Boolean);
}

/** The places that the context leaves. Each is one reading of the block. */
export function narrowByContext(
  places: readonly Piece[][],
  { neighbours, shown, page, prose }: Context,
  steps: readonly SourceStep[],
): Piece[][] {
  let left = [...places];
  const narrow = (test: (place: Piece) => boolean): void => {
    const kept = left.length > 1 ? left.filter(([first]) => test(first)) : [];
    if (kept.length > 0) left = kept;
  };
  const fileOf = ({ step, path }: Piece): CodeLine[] => codeAt(steps[step].tree, path);
  const namesAt = (piece: Piece): string[] => enclosingNames(fileOf(piece), piece.line);
  const [above, below] = neighbours;
  // The pages of docs/svelte show examples/svelte-todo.
  narrow(({ path }) =>
    parentOf(path)
      .split(/[-_./]/)
      .includes(nameOf(parentOf(page))),
  );
  narrow(({ path }) => path === above?.path && path === below?.path);
  narrow(({ path }) => nameOf(page).split(/[-_.]/).includes(nameOf(path).split('.')[0]));
  // A copy that hardly any block shows is an exercise or a leftover.
  for (const counts of shown) {
    const most = Math.max(...left.map(([{ path }]) => counts.get(path) ?? 0));
    narrow(({ path }) => most < 2 || (counts.get(path) ?? 0) >= most * LIKENESS.sideCopy);
  }
  if (new Set(left.map(([{ path }]) => path)).size > 1) return left;

  narrow((piece) => {
    const kept = keptLines(textsOf(codeAt(steps[piece.step - 1]?.tree, piece.path)), textsOf(fileOf(piece)));
    return kept.slice(piece.line, piece.line + piece.lines.length).includes(undefined);
  });
  const spans = [...prose.matchAll(/`([\w$]+)(?:\(\))?`/g)].map(([, name]) => name);
  for (const name of spans.reverse()) narrow((piece) => namesAt(piece).includes(name));
  for (const near of neighbours)
    if (near?.path === left[0][0].path)
      for (const name of namesAt(near)) narrow((piece) => namesAt(piece).includes(name));
  return left;
}
