import { applySpans, bodySplice } from '../editing/apply-edits.js';
import { numberEdits } from '../editing/line-numbers.js';
import { withLines } from '../guide/guide-file.js';
import { type CodeBlock, readPages } from '../guide/linked-pages.js';
import { nameEdit } from '../guide/names/naming.js';
import type { GuideFile, SpanEdit } from '../model/format.js';
import { groupBy } from '../model/groups.js';
import type { ReadingRules } from '../model/guide.js';
import { Problem } from '../model/problem.js';
import { applyHunks } from '../text/line-diff.js';
import { sameLines } from '../text/lines.js';
import { namesPath } from './locate/candidates.js';

/** What a block should become. */
export interface BlockUpdate {
  readonly block: CodeBlock;
  readonly lines: readonly string[];
  /** The lines that its highlights should count, where `lines` has conflict markers. */
  readonly counted?: readonly string[];
  /** The file that its title should name now. */
  readonly path?: string;
}

/** The new path, shortened as the old name was. */
export function renamed(name: string, oldPath: string, path: string): string {
  if (name.endsWith(oldPath)) return name.slice(0, -oldPath.length) + path;
  const leftOut = oldPath.slice(0, -name.length);
  if (!name.includes('/')) return path.slice(path.lastIndexOf('/') + 1);
  return namesPath(name, oldPath) && path.startsWith(leftOut) ? path.slice(leftOut.length) : path;
}

/** The edits around a block: its highlights, its title and its fence. */
function frameEdits({ block: { frame, name, lines: old }, lines, counted = lines, path }: BlockUpdate): SpanEdit[] {
  const title = name && path !== undefined ? [nameEdit(frame, name.span, path)] : [];
  return [...numberEdits(frame, old, counted), ...title, ...(frame.file.format.writer.makeRoom(frame, lines) ?? [])];
}

/** The pages with these blocks changed, and every other byte as it was. Each page is read again as proof. */
export function writeBlocks(
  files: readonly GuideFile[],
  blocks: readonly CodeBlock[],
  updates: readonly BlockUpdate[],
  rules: ReadingRules,
): GuideFile[] {
  const byFile = groupBy(updates, ({ block }) => block.frame.file);
  return files.map((file) => {
    const own = byFile.get(file);
    if (!own) return file;
    const lines = [...file.lines];
    const emptied = applySpans(lines, own.flatMap(frameEdits));
    const bodies = own.map(({ block, lines: text }) => bodySplice(block.frame, block.frame.body, block.lines, text));
    const result = withLines(
      file,
      applyHunks(
        lines,
        [...emptied, ...bodies].sort((a, b) => a.start - b.start),
      ),
    );
    const wanted = new Map(own.map((update) => [update.block, update.lines]));
    const [before, after] = [blocks.filter(({ frame }) => frame.file === file), readPages([result], rules).blocks];
    const trimmed = (text: readonly string[]): string[] => text.map((line) => line.trimEnd());
    const wrong = before.find(
      (block, i) => !after[i] || !sameLines(trimmed(after[i].lines), trimmed(wanted.get(block) ?? block.lines)),
    );
    if (!wrong && before.length === after.length) return result;
    const remedy = file.format.writer.roomHint ?? `Make it a block of its own, as in ${file.format.namingExample}`;
    throw new Problem("the repo's new code cannot stand in this block as it is written, so nothing was written", {
      place: (wrong ?? own[0].block).place,
      hint: `${remedy}, and sync again. Or edit it by hand, and run repo-builder link.`,
    });
  });
}
