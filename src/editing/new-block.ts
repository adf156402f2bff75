import type { BlockText } from '../forms/form.js';
import { applyForm } from '../forms/index.js';
import { needsWhole } from '../forms/listing.js';
import { EXACT, placesOf } from '../forms/placing/placing.js';
import { secondNameIn } from '../guide/names/naming.js';
import { readGuide } from '../guide/read.js';
import { mayHoldSiteMarks } from '../guide/site-marks.js';
import type { Blob } from '../model/blob.js';
import { assetNameFor } from '../model/files/asset-name.js';
import { hasRawBytes } from '../model/files/raw-bytes.js';
import type { Content } from '../model/format.js';
import type { LineEnds, Row } from '../model/guide.js';
import { LIMITS } from '../model/limits.js';
import { ifPresent, unlessProblem } from '../model/problem.js';
import { findConflict } from '../text/conflict-markers.js';
import { hunkRangesOf, numberedHunks, rowsBetween } from '../text/line-diff.js';
import { openText } from '../text/lines.js';
import type { Edit } from './edit.js';
import { directiveFor, frameLike, pathAttribute, plainFrame } from './new-frame.js';
import type { Spelling } from './spelling.js';

export interface NewBlock {
  readonly lines: readonly string[];
  readonly assets: readonly Edit[];
}

/** In a guide of listings, a file up to this long is listed again when it changes. */
const LONGEST_RELISTED = 200;
const SHORTEST_DIFFED = 12;

/** Whether the block, done on the old file, gives exactly the wanted text. */
export function gives(block: BlockText, old: Blob | undefined, wanted: string | undefined, mayWarn = false): boolean {
  const applied = unlessProblem(() => applyForm(block, old));
  return applied !== undefined && applied.text === wanted && (mayWarn || !applied.warning);
}

export function canStandInBlock(lines: readonly string[]): boolean {
  const text = lines.join('\n');
  return (
    !/[\0\r]/.test(text) &&
    !hasRawBytes(text) &&
    Buffer.byteLength(text) < LIMITS.blockBytes &&
    findConflict(lines, true) < 0
  );
}

export function flagsFor(lines: readonly string[], ends: LineEnds, old: Blob | undefined, path?: string): string[] {
  return [
    needsWhole(lines, old, path) && 'whole',
    ends.crlf && 'crlf',
    ends.noFinalNewline && 'no-final-newline',
  ].filter((flag) => flag !== false);
}

function readsBack(
  spelling: Spelling,
  lines: readonly string[],
  path: string,
  old: Blob | undefined,
  wanted: string,
): boolean {
  const [block, other] = unlessProblem(() => readGuide([{ ...spelling.file, lines }], spelling.rules).elements) ?? [];
  const isOneBlock = !other && block?.kind === 'file' && !/[\r\n]/.test(lines.join(''));
  return isOneBlock && block.path === path && gives(block, old, wanted);
}

/** For a hunk that starts inside a function or class: the line that opens it, as git shows after `@@`. */
function surroundingOf(rows: readonly Row[], first: Row): string {
  const at = rows.indexOf(first);
  const isInside = /^\s/.test(rows.slice(at).find(({ text }) => text !== '')?.text ?? '');
  const opener = isInside
    ? rows.slice(0, at).findLast(({ sign, text }) => sign !== '-' && /^[A-Za-z_$]/.test(text))
    : undefined;
  return opener ? ` ${opener.text.slice(0, 80).trimEnd()}` : '';
}

type OpenText = ReturnType<typeof openText>;

/** A unified diff with enough context to place it even when its numbers have gone stale. */
function diffLines(before: OpenText, after: OpenText): string[] | undefined {
  if (before.ends.crlf !== after.ends.crlf || before.ends.noFinalNewline !== after.ends.noFinalNewline)
    return undefined;
  const rows = rowsBetween(before.lines, after.lines);
  const standsOnce = ([start, end]: [number, number]): boolean => {
    const old = rows
      .slice(start, end)
      .filter(({ sign }) => sign !== '+')
      .map(({ text }) => text);
    return old.length === 0 || placesOf(before.lines, old, EXACT).length === 1;
  };
  const context = [3, 5, 8].find((size) => hunkRangesOf(rows, size, size).every(standsOnce)) ?? 3;
  return numberedHunks(rows, hunkRangesOf(rows, context, context)).flatMap((hunk) => [
    hunk.header + surroundingOf(rows, hunk.rows[0]),
    ...hunk.rows.map(({ sign, text }) => (sign === ' ' && text === '' ? '' : sign + text)),
  ]);
}

/** What a block for the change could hold, the best first. */
function* contentsFor(spelling: Spelling, path: string, old: Blob | undefined, blob: Blob): Generator<Content> {
  const after = openText(blob.text);
  const { lines, ends } = after;
  const mayDiff =
    old &&
    !old.isBinary &&
    lines.length > (spelling.usesDiffs ? SHORTEST_DIFFED : LONGEST_RELISTED) &&
    !/\.(diff|patch)$/.test(path);
  const diff = mayDiff ? diffLines(openText(old.text), after) : undefined;
  if (
    diff &&
    canStandInBlock(diff) &&
    !mayHoldSiteMarks(diff, '') &&
    (diff.length < lines.length || !canStandInBlock(lines))
  )
    yield { path, language: 'diff', flags: [], lines: diff };
  if (!canStandInBlock(lines)) return;
  const listing = { path, language: spelling.languageFor(path), flags: flagsFor(lines, ends, old, path), lines };
  const seemsTwoFiles = spelling.sample && secondNameIn(spelling.sample.naming, lines, path);
  if (listing.flags.includes('whole') || !(seemsTwoFiles || mayHoldSiteMarks(lines, path))) yield listing;
  if (!listing.flags.includes('whole')) yield { ...listing, flags: ['whole', ...listing.flags] };
}

function assetBlock(spelling: Spelling, path: string, blob: Blob, explains: boolean): NewBlock {
  const name = assetNameFor(path, blob);
  const note = `The file ${spelling.file.format.writer.inline(path)} cannot be shown here. Take it from the example repo at this step.`;
  return {
    lines: [...(explains ? [note, ''] : []), directiveFor(spelling, [pathAttribute('file', path), `asset=${name}`])],
    assets: [{ kind: 'asset', name, bytes: blob.bytes }],
  };
}

/** A block that makes `blob` of `old`: a diff for a small change, else a listing, else an asset. */
export function newFileBlock(
  spelling: Spelling,
  path: string,
  old: Blob | undefined,
  blob: Blob,
  explainsAsset = true,
): NewBlock {
  const { sample } = spelling;
  // A text that a force push took away cannot be compared with, so the block has to say that it is whole.
  const isLost = old !== undefined && !ifPresent(() => old.bytes);
  for (const content of blob.isBinary ? [] : contentsFor(spelling, path, isLost ? undefined : old, blob)) {
    if (spelling.file.format.writer.canHold?.(content.lines) === false) continue;
    if (isLost && !content.flags.includes('whole')) continue;
    for (const like of sample ? [sample, undefined] : [undefined]) {
      const lines = like ? frameLike(spelling, like, content) : plainFrame(spelling, content);
      const isSure = spelling.isTrusted && !like && !(old && spelling.rules.fragments === 'merge');
      if (isSure || readsBack(spelling, lines, path, old, blob.text)) return { lines, assets: [] };
    }
  }
  return assetBlock(spelling, path, blob, explainsAsset);
}
