import { withLines } from '../../guide/guide-file.js';
import { fileOf, type Guide, type GuideFile } from '../../model/guide.js';
import type { Target } from '../../model/target.js';
import { type Action, programOf } from '../../replay/program.js';
import { isBlank } from '../../text/lines.js';
import { seamOf } from '../edits/apply-edits.js';
import type { InsertionPoint } from '../edits/edit.js';
import type { InsertionPoints } from './insertion-points.js';
import { blocksIn, type Segment } from './segments.js';

/** A line with where it came from, as `file:line`. */
interface Line {
  readonly text: string;
  readonly origin?: string;
}

/** The largest set of the numbers that already stands in rising order. */
function longestRun(numbers: readonly number[]): Set<number> {
  const tails: number[] = [];
  const earlier = new Map<number, number | undefined>();
  for (const number of numbers) {
    const at = number > (tails.at(-1) ?? -1) ? tails.length : tails.findIndex((tail) => tail > number);
    tails[at] = number;
    earlier.set(number, tails[at - 1]);
  }
  const run = new Set<number>();
  for (let number = tails.at(-1); number !== undefined; number = earlier.get(number)) run.add(number);
  return run;
}

/** The segments that have to move for the guide to have the targets' order. */
export function segmentsToMove(segments: readonly Segment[], targets: readonly Target[]): Set<Segment> {
  const places = new Map(targets.map((target, i) => [target, i]));
  const staying = longestRun(segments.flatMap(({ target }) => (target ? [places.get(target)!] : [])));
  return new Set(segments.filter(({ target }) => target && !staying.has(places.get(target)!)));
}

/** The lines from one point to another, with a shell block that either cuts closed or opened again. */
function linesBetween(files: readonly GuideFile[], from: InsertionPoint, to: InsertionPoint): Line[] {
  const lines = files.slice(files.indexOf(from.file), files.indexOf(to.file) + 1).flatMap((file) => {
    const start = file === from.file ? from.line : 0;
    return file.lines
      .slice(start, file === to.file ? to.line : undefined)
      .map((text, i): Line => ({ text, origin: `${file.name}:${start + i}` }));
  });
  if (lines.length === 0) return [];
  return [
    ...(from.within ? [{ text: seamOf(from.within).reopening }] : []),
    ...lines,
    ...(to.within ? [{ text: seamOf(to.within).closing }] : []),
  ];
}

/** Pieces that were not neighbours get one blank line between them. */
function joined(pieces: readonly (readonly Line[])[], endsBlank: boolean): Line[] {
  const lines: Line[] = [];
  for (const piece of pieces.filter(({ length }) => length > 0)) {
    const blanks = [lines.at(-1), piece[0]].filter((line) => !line || isBlank(line.text)).length;
    if (blanks === 0) lines.push({ text: '' });
    for (const line of blanks === 2 && lines.length > 0 ? piece.slice(1) : piece) lines.push(line);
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

/** Moves sections, prose and all, into the targets' order, and finds each segment's actions in the result. */
export function moveSections(
  guide: Guide,
  segments: readonly Segment[],
  targets: readonly Target[],
  points: InsertionPoints,
  read: (files: readonly GuideFile[]) => Guide,
): { guide: Guide; segments: Segment[] } {
  const moving = segmentsToMove(segments, targets);
  const { files } = guide;
  const extentOf = (segment: Segment): [InsertionPoint, InsertionPoint] => [
    points.sectionStart(blocksIn(segment)[0], blocksIn(segment).at(-1)),
    points.sectionEnd(blocksIn(segment).at(-1)!),
  ];
  const segmentOf = new Map(segments.map((segment) => [segment.target, segment]));
  const wanted = targets.flatMap((target) => segmentOf.get(target) ?? []);
  const firstStaying = wanted.find((segment) => !moving.has(segment))!;
  const splices: { from: InsertionPoint; to: InsertionPoint; lines: Line[] }[] = [];
  let landing = extentOf(firstStaying)[0];
  for (const segment of wanted) {
    const [from, to] = extentOf(segment);
    if (moving.has(segment))
      splices.push({ from: landing, to: landing, lines: linesBetween(files, from, to) }, { from, to, lines: [] });
    else landing = to;
  }
  const rank = ({ file, line }: InsertionPoint): number => files.indexOf(file) * 1e9 + line;
  splices.sort((a, b) => rank(a.from) - rank(b.from) || rank(a.to) - rank(b.to));

  const results = files.map((file) => {
    const end: InsertionPoint = { file, line: file.lines.length, indent: '' };
    let at: InsertionPoint = { ...end, line: 0 };
    const pieces = splices
      .filter(({ from, to }) => rank(from) <= rank(end) && rank(to) >= rank(at))
      .flatMap(({ from, to, lines }) => {
        const kept = rank(from) > rank(at) ? linesBetween(files, at, from) : [];
        at = rank(to) > rank(end) ? end : to;
        return [kept, lines];
      });
    return joined([...pieces, linesBetween(files, at, end)], file.lines.at(-1) === '');
  });
  const moved = read(
    files.map((file, i) =>
      withLines(
        file,
        results[i].map(({ text }) => text),
      ),
    ),
  );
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
