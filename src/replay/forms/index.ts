import type { Blob } from '../../model/blob.js';
import {
  elisionTest,
  isElisionComment,
  isWordedElision,
  looksLikeElision,
  mayHoldElision,
} from '../../model/elision.js';
import type { FileBlock } from '../../model/guide.js';
import type { Row } from '../../model/line-diff.js';
import { notatedRows } from '../../model/notation.js';
import type { Notice } from '../../model/problem.js';
import { isBlank, joinLines, type LineEnds, PLAIN_ENDS } from '../../model/text.js';
import { applyDiff } from './diff.js';
import { type Gutter, lacksFinalNewline, splitHeader } from './diff-text.js';
import { applyExcerpt } from './excerpt.js';
import { looksLikeFragment } from './fragment.js';
import { placeMarked } from './marked.js';
import { fitsNowhere, Misfit, partsOf, type Placed, placesOf, TRIMMED } from './placing.js';

export { looksLikeFragment };

export type BlockText = Pick<FileBlock, 'path' | 'form' | 'lines' | 'ends' | 'whole'>;

export interface Applied {
  /** Undefined where a diff deletes the file. */
  readonly text: string | undefined;
  /** The ranges of the new text's lines that the block shows; absent where it shows them all. */
  readonly shown?: Placed['shown'];
  readonly gutter?: Gutter;
  readonly doubt?: Notice;
}

/** A file's lines, such that `joinLines` gives it back. With mixed ends, the CRs stay on their lines. */
export function openText(text: string): { lines: string[]; ends: LineEnds } {
  const crlf = text.includes('\r\n') && !/(^|[^\r])\n/.test(text);
  const lines = text.split(crlf ? '\r\n' : '\n');
  const noFinalNewline = lines.at(-1) !== '';
  if (!noFinalNewline) lines.pop();
  return { lines, ends: { crlf, noFinalNewline } };
}

function placeIn(
  old: Blob,
  path: string,
  place: (file: string[], isElision: (line: string) => boolean) => Placed,
): Applied {
  const { lines, ends } = openText(old.text);
  const placed = place(lines, elisionTest(path, lines));
  return { text: joinLines(placed.lines, ends), shown: placed.shown, doubt: placed.doubt };
}

function applyListing({ path, ends, whole }: BlockText, lines: readonly string[], old: Blob | undefined): Applied {
  const text = joinLines(lines, ends);
  if (whole) return { text };
  const mayElide = mayHoldElision(text);
  const elisions = mayElide ? lines.filter(looksLikeElision) : [];
  const meant = old && elisions.length > 0 ? elisions.filter(elisionTest(path, openText(old.text).lines)) : [];
  if (old && meant.length > 0) {
    const applied = placeIn(old, path, (file, isElision) => applyExcerpt(path, file, lines, isElision));
    const solid = (all: readonly string[]): number => all.filter((line) => !isBlank(line)).length;
    // Words that turn out to stand for no lines were a comment.
    const standForNothing = solid(openText(applied.text!).lines) === solid(lines) - meant.length;
    return standForNothing && meant.every(isWordedElision) ? { text } : applied;
  }
  if (!old && elisions.some(isElisionComment)) {
    return {
      text,
      doubt: {
        message: `${path} does not exist yet, so its "..." comment is written as it stands`,
        hint: 'If that is meant, mark the block `whole`. Otherwise check the path, and allow the command that makes the file.',
      },
    };
  }
  const hasStrayDots = old && elisions.some((line) => !old.text.includes(line)) && text.length < old.text.length;
  if (!hasStrayDots && !looksLikeFragment(lines, old, mayElide)) return { text };
  return {
    text,
    doubt: {
      message: `this listing replaces all of ${path}, but may be a fragment`,
      hint: 'Mark the block `excerpt`, `append` or `show`; or `whole` if it is the whole file.',
    },
  };
}

function newLines(rows: readonly Row[]): string[] {
  return rows.filter(({ sign }) => sign !== '-').map(({ text }) => text);
}

function applyMarked(block: BlockText, rows: readonly Row[], old: Blob | undefined): Applied {
  const { path } = block;
  const lines = newLines(rows);
  if (block.whole || rows.every(({ sign }) => sign === ' ')) return applyListing(block, lines, old);
  if (!old) {
    const applied = applyListing(block, lines, old);
    if (applied.doubt || rows.every(({ sign, text }) => sign === '+' || isBlank(text))) return applied;
    const doubt = {
      message: `this block marks a change to ${path}, which does not exist yet, so it is taken as the whole file`,
      hint: 'Check the path, and allow the command that makes the file. If the block is all of it, leave the marks out.',
    };
    return { ...applied, doubt };
  }
  const file = openText(old.text);
  const placed = placeMarked(path, file.lines, rows);
  return placed ? placeIn(old, path, () => placed) : { text: joinLines(lines, file.ends) };
}

function applyPatch({ path, lines }: BlockText, old: Blob | undefined): Applied {
  const { body, creates, deletes } = splitHeader(lines);
  if (!old && body.some((line) => !/^([+\\]|@@|\s*$)/.test(line))) throw noFile(path);
  const file = old && !creates ? openText(old.text) : { lines: [], ends: PLAIN_ENDS };
  const { shown, gutter, lines: result } = applyDiff(path, file.lines, body, elisionTest(path, file.lines));
  const ends = { ...file.ends, noFinalNewline: lacksFinalNewline(body) ?? file.ends.noFinalNewline };
  return deletes ? { text: undefined, shown: [], gutter } : { text: joinLines(result, ends), shown, gutter };
}

function findQuoted(
  path: string,
  file: readonly string[],
  lines: readonly string[],
  isElision: (line: string) => boolean,
): Placed {
  let from = 0;
  const shown = partsOf(lines, isElision).flatMap((part): [number, number][] => {
    const quoted = part.slice(
      Math.max(
        part.findIndex((line) => !isBlank(line)),
        0,
      ),
      part.findLastIndex((line) => !isBlank(line)) + 1,
    );
    if (quoted.length === 0) return [];
    const [at] = placesOf(file, quoted, TRIMMED, from);
    if (at !== undefined) return [[at, (from = at + quoted.length)]];
    const { detail } = fitsNowhere('quotation', path, file, quoted);
    throw new Misfit(`this block no longer shows what ${path} holds`, {
      detail,
      hint: 'Run repo-builder sync to refresh it.',
    });
  });
  return { lines: file, shown };
}

function noFile(path: string): Misfit {
  return new Misfit(`${path} does not exist at this point`, {
    hint: 'List the file whole before this block, or check the path and "root". If a command makes it, allow that command.',
  });
}

/** What a block makes of its file. */
export function applyForm(block: BlockText, old: Blob | undefined): Applied {
  const { path, form } = block;
  if (form.kind === 'listing') return applyListing(block, block.lines, old);
  if (form.kind === 'marked') return applyMarked(block, form.rows, old);
  if (form.kind === 'diff') return applyPatch(block, old);
  const lines = block.whole ? block.lines : newLines(notatedRows(block.lines));
  if (form.kind === 'append') {
    const file = openText(old?.text ?? '');
    const text = joinLines([...file.lines, ...lines], { ...block.ends, crlf: block.ends.crlf || file.ends.crlf });
    return { text, shown: [[file.lines.length, file.lines.length + lines.length]] };
  }
  if (!old) throw noFile(path);
  return placeIn(old, path, (file, isElision) =>
    (form.kind === 'show' ? findQuoted : applyExcerpt)(path, file, lines, isElision),
  );
}
