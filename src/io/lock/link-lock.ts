import * as v from 'valibot';
import { isRefName, isSafePath } from '../../model/files/paths.js';
import { LAYOUTS, type LinkLock, type LockedBlock, type Piece, type WatchedRange } from '../../model/link.js';
import { Problem } from '../../model/problem.js';
import { indentOf } from '../../text/lines.js';
import { LostSchema, storedLost } from './lost-format.js';
import { MadeRefsSchema, storedRefs } from './refs-format.js';

// Version 2 of the lock. docs/lock.md describes it.

export const LINKED_VERSION = 2;

const count = v.pipe(v.number(), v.safeInteger(), v.minValue(0));
const optionalText = v.optional(v.string());
/** A schema for each line would take longer than all the rest of a check. */
const lines = v.custom<string[]>((value) => Array.isArray(value) && value.every((line) => typeof line === 'string'));
const range = v.tuple([count, count]);

const PLACE_IN_FILE = {
  step: count,
  path: v.pipe(v.string(), v.check(isSafePath)),
  blob: v.string(),
  line: count,
  above: v.optional(lines, []),
  below: v.optional(lines, []),
};

const PieceSchema = v.object({
  ...PLACE_IN_FILE,
  side: v.optional(v.picklist(['new', 'old']), 'new'),
  block: range,
  repeats: v.optional(v.boolean()),
  copies: v.optional(count),
  cut: v.optional(count, 0),
  indent: v.optional(v.string(), ''),
  lines: v.array(v.union([v.string(), range])),
});
type StoredPiece = v.InferOutput<typeof PieceSchema>;

const IncludeSchema = v.object({
  key: v.string(),
  ranges: optionalText,
  marks: optionalText,
  first: v.optional(count),
  runs: v.optional(
    v.array(v.object({ line: count, above: lines, lines, below: lines, repeats: v.optional(v.boolean()) })),
  ),
  text: v.optional(lines),
  broken: v.optional(v.boolean()),
});

const LockSchema = v.object({
  layout: v.picklist(LAYOUTS),
  branch: v.optional(v.pipe(v.string(), v.check(isRefName))),
  from: v.optional(v.pipe(v.string(), v.regex(/^[\da-f]{40,64}$/))),
  states: v.optional(lines, []),
  steps: v.array(
    v.object({
      name: v.string(),
      subject: optionalText,
      date: optionalText,
      foldedFrom: v.optional(count),
      files: v.optional(v.record(v.string(), v.nullable(v.string()))),
    }),
  ),
  blocks: v.array(
    v.union([
      v.string(),
      v.object({ pin: optionalText, prose: optionalText, text: lines, shows: v.array(PieceSchema) }),
      v.object({ pin: optionalText, prose: optionalText, text: lines, tie: v.array(v.array(PieceSchema)) }),
    ]),
  ),
  watched: v.optional(v.array(v.object({ ...PLACE_IN_FILE, lines })), []),
  includes: v.optional(v.array(IncludeSchema)),
  refs: MadeRefsSchema,
  lost: LostSchema,
});

/** A line of the block as the file would have it. */
function shifted(line: string, cut: number, indent: string): string {
  return line.length <= cut ? '' : indent + line.slice(cut);
}

function openPiece({ block, cut, indent, ...piece }: StoredPiece, text: readonly string[]): Piece {
  const own = piece.lines.flatMap((item) => {
    if (typeof item === 'string') return item;
    const run = text.slice(item[0] - 1, item[1]);
    return cut === 0 && indent === '' ? run : run.map((line) => shifted(line, cut, indent));
  });
  return { ...piece, start: block[0] - 1, end: block[1], step: piece.step - 1, line: piece.line - 1, lines: own };
}

export function parseLinkLock(data: unknown, file: string): LinkLock {
  const damaged = (where: string): Problem =>
    new Problem(`the lock is damaged at "${where}"`, {
      place: { file },
      hint: 'Restore it from git. Or run repo-builder link --force, which accepts both sides as they are.',
    });
  const result = v.safeParse(LockSchema, data, { abortEarly: true });
  if (!result.success) throw damaged(v.getDotPath(result.issues[0]) ?? 'version');
  const isInFile = ({ step, line, lines: own }: WatchedRange): boolean =>
    line >= 0 && own.length > 0 && step in result.output.steps;
  const blocks = result.output.blocks.map((block, i): LockedBlock => {
    if (typeof block === 'string') return block;
    const { text, pin, prose } = block;
    const places = ('tie' in block ? block.tie : [block.shows]).map((own) =>
      own.map((piece) => openPiece(piece, text)),
    );
    const fits = (piece: Piece): boolean =>
      isInFile(piece) && piece.start >= 0 && piece.start < piece.end && piece.end <= text.length;
    if (places.length === 0 || !places.every((pieces) => pieces.length > 0 && pieces.every(fits)))
      throw damaged(`blocks.${i}`);
    return 'tie' in block ? { text, pin, prose, places } : { text, pin, prose, pieces: places[0] };
  });
  const watched = result.output.watched.map((one) => ({ ...one, step: one.step - 1, line: one.line - 1 }));
  if (!watched.every(isInFile)) throw damaged('watched');
  return { ...result.output, blocks, watched };
}

