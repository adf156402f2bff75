import { containerPrefixOf, continuedPrefix } from '../formats/outline.js';
import { unitsOf } from '../guide/shell/units.js';
import type { CommandBlock } from '../model/guide.js';
import { keptLines } from '../text/line-diff.js';
import type { Edit } from './edit.js';

export type CommandEdit = Extract<Edit, { kind: 'unit' | 'beside' }>;

export function joinerOf(block: CommandBlock): string {
  const [first, second] = unitsOf(block);
  const written = second ? block.text.slice(first.end, second.start) : '';
  return /^ ?(&&|;) $/.test(written) || (block.isMarker && written === ' & ') ? written : ' && ';
}

function editedText(block: CommandBlock, edits: readonly CommandEdit[]): string {
  const units = unitsOf(block);
  const joiner = joinerOf(block);
  const kept = units.flatMap((unit, i) => {
    const own = edits.filter((edit) => edit.unit === unit);
    const beside = (side: string): string[] =>
      own.flatMap((edit) => (edit.kind === 'beside' && edit.side === side ? [edit.text] : []));
    const text = [
      ...beside('before'),
      own.findLast(({ kind }) => kind === 'unit')?.text ?? unit.text,
      ...beside('after'),
    ]
      .filter(Boolean)
      .join(joiner);
    return text === '' ? [] : [{ text, point: block.text.slice(unit.end, units[i + 1]?.start ?? unit.end) }];
  });
  if (kept.length === 0) return '';
  return (
    block.text.slice(0, units[0].start) +
    kept.map(({ text, point }, i) => (i < kept.length - 1 ? text + point : text)).join('') +
    block.text.slice(units.at(-1)!.end)
  );
}

/** A command's lines as its block writes them: in bold where it is, and with the format's escapes. */
function spelled({ markup, frame, isMarker }: CommandBlock, text: string, hasRemark = true): string[] {
  const { codeMarks } = frame.file.format;
  const marked = markup
    ? markup.opening + markup.escape(text) + markup.closing + (hasRemark ? markup.remark : '')
    : text;
  return codeMarks && !isMarker ? marked.split('\n').map(codeMarks.escape) : marked.split('\n');
}

/** A command's new source lines; none where nothing is left of it. Lines that stay keep their bytes. */
export function editedCommand(block: CommandBlock, edits: readonly CommandEdit[]): string[] {
  const source = block.frame.file.lines.slice(block.source.start, block.source.end);
  // In a shell block with one command to a line, a new command gets a line of its own.
  const ownLines = !block.isMarker && unitsOf(block).length === 1;
  const added = (side: string): string[] =>
    ownLines
      ? edits.flatMap((edit) =>
          edit.kind === 'beside' && edit.side === side
            ? [block.lead + spelled(block, edit.text, false).join('\n')]
            : [],
        )
      : [];
  const text = editedText(block, ownLines ? edits.filter(({ kind }) => kind === 'unit') : edits);
  const lines = text === '' ? [] : spelled(block, text);
  const old = spelled(block, block.text);
  const kept = old.length === source.length ? keptLines(old, lines) : [];
  // A callout on a line that changed goes to the line in its place, or to the last.
  const callouts = lines.map(() => '');
  const { codeMarks } = block.frame.file.format;
  if (codeMarks && !block.isMarker)
    source.forEach((line, at) => {
      if (!kept.includes(at))
        callouts[Math.min(at, lines.length - 1)] ||= line.slice(codeMarks.withoutCallouts(line).length);
    });
  const written = lines.map((line, i) => {
    const at = kept[i];
    if (at !== undefined && (at === 0) === (i === 0)) return source[at];
    if (i === 0) return block.lead + line + (lines.length === 1 ? block.trail : '') + callouts[i];
    return line === '' ? block.continuation.trimEnd() : block.continuation + line + callouts[i];
  });
  return [...added('before'), ...written, ...added('after')];
}

/** What stands before a new marker that is spelled like this one. */
export function leadOf({ lead }: CommandBlock): string {
  const container = containerPrefixOf(lead);
  return (container.includes('>') ? continuedPrefix(container).trimStart() : '') + lead.slice(container.length);
}
