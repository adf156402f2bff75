import type { Blob } from '../../model/blob.js';
import { elisionTest, isElisionComment, looksLikeElision } from '../../model/elision.js';
import type { FileBlock } from '../../model/guide.js';
import type { Row } from '../../model/line-diff.js';
import type { Notice } from '../../model/problem.js';
import { isBlank, joinLines, type LineEnds, PLAIN_ENDS } from '../../model/text.js';
import { isTelling } from './anchors.js';
import { applyDiff, applyReadings } from './diff.js';
import { type DiffHunk, type Gutter, lacksFinalNewline, splitHeader } from './diff-text.js';
import { applyExcerpt } from './excerpt.js';
import { fitsNowhere, Misfit, type Placed, placesOf, TRIMMED } from './placing.js';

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

function partsOf<T>(items: readonly T[], isBreak: (item: T) => boolean): T[][] {
  const parts: T[][] = [[]];
  for (const item of items) {
    if (isBreak(item)) parts.push([]);
    else parts.at(-1)!.push(item);
  }
  return parts.filter((part) => part.length > 0);
}

/** Whether a listing would wipe most of a file while it seems to continue it. */
export function looksLikeFragment(lines: readonly string[], old: Blob | undefined): boolean {
  // Most listings are no shorter than their file, and this spares splitting it.
  if (!old || lines.reduce((size, line) => size + line.length + 1, 0) * 2 > old.text.length) return false;
  const telling = old.text.split('\n').filter(isTelling);
  return telling.length >= 4 && lines.filter(isTelling).length * 2 <= telling.length;
}

function placeIn(
  old: Blob,
  path: string,
  place: (file: string[], isElision: (line: string) => boolean) => Placed,
): Applied {
  const { lines, ends } = openText(old.text);
  const placed = place(lines, elisionTest(path, lines));
  return { text: joinLines(placed.lines, ends), shown: placed.shown };
}

function applyListing({ path, ends, whole }: BlockText, lines: readonly string[], old: Blob | undefined): Applied {
  const text = joinLines(lines, ends);
  if (whole) return { text };
  const elisions = lines.filter(looksLikeElision);
  if (old && elisions.length > 0 && elisions.some(elisionTest(path, openText(old.text).lines))) {
    return placeIn(old, path, (file, isElision) => applyExcerpt(path, file, lines, isElision));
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
  if (!looksLikeFragment(lines, old)) return { text };
  return {
    text,
    doubt: {
      message: `this listing replaces all of ${path} with much less, and may be a fragment`,
      hint: 'Mark the block `excerpt`, `append` or `show`; or `whole` if it is the whole file.',
    },
  };
}

function applyMarked(block: BlockText, rows: readonly Row[], old: Blob | undefined): Applied {
  const { path } = block;
  const lines = rows.filter(({ sign }) => sign !== '-').map(({ text }) => text);
  if (!old || rows.every(({ sign }) => sign === ' ')) return applyListing(block, lines, old);
  try {
    return placeIn(old, path, (file, isElision) => {
      const hunks = partsOf(rows, ({ sign, text }) => sign === ' ' && isElision(text)).map((part): DiffHunk => ({
        rows: part,
      }));
      return applyReadings('change', path, file, [hunks]);
    });
  } catch (error) {
    // Authors often mark only some of what changed. Then the block is read as if it had no marks.
    const file = openText(old.text).lines;
    const texts = new Set(rows.map(({ text }) => text.trim()));
    const shown = file.filter((line) => isTelling(line) && texts.has(line.trim())).length;
    const coversFile = shown * 2 > file.filter(isTelling).length || rows.every(({ sign }) => sign === '+');
    if (coversFile || lines.some(elisionTest(path, file))) return applyListing(block, lines, old);
    if (shown < 2) throw error;
    return placeIn(old, path, (_, isElision) => applyExcerpt(path, file, lines, isElision));
  }
}

function applyPatch({ path, lines }: BlockText, old: Blob | undefined): Applied {
  const { body, creates, deletes } = splitHeader(lines);
  if (!old && body.some((line) => !/^([+\\]|@@|\s*$)/.test(line))) throw noFile(path);
  const file = old && !creates ? openText(old.text) : { lines: [], ends: PLAIN_ENDS };
  const { shown, gutter, lines: result } = applyDiff(path, file.lines, body, elisionTest(path, file.lines));
  const ends = { ...file.ends, noFinalNewline: lacksFinalNewline(body) ?? file.ends.noFinalNewline };
  return { text: deletes ? undefined : joinLines(result, ends), shown, gutter };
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
  const { path, form, lines } = block;
  if (form.kind === 'listing') return applyListing(block, lines, old);
  if (form.kind === 'marked') return applyMarked(block, form.rows, old);
  if (form.kind === 'diff') return applyPatch(block, old);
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