/** The file's lines, with each run that the block has too as a range of the block's lines. */
function packLines(piece: Piece, text: readonly string[], cut: number, indent: string): StoredPiece['lines'] {
  const own = text.slice(piece.start, piece.end).map((line) => shifted(line, cut, indent));
  const items: StoredPiece['lines'] = [];
  let next = 0;
  for (const line of piece.lines) {
    const at = line.length < 4 && own[next] !== line ? -1 : own.indexOf(line, next);
    const [last, number] = [items.at(-1), piece.start + at + 1];
    if (at < 0) items.push(line);
    else if (typeof last === 'object' && last[1] === number - 1) last[1] = number;
    else items.push([number, number]);
    if (at >= 0) next = at + 1;
  }
  return items;
}

function storePiece(piece: Piece, text: readonly string[]): object {
  const { side, start, end, step, path, blob, line, above, below } = piece;
  const [first, shown] = [piece.lines[0], text[start]];
  const ownIndent = indentOf(shown.replace(/^[-+]/, ' '));
  const ways = [{ cut: 0, indent: '' }];
  if (first !== shown) {
    const extra = indentOf(first).length - ownIndent.length;
    ways.push({ cut: 1, indent: '' }, { cut: Math.max(-extra, 0), indent: first.slice(0, Math.max(extra, 0)) });
  }
  const { cut, indent, packed } = ways
    .map((way) => ({ ...way, packed: packLines(piece, text, way.cut, way.indent) }))
    .reduce((best, way) => (way.packed.join().length < best.packed.join().length ? way : best));
  return {
    side: side === 'old' ? side : undefined,
    block: [start + 1, end],
    step: step + 1,
    path,
    blob,
    line: line + 1,
    repeats: piece.repeats,
    copies: piece.copies,
    above: above.length > 0 ? above : undefined,
    cut: cut || undefined,
    indent: indent || undefined,
    lines: packed,
    below: below.length > 0 ? below : undefined,
  };
}

function listed(items: readonly string[], margin: string): string {
  return items.length === 0 ? '[]' : `[\n${margin}  ${items.join(`,\n${margin}  `)}\n${margin}]`;
}

/** JSON with one step, one line of a block, or one piece on each line, so that a change shows as a small diff. */
export function formatLinkLock(lock: LinkLock): string {
  const { layout, branch, from, states, steps, blocks, watched = [], includes = [], refs } = lock;
  const json = (value: unknown): string => JSON.stringify(value);
  const blockOf = (block: LockedBlock): string => {
    if (typeof block === 'string') return json(block);
    const { pin, prose, text } = block;
    const head = Object.entries({ pin, prose }).map(([key, value]) =>
      value === undefined ? '' : `"${key}": ${json(value)}, `,
    );
    const stored = (pieces: readonly Piece[]): object[] => pieces.map((piece) => storePiece(piece, text));
    const [key, items] = 'pieces' in block ? ['shows', stored(block.pieces)] : ['tie', block.places.map(stored)];
    return `{${head.join('')}"text": ${listed(text.map(json), '  ')}, "${key}": ${listed(items.map(json), '  ')}}`;
  };
  const stepOf = ({ files, ...step }: LinkLock['steps'][number]): string =>
    files ? JSON.stringify({ ...step, files }, undefined, 2).replaceAll('\n', '\n  ') : json(step);
  const head = Object.entries({
    version: LINKED_VERSION,
    layout,
    branch,
    from,
    states: states.length > 0 ? states : undefined,
  })
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => `"${key}": ${json(value)},\n`);
  const rangeOf = ({ step, path, blob, line, above, lines: own, below }: WatchedRange): string =>
    json({ step: step + 1, path, blob, line: line + 1, above, lines: own, below });
  const lists = Object.entries({
    watched: watched.map(rangeOf),
    includes: includes.map(json),
    lost: storedLost(lock.lost)?.map(json) ?? [],
  })
    .map(([key, items]) => (items.length > 0 ? `,\n"${key}": ${listed(items, '')}` : ''))
    .join('');
  const made = refs?.size ? `,\n"refs": ${JSON.stringify(storedRefs(refs), undefined, 2)}` : '';
  return `{\n${head.join('')}"steps": ${listed(steps.map(stepOf), '')},\n"blocks": ${listed(blocks.map(blockOf), '')}${lists}${made}\n}\n`;
}
