import { containerPrefixOf, continuedPrefix } from '../../formats/outline.js';
import type { CommandBlock } from '../../model/guide.js';
import { unitsOf } from '../../replay/shell/units.js';
import { keptLines } from '../../text/line-diff.js';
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

/** A command's new source lines; none where nothing is left of it. Lines that stay keep their bytes. */
export function editedCommand(block: CommandBlock, edits: readonly CommandEdit[]): string[] {
  const source = block.frame.file.lines.slice(block.source.start, block.source.end);
  // In a shell block with one command to a line, a new command gets a line of its own.
  const ownLines = !block.isMarker && unitsOf(block).length === 1;
  const added = (side: string): string[] =>
    ownLines
      ? edits.flatMap((edit) => (edit.kind === 'beside' && edit.side === side ? [block.lead + edit.text] : []))
      : [];
  const text = editedText(block, ownLines ? edits.filter(({ kind }) => kind === 'unit') : edits);
  const lines = text === '' ? [] : text.split('\n');
  const old = block.text.split('\n');
  const kept = old.length === source.length ? keptLines(old, lines) : [];
  const written = lines.map((line, i) => {
    const at = kept[i];
    if (at !== undefined && (at === 0) === (i === 0)) return source[at];
    return i === 0
      ? block.lead + line + (lines.length === 1 ? block.trail : '')
      : line === ''
        ? block.continuation.trimEnd()
        : block.continuation + line;
  });
  return [...added('before'), ...written, ...added('after')];
}

/** What stands before a new marker that is spelled like this one. */
export function leadOf({ lead }: CommandBlock): string {
  const container = containerPrefixOf(lead);
  return (container.includes('>') ? continuedPrefix(container).trimStart() : '') + lead.slice(container.length);
}
