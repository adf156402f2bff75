import { codeAt, isWholeFile, modeAt } from '../code/file-text.js';
import { wordsIn } from '../code/tokens.js';
import type { CodeBlock } from '../guide/linked-pages.js';
import { rowsOf } from '../guide/rows.js';
import type { Link, LockedBlock, Piece } from '../model/link.js';
import type { Notice } from '../model/problem.js';
import { sameLines } from '../text/lines.js';
import { carryEdit } from './carry/carry-edit.js';
import type { Draft } from './carry/draft.js';
import { editBlock } from './carry/into-block.js';
import { renamedWords, withRenames } from './carry/renames.js';
import { differencesOf } from './differences.js';
import { type Followed, followPiece, type RepoNow } from './follow.js';
import { namesPath } from './locate/candidates.js';
import { isLink, relink } from './locate/locate.js';
import { blockFault, changeOf } from './prove/block.js';
import { renamed } from './write-blocks.js';

/** How one block stands against the lock and the repo. */
export interface BlockState {
  readonly block: CodeBlock;
  /** What the lock has for it. Absent for a new block. */
  readonly base?: LockedBlock;
  /** The base with the repo's changes taken in. The block differs from its text only by the author's edits. */
  readonly link?: Link;
  /** What its title should say, where its code has moved to another file. */
  readonly newName?: string;
  /** Why it cannot follow the repo: its code is gone, or has a change that it cannot take. */
  readonly stuck?: Pick<Notice, 'message' | 'detail'> & { readonly isGone: boolean };
  /** For a tie: how it stands against each of its places. */
  readonly places?: readonly BlockState[];
  /** For a new block: whether it stands where an unlinked one stood, and so is an edit of that. */
  readonly wasUnlinked?: boolean;
}

export function isEditedInGuide({ block, base }: BlockState): boolean {
  return isLink(base) && !sameLines(block.lines, base.text);
}

export function isEditedInRepo({ base, link, newName }: BlockState): boolean {
  return isLink(base) && (newName !== undefined || (link !== undefined && !sameLines(link.text, base.text)));
}

/** The base with its steps counted as they are now. */
export function renumbered<T extends Pick<Piece, 'step' | 'blob'>>(pieces: readonly T[], repo: RepoNow): T[] {
  return pieces.map((piece) => {
    const step = repo.stepOf[piece.step];
    // With no blob id, a piece whose step is gone is not taken for an edit of the step that stands there now.
    return step === undefined
      ? { ...piece, blob: '', step: Math.min(piece.step, repo.steps.length - 1) }
      : { ...piece, step };
  });
}

/** The block's text with the repo's changes, or why it cannot take them. */
function carriedText(
  block: CodeBlock,
  base: Link,
  followed: ReadonlyMap<Piece, Followed>,
  { steps }: RepoNow,
  remarks: Omit<Notice, 'place'>[],
): { text: readonly string[]; failure?: string } {
  const [{ text }, old] = [base, [...followed.keys()]];
  let failure: string | undefined;
  const edit = (piece: Piece, code: string[]): Draft | undefined => {
    const { lines, piece: now } = followed.get(piece)!;
    if (sameLines(lines, piece.lines)) return undefined;
    const carried = carryEdit([piece.lines, lines, code], modeAt(now, steps), true);
    failure ??= carried.failure;
    for (const [kind, message] of [
      ['differs', `${now.path} has changed where this block has other words, and the block keeps its own`],
      [
        'comment',
        `${now.path} has a new comment, which this block does not get, since its comments are not the file's`,
      ],
    ]) {
      const groups = carried.misses.flatMap((miss) => (miss.kind === kind ? miss.group : []));
      const changes = groups.map(
        (group) => [piece.lines.slice(group.start, group.end), lines.slice(group.newStart, group.newEnd)] as const,
      );
      if (groups.length > 0) remarks.push({ message, detail: changeOf(changes) });
    }
    if (
      carried.meetsDifference &&
      differencesOf(block, base, steps).length > 0 &&
      !sameLines(carried.result, code) &&
      carried.misses.every(({ kind }) => kind !== 'differs')
    )
      remarks.push({
        message: `this block takes a change of ${now.path} beside lines in which the two differ`,
        detail: changeOf([[code, carried.result]]),
        hint: 'Check that it still makes sense.',
      });
    return carried.draft;
  };
  let edited = editBlock(block, text, old, edit, (piece) => followed.get(piece)!.piece.line);
  for (const side of ['new', 'old'] as const) {
    const own = [...followed].filter(([piece]) => piece.side === side);
    const files = own.map(([, { piece }]) => codeAt(steps[piece.step].tree, piece.path));
    const renames = renamedWords(
      own.map(([piece, { lines }]) => [piece.lines, lines]),
      (word) => files.some((file) => wordsIn(file).includes(word)),
    );
    if (renames.size > 0) edited = withRenames(block, edited, side, renames);
  }
  const pieces = [...followed.values()].map(({ piece }) => piece);
  return { text: edited, failure: failure ?? blockFault(block, text, edited, pieces, steps) };
}

