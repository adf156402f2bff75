import { type Edit, inFile } from '../../../editing/edit.js';
import { addAttribute, highlightEdits, markEdits, removeAttribute } from '../../../editing/line-numbers.js';
import { canStandInBlock, gives } from '../../../editing/new-block.js';
import type { Applied, BlockText } from '../../../forms/form.js';
import { applyForm, assetOf, numberedRowsOf, rulesOf } from '../../../forms/index.js';
import { NAME_LINE, secondNameIn } from '../../../guide/names/naming.js';
import { withoutSiteMarks, withSiteMarks } from '../../../guide/site-marks.js';
import { Blob } from '../../../model/blob.js';
import { attributeOf, type FileBlock, type Form } from '../../../model/guide.js';
import { unlessProblem } from '../../../model/problem.js';
import { openText, sameLines } from '../../../text/lines.js';

/** A file before and after a block. */
export interface FileChange {
  readonly before: Blob | undefined;
  readonly after: Blob;
}

/** What the block showed when it last fitted. */
function lastApplied(block: FileBlock, before: Blob | undefined): Partial<Applied> {
  const { staleAs } = rulesOf(block);
  const applied = (form: Form): Applied | undefined => unlessProblem(() => applyForm({ ...block, form }, before));
  return applied(block.form) ?? (staleAs ? (applied(staleAs) ?? {}) : { shown: [] });
}

/** Whether the body's own text would not be taken for a site's marks, nor the block's marks for its text. */
function readsBack(block: FileBlock, { lines, whole }: BlockText): boolean {
  return sameLines(withoutSiteMarks(block.frame, block.path, withSiteMarks(block, lines, whole), whole), lines);
}

/** Whether the block would now seem to hold two files. */
function gainsSecondName({ naming, path, written }: FileBlock, { lines }: BlockText): boolean {
  return secondNameIn(naming, lines, path) !== undefined && !secondNameIn(naming, written, path);
}

function fitsFrame(block: FileBlock, { lines, ends, whole }: BlockText): boolean {
  const { frame, naming } = block;
  const addsFlag =
    (whole && !block.whole) || (ends.crlf && !block.ends.crlf) || (ends.noFinalNewline && !block.ends.noFinalNewline);
  if (addsFlag && frame.file.format.writer.takesAttributes?.(frame) === false) return false;
  const becomesName =
    /caption|path-comment|sentence/.test(naming.kind) &&
    (NAME_LINE.test(lines[0] ?? '') || (naming.kind === 'path-comment' && lines[0]?.trim() === ''));
  return canStandInBlock(lines) && !becomesName && frame.file.format.writer.makeRoom(frame, lines) !== undefined;
}

/** A new body in the block's own form that gives the wanted text; undefined where that form cannot. */
export function refitBody(
  block: FileBlock,
  old: FileChange,
  wanted: FileChange,
  tries = Infinity,
): BlockText | undefined {
  if (assetOf(block) !== undefined || block.included || wanted.after.isBinary) return undefined;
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
  const [rules, { ends }] = [rulesOf(block), openText(wanted.after.text)];
  for (const found of rules.refit({ block, texts, applied, before: wanted.before, ends }, block.form)) {
    const isMisread = !readsBack(block, found) || gainsSecondName(block, found);
    const body = isMisread ? { ...found, whole: true } : found;
    const showsSomething = body.lines.length > 0 || rules.listsFile;
    if (
      showsSomething &&
      (!isMisread || (rules.listsFile && readsBack(block, body))) &&
      fitsFrame(block, body) &&
      gives(body, wanted.before, wanted.after.text, applied.warning !== undefined)
    )
      return body;
    if (--tries === 0) break;
  }
  return undefined;
}

/** For a block that still gives the wanted text: its body with each line brought up to date. */
export function refreshedBody(block: FileBlock, old: FileChange, wanted: FileChange): BlockText | undefined {
  const before = unlessProblem(() => applyForm(block, old.before));
  // A listing that now drops what an earlier step has gained needs `whole`.
  const warnsAnew = !before?.warning && !gives(block, wanted.before, wanted.after.text);
  const body = before?.shown || warnsAnew ? refitBody(block, old, wanted, 1) : undefined;
  return body && (warnsAnew || !sameLines(body.lines, block.lines)) ? body : undefined;
}

/** The edits that give a block this body, with its attributes and line numbers kept right. */
export function bodyEdits(block: FileBlock, { lines: plain, form, ends, whole }: BlockText): Edit[] {
  const { frame } = block;
  const lines = withSiteMarks(block, plain, whole);
  const wanted = Object.entries({ whole, crlf: ends.crlf, 'no-final-newline': ends.noFinalNewline });
  const added = wanted.flatMap(([key, isWanted]) => (isWanted && !attributeOf(frame.attributes, key) ? key : []));
  const dropped = wanted.flatMap(([key, isWanted]) => (isWanted ? [] : (attributeOf(frame.attributes, key) ?? [])));
  // New flags come in one edit, since they may need a comment to stand in.
  const flags = [
    ...dropped.map((attribute) => removeAttribute(frame, attribute)),
    ...(added.length > 0 ? [addAttribute(frame, added.join(' '))] : []),
  ];
  const rows = numberedRowsOf({ form });
  const marks = rows ? markEdits(block, rows) : [];
  const room = (frame.file.format.writer.makeRoom(frame, lines) ?? []).map((edit) => inFile(frame.file, edit));
  const body: Edit[] = sameLines(lines, block.written) ? [] : [{ kind: 'body', block, lines }];
  return [...body, ...flags, ...marks, ...highlightEdits(block, lines, !rows), ...room];
}
