import { seamOf, withTracedLines } from '../../../editing/apply-edits.js';
import type { InsertionPoint } from '../../../editing/edit.js';
import { bulletOf } from '../../../formats/lists.js';
import type { GuideFile, TracedLine } from '../../../model/format.js';
import { goingForward } from '../../../model/going-forward.js';
import { fileOf, type Guide } from '../../../model/guide.js';
import type { Target } from '../../../model/target.js';
import { indented, isBlank } from '../../../text/lines.js';
import { type Action, programOf } from '../../replay/program.js';
import type { Segment } from './segments.js';

/** A line with where it came from, as `file:line`. */
interface Line extends TracedLine {
  readonly origin?: string;
}

export interface Move {
  readonly from: InsertionPoint;
  readonly to: InsertionPoint;
  readonly landing: InsertionPoint;
  /** For a block: how many columns the list that it leaves puts before its lines. */
  readonly outdent?: number;
  /** What opens the section or the list item that it starts. */
  readonly heading?: readonly string[];
  readonly bullet?: string;
}

/** The segments that have to move for the guide to have the targets' order. */
export function segmentsToMove(segments: readonly Segment[], targets: readonly Target[]): Set<Segment> {
  const places = new Map(targets.map((target, i) => [target, i]));
  const staying = goingForward(segments.map(({ target }) => target && places.get(target)));
  return new Set(segments.filter(({ target }, at) => target && staying[at] === undefined));
}

/** The lines from one point to another, with a shell block that either cuts closed or opened again. */
function linesBetween(files: readonly GuideFile[], from: InsertionPoint, to: InsertionPoint): Line[] {
  const lines = files.slice(files.indexOf(from.file), files.indexOf(to.file) + 1).flatMap((file) => {
    const start = file === from.file ? from.line : 0;
    return file.lines
      .slice(start, file === to.file ? to.line : undefined)
      .map((text, i): Line => ({ text, was: start + i, origin: `${file.name}:${start + i}` }));
  });
  if (lines.length === 0) return [];
  return [
    ...(from.within ? seamOf(from.within).reopening.map((text) => ({ text })) : []),
    ...lines,
    ...(to.within ? seamOf(to.within).closing.map((text) => ({ text })) : []),
  ];
}

/** Pieces that were not neighbours get one blank line between them. */
function joined(pieces: readonly (readonly Line[])[], endsBlank: boolean): Line[] {
  const lines: Line[] = [];
  for (const piece of pieces.filter(({ length }) => length > 0)) {
    const blanks = [lines.at(-1), piece[0]].filter((line) => !line || isBlank(line.text)).length;
    if (blanks === 0) lines.push({ text: '' });
    for (const line of blanks === 2 && (lines.length > 0 || piece[0].was !== 0) ? piece.slice(1) : piece)
      lines.push(line);
  }
  if (!endsBlank && lines.at(-1)?.text === '') lines.pop();
  return lines;
}

function keyOf(action: Action, originOf: (file: GuideFile, line: number) => string | undefined): string {
  if (action.kind === 'section-end')
    return `end ${action.heading && originOf(action.heading.file, action.heading.start)}`;
  if (action.kind === 'unit') return `${originOf(fileOf(action.block), action.block.source.start)} ${action.start}`;
  return `${originOf(fileOf(action), action.frame.opening)} ${action.start - action.frame.opening}`;
}

/** The lines with each heading from another page spelled as this page spells its level. */
function withHeadingsFor(file: GuideFile, { elements }: Guide, lines: Line[]): Line[] {
  const { movedHeading } = file.format.writer;
  for (const heading of movedHeading ? elements : []) {
    if (heading.kind !== 'heading' || heading.file === file || heading.file.format !== file.format) continue;
    const at = lines.findIndex(({ origin }) => origin === `${heading.file.name}:${heading.start}`);
    if (at < 0) continue;
    const [first, ...others] = movedHeading!(heading, file);
    lines.splice(at, heading.end - heading.start, { ...lines[at], text: first }, ...others.map((text) => ({ text })));
  }
  return lines;
}