/** The text with the names of the files that its code has moved to, and what its title should say. */
function withNewNames(
  block: CodeBlock,
  lines: readonly string[],
  followed: ReadonlyMap<Piece, Followed>,
): { text: string[]; newName?: string } {
  const paths = [...followed].map(([old, { piece }]) => ({ from: old.path, to: piece.path }));
  const nameFor = (name: string | undefined): string | undefined => {
    const move = paths.find(
      ({ from }) => name !== undefined && namesPath(name, from) && paths.every(({ to }) => to !== from),
    );
    return move && renamed(name!, move.from, move.to);
  };
  const text = rowsOf(block, lines).map(({ path }, at) => {
    const old = path ?? (lines[at].startsWith('--- ') ? lines[at].slice(4).replace(/^a\//, '') : undefined);
    const name = nameFor(old);
    return name === undefined ? lines[at] : lines[at].replace(old!, () => name);
  });
  const isInText = block.name !== undefined && block.name.span.line >= block.frame.body.start;
  const newName = isInText ? undefined : nameFor(block.name?.path);
  return { text, newName: newName === block.name?.path ? undefined : newName };
}

/** Takes the repo's changes into a block's base. */
export function followLink(block: CodeBlock, base: Link, repo: RepoNow, warnings: Notice[]): BlockState {
  const { steps } = repo;
  const isAlone = base.pieces.length === 1;
  const isWhole =
    block.name !== undefined &&
    isAlone &&
    isWholeFile(base.pieces[0]) &&
    !rowsOf(block, base.text).some(({ role }) => role === 'gap');
  const found = base.pieces.map((piece) => followPiece(piece, { isWhole, isAlone }, repo));
  const stuck = (why: BlockState['stuck']): BlockState => ({
    ...{ block, base, stuck: why },
    link: { ...base, pieces: renumbered(base.pieces, repo) },
  });
  const gone = ({ path }: Piece): BlockState =>
    stuck({ isGone: true, message: `the code that this block shows is gone from ${path}` });
  const lost = base.pieces.find((piece, i) => !found[i] && piece.side === base.pieces[0].side);
  if (lost) return gone(lost);
  // After a squash, the version that a diff starts from is no step any more.
  const followed = new Map(
    base.pieces.flatMap((piece, i) =>
      found[i] && (piece.side === base.pieces[0].side || found[i].piece.step < found[0]!.piece.step)
        ? [[piece, found[i]] as const]
        : [],
    ),
  );
  const pieces = [...followed.values()].map(({ piece }) => piece);
  if ([...followed].every(([old, { piece, lines }]) => lines === old.lines && piece.path === old.path))
    return { block, base, link: { ...base, pieces } };

  const remarks = [...followed.values()].flatMap((one) => one.remarks ?? []);
  const carried = carriedText(block, base, followed, repo, remarks);
  const { text, newName } = withNewNames(block, carried.failure ? base.text : carried.text, followed);
  if (carried.failure) {
    // The author may have made the change by hand.
    const own = sameLines(block.lines, base.text) ? undefined : relink(block, block.lines, pieces, steps);
    if (own && differencesOf(block, own, steps).length === 0) return { block, base: own, link: own, newName };
    const message = `this block cannot take the change in ${pieces[0].path}, because ${carried.failure}`;
    const detail = changeOf([...followed].map(([old, { lines }]) => [old.lines, lines]));
    if (differencesOf(block, base, steps).length === 0) return stuck({ isGone: false, message, detail });
    remarks.splice(0, Infinity, {
      message,
      detail,
      hint: 'The block differed from the file already. If it needs that change, make it by hand.',
    });
  }
  for (const remark of remarks) warnings.push({ place: block.place, ...remark });
  const isSameShape =
    sameLines(text, base.text) && [...followed].every(([old, { piece }]) => sameLines(old.lines, piece.lines));
  const link = isSameShape ? { ...base, pieces } : relink(block, text, pieces, steps);
  return link ? { block, base, link, newName } : gone(pieces[0]);
}
