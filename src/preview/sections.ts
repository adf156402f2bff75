import type { Pages } from '../guide/linked-pages.js';
import { groupBy } from '../model/groups.js';
import { type Block, fileOf, type Guide, type GuideFile } from '../model/guide.js';
import { longestRun } from '../model/longest-run.js';
import type { History } from '../replay/history.js';
import type { Trace } from '../replay/machine.js';
import type { Stretch } from './view.js';

function blocksIn(traces: readonly Trace[]): Block[] {
  return traces.flatMap(({ action }) => (action.kind === 'unit' ? action.block : action.kind === 'file' ? action : []));
}

/**
 * The part of the guide that goes with each step. What follows a commit stays with it up to the next heading,
 * unless the next step has begun to change files by then. The first step has the opening, and the last the close.
 */
export function sectionsOf({ files, elements }: Guide, { steps, traces }: History): Stretch[][] {
  // Lines are counted through all files here.
  const offsets = new Map<GuideFile, number>();
  let total = 0;
  for (const file of files) {
    offsets.set(file, total);
    total += file.lines.length;
  }
  const startOf = ({ frame }: Block): number => offsets.get(frame.file)! + frame.start;
  const endOf = ({ frame }: Block): number => offsets.get(frame.file)! + frame.end;
  const headings = elements.flatMap((item) => (item.kind === 'heading' ? offsets.get(fileOf(item))! + item.start : []));
  const breaks = [...offsets.values(), ...headings].sort((a, b) => a - b);

  const spans = steps.map(({ start, end }) => {
    const own = traces.slice(Math.min(start, end - 1), end);
    const last = blocksIn(own).at(-1);
    const first = blocksIn(own.filter(({ before, after }) => before !== after))[0] ?? last;
    return { start: first ? startOf(first) : total, end: last ? endOf(last) : 0 };
  });
  let next = 0;
  const splitPoints = spans.map(({ end }, i) => {
    if (i === spans.length - 1) return total;
    while (breaks[next] < end) next++;
    return breaks[next] <= spans[i + 1].start ? breaks[next] : end;
  });
  return splitPoints.map((end, i) => {
    // A shell block that holds several commits is shown with each.
    const start = Math.min(splitPoints[i - 1] ?? 0, spans[i].start);
    return [...offsets]
      .map(([file, at]) => ({ file, start: Math.max(start - at, 0), end: Math.min(end - at, file.lines.length) }))
      .filter((stretch) => stretch.start < stretch.end);
  });
}

/** Drops the steps of as few blocks as it takes for the rest to go forward, so that the text can stay in its order. */
export function inReadingOrder(stepOf: readonly (number | undefined)[]): (number | undefined)[] {
  const ranks = stepOf.map((step, at) => (step === undefined ? undefined : step * stepOf.length + at));
  const kept = longestRun(ranks.filter((rank) => rank !== undefined));
  return stepOf.map((step, at) => (kept.has(ranks[at]!) ? step : undefined));
}

/**
 * The parts of a linked guide that go with each of `count` steps. `stepOf` has the step of each linked block.
 * Where the step changes, the text is cut at the top of the page, else at the first heading since the last linked
 * block, else after the block before. So each line is in one part, and a step may have several parts or none.
 */
export function linkedSections(
  { files, blocks, headings }: Pages,
  stepOf: readonly (number | undefined)[],
  count: number,
): Stretch[][] {
  const sections = Array.from({ length: count }, (): Stretch[] => []);
  const linkedIn = groupBy(blocks.keys(), (at) => (stepOf[at] === undefined ? undefined : blocks[at].frame.file));
  const headingsIn = groupBy(headings, fileOf);
  let step = stepOf.find((found) => found !== undefined) ?? 0;
  for (const file of files) {
    const linked = linkedIn.get(file) ?? [];
    let [start, lastEnd] = [0, 0];
    step = stepOf[linked[0]] ?? step;
    for (const at of linked) {
      const { frame, proseStart } = blocks[at];
      if (stepOf[at] !== step) {
        const heading = headingsIn.get(file)?.find((found) => found.start >= lastEnd);
        const end = Math.min(heading?.start ?? Infinity, proseStart);
        sections[step].push({ file, start, end });
        [start, step] = [end, stepOf[at]!];
      }
      lastEnd = frame.end;
    }
    sections[step].push({ file, start, end: file.lines.length });
  }
  return sections;
}
