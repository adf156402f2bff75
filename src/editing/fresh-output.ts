import { withLines } from '../guide/guide-file.js';
import { compareOutput, type Comparison, outputOf } from '../guide/shell/shown-output.js';
import { withSiteMarks } from '../guide/site-marks.js';
import type { GuideFile, SpanEdit, Splice } from '../model/format.js';
import { groupBy } from '../model/groups.js';
import type { CommandBlock, Element, Guide } from '../model/guide.js';
import { type Place, Problem } from '../model/problem.js';
import { applyHunks } from '../text/line-diff.js';
import { indented } from '../text/lines.js';
import { updatedOutput } from '../text/output/update.js';
import { applySpans } from './apply-edits.js';
import { inertIn } from './inert-output.js';

function cannotRefresh({ place }: CommandBlock, cause: string): Problem {
  return new Problem(`this command's output cannot be refreshed: ${cause}`, {
    place,
    hint: 'Edit it in the guide; a line of ... stands for any lines. Nothing was written.',
  });
}

function spliceFor({ block, shown, real }: Comparison): Splice & { texts?: readonly string[] } {
  const updated = updatedOutput(shown, real);
  if (!updated) throw cannotRefresh(block, 'it is too long');
  const { frame, start: offset, lines: output } = outputOf(block);
  const [{ file, prefix }, inert] = [frame, inertIn(block)];
  const range = { start: offset + (shown[0]?.at ?? 0), end: offset + (shown.at(-1)?.at ?? -1) + 1 };
  const { codeMarks, writer } = file.format;
  if (!codeMarks) {
    const lines = updated.map((line) =>
      typeof line === 'number' ? file.lines[offset + line] : (prefix + inert(line)).trimEnd(),
    );
    return { ...range, lines };
  }
  // Output gets the escapes that a file's lines get, and keeps its callouts as they do.
  const old = output.slice(range.start - offset, range.end - offset);
  const written = file.lines
    .slice(range.start, range.end)
    .map((line, i) => codeMarks.escape(old[i]) + line.slice(codeMarks.withoutCallouts(line).length));
  const plain = updated.map((line) => (typeof line === 'number' ? output[line] : inert(line).trimEnd()));
  const texts = withSiteMarks({ kind: block.kind, frame, path: '', written, lines: old, whole: true }, plain, true);
  return { ...range, texts, lines: writer.bodyWithTags?.(frame, range, texts) ?? indented(texts, prefix) };
}

function withOutputs(file: GuideFile, stale: readonly Comparison[]): GuideFile {
  const splices = stale
    .map((one) => ({ ...spliceFor(one), frame: outputOf(one.block).frame }))
    .sort((a, b) => a.start - b.start);
  const room = [...groupBy(splices, ({ frame }) => frame)].flatMap(([frame, own]): SpanEdit[] => {
    const texts = own.flatMap((splice) => splice.texts ?? []);
    // The block's commands count for its indentation too.
    const prompts = stale.some(({ block }) => block.frame === frame) ? ['$'] : [];
    return texts.length > 0 ? (file.format.writer.makeRoom(frame, [...prompts, ...texts]) ?? []) : [];
  });
  const lines = [...file.lines];
  applySpans(lines, room);
  return withLines(file, applyHunks(lines, splices));
}

/** All that a replay takes from an element. */
function meaningOf(element: Element | undefined): string {
  if (element?.kind !== 'file') return JSON.stringify([element?.kind, element?.text]);
  return JSON.stringify([element.path, element.form, element.lines, element.ends, element.whole]);
}

/** Puts real output in place of stale output, and proves by reading the result that nothing else has changed. */
export function withFreshOutput(
  guide: Pick<Guide, 'files' | 'elements'>,
  stale: readonly Comparison[],
  { read, scrub }: { readonly read: (files: GuideFile[]) => readonly Element[]; readonly scrub: readonly RegExp[] },
): { files: GuideFile[]; refreshed: Place[] } {
  if (stale.length === 0) return { files: [...guide.files], refreshed: [] };
  const files = guide.files.map((file) => {
    const own = stale.filter(({ block }) => block.frame.file === file);
    return own.length > 0 ? withOutputs(file, own) : file;
  });
  const elements = read(files);
  const changed = [...guide.elements, undefined].findIndex((old, i) => meaningOf(old) !== meaningOf(elements[i]));
  const refreshed = stale.map(({ block, shown, real }, i) => {
    const at = guide.elements.indexOf(block);
    const isLastBeforeChange = changed >= 0 && (!stale[i + 1] || guide.elements.indexOf(stale[i + 1].block) >= changed);
    if (isLastBeforeChange) throw cannotRefresh(block, 'it would change what the guide means');
    const fresh = elements[at] as CommandBlock;
    const isLost = block.outputBlock && !fresh.outputBlock;
    // The lines above those that were compared may be the output of another command.
    const outputBlock = fresh.outputBlock && {
      ...fresh.outputBlock,
      lines: fresh.outputBlock.lines.slice(shown[0]?.at),
    };
    if (
      isLost ||
      compareOutput({ ...fresh, outputBlock }, real.map(({ text }) => text).join('\n'), scrub)?.matches === false
    )
      throw cannotRefresh(block, 'it would not read back as it was printed');
    return fresh.place;
  });
  return { files, refreshed };
}