/** The moved lines as they stand at the landing. */
function landed(guide: Guide, move: Move, piece: number): Line[] {
  const { from, to, landing, outdent, heading, bullet } = move;
  const lines = withHeadingsFor(landing.file, guide, linesBetween(guide.files, from, to)).map((line, i): Line => {
    if (outdent === undefined)
      return { ...line, piece, was: line.origin?.startsWith(`${landing.file.name}:`) ? line.was : undefined };
    const own = line.text.slice(outdent);
    return { origin: line.origin, piece, text: i === 0 && bullet ? bullet + own : indented([own], landing.indent)[0] };
  });
  return heading ? [...[...heading, ''].map((text) => ({ text })), ...lines] : lines;
}

/** What is left of a list item keeps the bullet, where a block takes the item's first line away. */
function bulletsLeft(moves: readonly Move[]): Map<string, Pick<Line, 'text' | 'was'>> {
  const left = new Map<string, Pick<Line, 'text' | 'was'>>();
  const ends = new Map(moves.map(({ from, to }) => [`${from.file.name}:${from.line}`, to.line]));
  for (const { from, outdent } of moves) {
    const { lines, name } = from.file;
    const bullet = outdent === undefined ? undefined : bulletOf(lines[from.line])?.text;
    if (!bullet) continue;
    let at = from.line;
    while (ends.has(`${name}:${at}`) || lines[at]?.trim() === '') at = Math.max(ends.get(`${name}:${at}`) ?? 0, at + 1);
    if (lines[at]?.startsWith(' '.repeat(bullet.length)))
      left.set(`${name}:${at}`, { text: bullet + lines[at].slice(bullet.length), was: from.line });
  }
  return left;
}

/** Moves text, prose and all, and finds each segment's actions in the result. */
export function moveText(
  guide: Guide,
  segments: readonly Segment[],
  moves: readonly Move[],
  read: (files: readonly GuideFile[]) => Guide,
): { guide: Guide; segments: Segment[] } {
  const { files } = guide;
  const splices = moves.flatMap((move, piece) => [
    { from: move.landing, to: move.landing, lines: landed(guide, move, piece) },
    { from: move.from, to: move.to, lines: [] },
  ]);
  const bullets = bulletsLeft(moves);
  const rank = ({ file, line }: InsertionPoint): number => files.indexOf(file) * 1e9 + line;
  splices.sort((a, b) => rank(a.from) - rank(b.from) || rank(a.to) - rank(b.to));

  const results = files.map((file) => {
    const end: InsertionPoint = { file, line: file.lines.length, indent: '' };
    let at: InsertionPoint = { ...end, line: 0 };
    const pieces = splices
      .filter(({ from, to }) => rank(from) <= rank(end) && rank(to) >= rank(at))
      .flatMap(({ from, to, lines }) => {
        const kept = rank(from) > rank(at) ? linesBetween(files, at, from) : [];
        if (rank(to) >= rank(at)) at = rank(to) > rank(end) ? end : to;
        return [kept, lines];
      });
    return joined([...pieces, linesBetween(files, at, end)], file.lines.at(-1) === '').map((line) => ({
      ...line,
      ...bullets.get(line.origin ?? ''),
    }));
  });
  const moved = read(files.map((file, i) => withTracedLines(file, results[i])));
  const { actions, rest } = programOf(moved);
  const current = new Map(
    [...actions, ...rest].map((action, order) => [
      keyOf(action, (file, line) => results[moved.files.indexOf(file)][line].origin),
      { action, order },
    ]),
  );
  const found = segments.map((segment) => {
    const items = segment.items.flatMap((item) => {
      const now = current.get(keyOf(item.action, (file, line) => `${file.name}:${line}`));
      return now ? [{ ...item, ...now }] : [];
    });
    return { ...segment, items };
  });
  return { guide: moved, segments: found.sort((a, b) => (a.items[0]?.order ?? 0) - (b.items[0]?.order ?? 0)) };
}
