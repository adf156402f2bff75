import type { CodeBlock } from '../guide/linked-pages.js';
import type { Link, Piece } from '../model/link.js';
import type { Notice } from '../model/problem.js';
import { sameLines } from '../text/lines.js';
import { wordsIn } from '../code/tokens.js';
import { carryEdit } from './carry/carry-edit.js';
import { editBlock } from './carry/into-block.js';
import { renamedWords, withRenames } from './carry/renames.js';
import { codeOf, isWholeFile, textFileAt } from './file-text.js';
import { followPiece, type RepoNow } from './follow.js';
import { namesPath } from './locate/candidates.js';
import { isLink, relink } from './locate/locate.js';
import { rowsOf } from './rows.js';
import { renamed } from './write-blocks.js';

/** How one block stands against the lock and the repo. */
export interface BlockState {
  readonly block: CodeBlock;
  /** What the lock has for it. Absent for a new block. */
  readonly base?: Link | string;
  /** The base with the repo's changes taken in. The block differs from its text only by the author's edits. */
  readonly link?: Link;
  /** What its title should say, where its code has moved to another file. */
  readonly newName?: string;
  /** A piece whose code the repo no longer has. */
  readonly lost?: Piece;
}

export function isEditedInGuide({ block, base }: BlockState): boolean {
  return isLink(base) && !sameLines(block.lines, base.text);
}

export function isEditedInRepo({ base, link, newName }: BlockState): boolean {
  return isLink(base) && (newName !== undefined || (link !== undefined && !sameLines(link.text, base.text)));
}

/** Takes the repo's changes into a block's base. */
export function followLink(block: CodeBlock, base: Link, repo: RepoNow, warnings: Notice[]): BlockState {
  const isWhole =
    block.name !== undefined &&
    base.pieces.length === 1 &&
    isWholeFile(base.pieces[0]) &&
    !rowsOf(block, base.text).some(({ role }) => role === 'gap');
  const followed = new Map(base.pieces.map((piece) => [piece, followPiece(piece, isWhole, repo)]));
  const lost = base.pieces.find((piece) => !followed.get(piece) && piece.side === base.pieces[0].side);
  if (lost) {
    // With no blob id, a piece whose step is gone is not taken for an edit of the step that stands there now.
    const kept = (piece: Piece): Piece => {
      const step = repo.stepOf[piece.step];
      return step === undefined
        ? { ...piece, blob: '', step: Math.min(piece.step, repo.steps.length - 1) }
        : { ...piece, step };
    };
    return { block, base, lost, link: { ...base, pieces: base.pieces.map(kept) } };
  }
  // After a squash, the version that a diff starts from is no step any more.
  const { step: newStep } = followed.get(base.pieces[0])!.piece;
  const isBefore = (piece: Piece): boolean =>
    piece.side === base.pieces[0].side || followed.get(piece)!.piece.step < newStep;
  const old = base.pieces.filter((piece) => followed.get(piece) && isBefore(piece));
  const now = old.map((piece) => followed.get(piece)!);
  const pieces = now.map(({ piece }) => piece);
  if (now.every(({ piece, lines }, i) => lines === old[i].lines && piece.path === old[i].path))
    return { block, base, link: { ...base, pieces } };
  for (const { remark } of now) if (remark) warnings.push({ place: block.place, message: remark });

  const edit = (piece: Piece, code: string[]): ReturnType<typeof carryEdit> | undefined => {
    const { lines } = followed.get(piece)!;
    return sameLines(lines, piece.lines) ? undefined : carryEdit(piece.lines, lines, code);
  };
  const moves = old.flatMap((piece, i) =>
    piece.path === pieces[i].path ? [] : { from: piece.path, to: pieces[i].path },
  );
  const nameFor = (name: string | undefined): string | undefined => {
    const move = moves.find(
      ({ from }) => name !== undefined && namesPath(name, from) && pieces.every(({ path }) => path !== from),
    );
    return move && renamed(name!, move.from, move.to);
  };
  let edited = editBlock(block, base.text, old, edit, (piece) => followed.get(piece)!.piece.line);
  for (const side of ['new', 'old'] as const) {
    const own = old.filter((piece) => piece.side === side);
    const remains = (word: string): boolean =>
      pieces.some(
        (piece) =>
          piece.side === side && wordsIn(codeOf(textFileAt(repo.steps[piece.step].tree, piece.path)!)).includes(word),
      );
    const renames = renamedWords(
      own.map((piece) => [piece.lines, followed.get(piece)!.lines]),
      remains,
    );
    if (renames.size > 0) edited = withRenames(block, edited, side, renames);
  }
  const text = rowsOf(block, edited).map(({ path }, at) => {
    const name =
      nameFor(path) ?? nameFor(edited[at].startsWith('--- ') ? edited[at].slice(4).replace(/^a\//, '') : undefined);
    return name === undefined
      ? edited[at]
      : edited[at].replace(path ?? edited[at].slice(4).replace(/^a\//, ''), () => name);
  });
  const isInText = block.name !== undefined && block.name.span.line >= block.frame.body.start;
  const newName = isInText ? undefined : nameFor(block.name?.path);
  const isSameShape = sameLines(text, base.text) && now.every(({ piece, lines }) => sameLines(lines, piece.lines));
  const link = isSameShape
    ? { ...base, pieces }
    : (relink(block, text, pieces, repo.steps) ?? { text, pin: base.pin, pieces: [] });
  return { block, base, link, newName: newName === block.name?.path ? undefined : newName };
}
