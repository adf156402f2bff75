import { type Edit, inFile } from '../../../editing/edit.js';
import { addAttribute } from '../../../editing/line-numbers.js';
import { newFileBlock } from '../../../editing/new-block.js';
import { pathAttribute } from '../../../editing/new-frame.js';
import { assetOf, rulesOf } from '../../../forms/index.js';
import { captionFor } from '../../../guide/code-block.js';
import { looksLikePath, nameAsWritten, nameEdit, withoutPathPrefix } from '../../../guide/names/naming.js';
import type { Blob } from '../../../model/blob.js';
import { pathWithin } from '../../../model/files/paths.js';
import type { FileBlock } from '../../../model/guide.js';
import { ifPresent, unlessProblem } from '../../../model/problem.js';
import type { Target } from '../../../model/target.js';
import { isFile, MODE } from '../../../model/tree.js';
import { projectAt } from '../../merge/split-points.js';
import { targetOf } from '../../replay/file-block.js';
import type { Machine } from '../../replay/machine.js';
import { homeOfQuoted } from '../sections/quotations.js';
import type { Context } from './context.js';
import { includeEdits } from './fit-include.js';
import { bodyEdits, refitBody, refreshedBody } from './refit.js';
import type { Item } from './segments.js';
import type { Trial } from './trial.js';

/** How the block's spelling says a path: without the folder that it leaves out. Undefined where it cannot. */
function spelled(block: FileBlock, path: string): string | undefined {
  const { naming } = block;
  const old = nameAsWritten(block);
  const { pathPrefix = '' } = naming;
  if (!path.startsWith(pathPrefix)) return undefined;
  return old.startsWith(pathPrefix) ? path : withoutPathPrefix(path, pathPrefix);
}

/** The edits that make a block give this name; undefined where its way of naming cannot. */
function renaming(block: FileBlock, path: string | undefined): Edit[] | undefined {
  const { naming, frame } = block;
  const { file } = frame;
  if (path === undefined) return undefined;
  const isKey = /\bfile=["']?$/.test(file.lines[naming.span.line].slice(0, naming.span.start));
  if (
    !/^[\w./-]+$/.test(path) ||
    path.includes('--') ||
    naming.kind === 'diff-header' ||
    naming.kind === 'include' ||
    !(isKey || looksLikePath(path))
  )
    return undefined;
  const caption =
    file.lines[frame.start] === captionFor(nameAsWritten(block), file) && naming.span.line !== frame.start;
  const above = { line: frame.start, start: 0, end: file.lines[frame.start].length };
  // A caption that only repeats the name follows it.
  const isCaption = (key: string): boolean =>
    key === ':caption:' || (key === 'title' && file.format.writer.titleText !== undefined);
  const echoes = frame.attributes.filter(
    ({ key, value, valueSpan }) =>
      isCaption(key) && value === nameAsWritten(block) && valueSpan.line !== naming.span.line,
  );
  const spans = [naming.span, ...echoes.map(({ valueSpan }) => valueSpan)];
  const edits = spans.map((span) => inFile(file, nameEdit(frame, span, path)));
  return caption ? [...edits, inFile(file, { span: above, text: captionFor(path, file)! })] : edits;
}

/** A sentence is prose, and is never edited. Where it no longer leads to the file, the block names the file itself. */
function besideSentence(machine: Machine, block: FileBlock, path: string): Edit[] {
  if (unlessProblem(() => pathWithin(machine.setup.root, targetOf(machine, block))) === path) return [];
  return [addAttribute(block.frame, `${pathAttribute('file', path)} weak-names`)];
}

function put(trial: Trial, path: string, blob: Blob): void {
  const { project } = trial.machine;
  trial.machine.project = project.put(path, { mode: project.leaf(path)?.mode ?? MODE.file, blob });
}

function isInTheWay(trial: Trial, path: string): boolean {
  const { project } = trial.machine;
  const node = project.get(path);
  return node
    ? !isFile(node)
    : path.split('/').some((_, i, names) => project.leaf(names.slice(0, i).join('/')) !== undefined);
}

/** Makes a file block give what its step now needs, in its own form where it can, and does it on the trial. */
export function fitBlock(context: Context, trial: Trial, item: Item, block: FileBlock, target: Target): Edit[] {
  const { history, expected } = context;
  const oldMachine = Object.assign(trial.machine.fork(), { disk: item.old.before });
  const oldPath = pathWithin(history.root, targetOf(oldMachine, block))!;
  const renamed = expected.renamed(oldPath, target);
  const path = rulesOf(block).onlyQuotes
    ? homeOfQuoted(history, item.index, block, renamed, trial.machine.project)
    : renamed;
  const [oldBefore, oldAfter] = [item.index, item.index + 1].map(
    (index) => projectAt(history, index).leaf(oldPath)?.blob,
  );
  const before = trial.machine.project.leaf(path);
  const wanted = rulesOf(block).onlyQuotes ? before : expected.contentFor(item, oldPath, target, before);

  const old = { before: context.staleBlocks.get(item.old.action) ?? oldBefore, after: oldAfter! };

  const asItIs = trial.fork();
  if (path === oldPath && asItIs.attempt(block) && asItIs.machine.project.leaf(path)?.blob.id === wanted?.blob.id) {
    trial.machine = asItIs.machine;
    if (!oldAfter || !isFile(wanted) || !before) return [];
    const isAsBefore = before.blob.id === oldBefore?.id && wanted.blob.id === oldAfter.id;
    // A block can fit loosely after a formatter's work, and yet show lines that the file no longer has.
    const body = isAsBefore
      ? undefined
      : ifPresent(() => refreshedBody(block, old, { before: before.blob, after: wanted.blob }));
    return body ? bodyEdits(block, body) : [];
  }
  const hasNothingToShow =
    wanted?.blob.id === before?.blob.id && rulesOf(block).showsOnlyChange && !block.included?.isWholeText;
  if (!isFile(wanted) || !oldAfter || hasNothingToShow || isInTheWay(trial, path)) return [{ kind: 'remove', block }];
  const names =
    block.naming.kind === 'sentence'
      ? besideSentence(trial.machine, block, path)
      : path === oldPath
        ? []
        : renaming(block, spelled(block, path));
  if (block.included) {
    put(trial, path, wanted.blob);
    return includeEdits(block, path, names, wanted.blob);
  }
  const body = names && refitBody(block, old, { before: before?.blob, after: wanted.blob });
  if (!body && rulesOf(block).onlyQuotes) return [{ kind: 'remove', block }];
  // What an append cannot say is left to a new block after it.
  if (!body && rulesOf(block).staysIfOutgrown && path === oldPath && trial.attempt(block)) return [];
  put(trial, path, wanted.blob);
  if (body) return [...names, ...bodyEdits(block, body)];
  const spelling = context.spellingIn(block.frame.file);
  const { lines, assets } = newFileBlock(spelling, path, before?.blob, wanted.blob, assetOf(block) === undefined);
  const point =
    block.naming.kind === 'diff-header'
      ? { file: block.frame.file, line: block.frame.start, indent: '' }
      : context.points.rightBefore(block);
  return [{ kind: 'insert', point, lines }, { kind: 'remove', block }, ...assets];
}
