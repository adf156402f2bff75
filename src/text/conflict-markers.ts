import { hunksBetween } from './line-diff.js';

export type Side = 'guide' | 'repo';

export const SIDES: readonly Side[] = ['guide', 'repo'];

export function otherSide(side: Side): Side {
  return side === 'guide' ? 'repo' : 'guide';
}

// The commit id tells our conflicts from those that a guide about git shows on purpose.
const OPENING = /^[\s>]*<{7} guide\s*$/;
const MIDDLE = /^[\s>]*={7}\s*$/;
const CLOSING = />{7} repo [0-9a-f]{7}\s*$/;

/** Differences this close together read better as one conflict. */
const JOINING_DISTANCE = 3;

export function drawConflict(guide: readonly string[], repo: readonly string[], commit: string): string[] {
  const regions: { start: number; end: number; newStart: number; newEnd: number }[] = [];
  for (const { start, end, newStart, lines } of hunksBetween(guide, repo)) {
    const [last, newEnd] = [regions.at(-1), newStart + lines.length];
    if (last && start - last.end <= JOINING_DISTANCE) Object.assign(last, { end, newEnd });
    else regions.push({ start, end, newStart, newEnd });
  }
  const drawn = regions.flatMap(({ start, end, newStart, newEnd }, i) => [
    ...guide.slice(regions[i - 1]?.end ?? 0, start),
    '<<<<<<< guide',
    ...guide.slice(start, end),
    '=======',
    ...repo.slice(newStart, newEnd),
    `>>>>>>> repo ${commit.slice(0, 7)}`,
  ]);
  return [...drawn, ...guide.slice(regions.at(-1)?.end ?? 0)];
}

/** The first line of a conflict that sync wrote, even one that is half removed; -1 for none. */
export function findConflict(lines: readonly string[], whole = false): number {
  let opening = -1;
  for (let at = 0; at < lines.length; at++) {
    const line = lines[at];
    if (line.includes('<<<<<<<') && OPENING.test(line)) opening = at;
    else if (line.includes('>>>>>>>')) {
      if (CLOSING.test(line)) return opening < 0 ? at : opening;
      opening = -1;
    }
  }
  return whole ? -1 : opening;
}

/** Keeps one side of each conflict that sync wrote. */
export function resolveConflicts(lines: readonly string[], side: Side): string[] {
  const kept: string[] = [];
  let opening = -1;
  for (const line of lines) {
    if (OPENING.test(line)) opening = kept.length;
    const middle =
      opening >= 0 && CLOSING.test(line) ? kept.findIndex((other, at) => at > opening && MIDDLE.test(other)) : -1;
    if (middle < 0) {
      kept.push(line);
      continue;
    }
    if (side === 'guide') kept.length = middle;
    kept.splice(opening, side === 'guide' ? 1 : middle + 1 - opening);
    opening = -1;
  }
  return kept;
}
