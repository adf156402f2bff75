import { readMarks } from '../guide/marks.js';
import { NAME_LINE } from '../guide/naming.js';
import { closingTagIn } from '../guide/textile.js';
import { Blob } from '../model/blob.js';
import { attributeOf, type FileBlock } from '../model/guide.js';
import type { Row } from '../model/line-diff.js';
import { hasNotation } from '../model/notation.js';
import { Problem } from '../model/problem.js';
import { sameLines } from '../model/text.js';
import { type Applied, applyForm, type BlockText, openText } from '../replay/forms/index.js';
import { diffBody, elidedRows, notatedLines, plainRows, substituted, withOldSigns } from './bodies.js';
import type { Edit } from './edit.js';
import { addAttribute, highlightEdits, markEdits, removeAttribute } from './line-numbers.js';
import { canStandInBlock, flagsFor, gives } from './new-block.js';
import { fenceFor } from './new-frame.js';
import { type Texts, windowsFor } from './windows.js';

/** A file before and after a block. */
export interface Passage {
  readonly before: Blob | undefined;
  readonly after: Blob;
}

const CONTEXTS = [0, 1, 2, 3, 5, 8, 15];

/** What the block showed when it last fitted. A stale quotation is found as an excerpt would be. */
function lastApplied(block: FileBlock, before: Blob | undefined): Partial<Applied> {
  for (const form of block.form.kind === 'show' ? [block.form, { kind: 'excerpt' } as const] : [block.form]) {
    try {
      return applyForm({ ...block, form }, before);
    } catch (error) {
      if (!(error instanceof Problem)) throw error;
    }
  }
  return block.form.kind === 'show' ? {} : { shown: [] };
}

function withRows(block: FileBlock, rows: readonly Row[]): BlockText {
  const { form } = block;
  if (form.kind !== 'marked')
    return { ...block, lines: rows.filter(({ sign }) => sign !== '-').map(({ text }) => text) };
  if (form.style !== 'comment') return { ...block, lines: rows.map(({ text }) => text), form: { ...form, rows } };
  const lines = notatedLines(block, form.rows, rows);
  return { ...block, lines, form: readMarks(lines, [], [], 0) ?? { kind: 'listing' } };
}

/** Bodies in the block's own form, from the smallest edit to the largest. */
function* guesses(block: FileBlock, texts: Texts, applied: Partial<Applied>, wanted: Passage): Generator<BlockText> {
  const { form } = block;
  const { ends } = openText(wanted.after.text);
  const oldRows = form.kind === 'marked' ? form.rows : plainRows(block.lines);
  const oldLines = oldRows.map(({ text }) => text);
  if (form.kind === 'append')
    return yield {
      ...block,
      lines: texts.after.slice(texts.before.length),
      ends: { ...ends, crlf: ends.crlf && (block.ends.crlf || texts.before.length === 0) },
    };
  if (form.kind === 'diff') {
    yield { ...block, lines: substituted(block.lines, texts, applied.gutter?.context ?? 1) };
    for (const context of CONTEXTS) yield { ...block, lines: diffBody(block, texts, context, applied.gutter) };
    return;
  }
  if (form.kind === 'listing' && !texts.shown)
    return yield {
      ...block,
      lines: texts.after,
      ends,
      whole: block.whole || flagsFor(texts.after, ends, applied.doubt ? undefined : wanted.before).includes('whole'),
    };
  const swapped = substituted(oldLines, texts, 0);
  yield withRows(
    block,
    oldRows.map((row, i) => ({ ...row, text: swapped[i] })),
  );
  if (form.kind === 'marked' && !texts.shown) yield { ...withRows(block, withOldSigns(oldRows, texts.after)), ends };
  for (const context of CONTEXTS) {
    const { rows, windows } = windowsFor(texts, context);
    yield withRows(block, elidedRows(block, oldLines, texts, rows, windows));
  }
}

function fitsFrame({ frame, naming, form }: FileBlock, guess: BlockText): boolean {
  const { lines } = guess;
  const becomesMarked = form.kind === 'listing' && !guess.whole && lines.some(hasNotation);
  const becomesName =
    /caption|path-comment/.test(naming.kind) &&
    (NAME_LINE.test(lines[0] ?? '') || (naming.kind === 'path-comment' && lines[0]?.trim() === ''));
  const closesTag =
    frame.file.format === 'textile' && closingTagIn([...lines, `</${frame.fence}>`], 0, frame.fence) !== lines.length;
  return canStandInBlock(lines) && !becomesMarked && !becomesName && !closesTag;
}

/** A new body in the block's own form that gives the wanted text; undefined where that form cannot. */
export function refitBody(block: FileBlock, old: Passage, wanted: Passage): BlockText | undefined {
  if (block.form.kind === 'asset' || wanted.after.isBinary) return undefined;
  const applied = lastApplied(block, old.before);
  const linesOf = (blob: Blob | undefined): string[] => openText(blob?.text ?? '').lines;
  const oldAfter = applied.text === undefined ? old.after : Blob.of(applied.text);
  const texts = {
    oldBefore: linesOf(old.before),
    oldAfter: linesOf(oldAfter),
    before: linesOf(wanted.before),
    after: linesOf(wanted.after),
    shown: applied.shown,
  };
  for (const guess of guesses(block, texts, applied, wanted)) {
    const showsSomething = guess.lines.length > 0 || block.form.kind === 'listing';
    if (
      showsSomething &&
      fitsFrame(block, guess) &&
      gives(guess, wanted.before, wanted.after.text, applied.doubt !== undefined)
    )
      return guess;
  }
  return undefined;
}

/** A body that holds a fence needs a longer one around it. */
function fenceEdits({ frame }: FileBlock, lines: readonly string[]): Edit[] {
  const { file, fence } = frame;
  const longer = file.format === 'markdown' ? fenceFor(fence, lines) : fence;
  return (longer === fence ? [] : [frame.opening, frame.body.end]).map((line) => {
    const { index, 0: run } = /`{3,}|~{3,}/.exec(file.lines[line])!;
    return { kind: 'span', file, span: { line, start: index, end: index + run.length }, text: longer };
  });
}

/** The edits that give a block this body, with its attributes and line numbers kept right. */
export function bodyEdits(block: FileBlock, { lines, form, ends, whole }: BlockText): Edit[] {
  const { frame } = block;
  const flags = Object.entries({ whole, crlf: ends.crlf, 'no-final-newline': ends.noFinalNewline }).flatMap(
    ([key, wanted]) => {
      const present = attributeOf(frame.attributes, key);
      return wanted === (present !== undefined)
        ? []
        : [present ? removeAttribute(frame, present) : addAttribute(frame, key)];
    },
  );
  const marks = form.kind === 'marked' && form.style !== 'comment' ? markEdits(block, form.rows) : [];
  const body: Edit[] = sameLines(lines, block.lines) ? [] : [{ kind: 'body', block, lines }];
  return [...body, ...flags, ...marks, ...highlightEdits(block, lines), ...fenceEdits(block, lines)];
}
