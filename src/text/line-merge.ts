import diff3Merge from 'diff3';
import { applyHunks, type Hunk, hunksBetween } from './line-diff.js';
import { sameLines, splitLines } from './lines.js';

export interface LineConflict {
  readonly base: readonly string[];
  readonly ours: readonly string[];
  readonly theirs: readonly string[];
}

/** Merged text, or lines that both sides changed. */
export type Region = string | LineConflict;

export function isConflict(region: Region): region is LineConflict {
  return typeof region !== 'string';
}

// diff3 takes time and memory that grow with the square of the differing lines.
const MOST_DIFFERING_LINES = 4000;

export function mergeText(base: string, ours: string, theirs: string): Region[] {
  if (base === ours || ours === theirs) return [theirs];
  if (base === theirs) return [ours];
  const [o, a, b] = [base, ours, theirs].map(splitLines);
  const known = new Set(o);
  const fresh = [...a, ...b].filter((line) => !known.has(line)).length;
  if (fresh > MOST_DIFFERING_LINES || o.length === 0) return [{ base: o, ours: a, theirs: b }];
  return diff3Merge(a, o, b).map((region) =>
    'ok' in region
      ? region.ok.join('')
      : { base: region.conflict.o, ours: region.conflict.a, theirs: region.conflict.b },
  );
}

export function settle(regions: readonly Region[], pick: (conflict: LineConflict) => readonly string[]): string {
  return regions.map((region) => (isConflict(region) ? pick(region).join('') : region)).join('');
}

function overlap(a: Hunk, b: Hunk): boolean {
  const bothInsert = a.start === a.end && b.start === b.end;
  return bothInsert ? a.start === b.start : a.start < b.end && b.start < a.end;
}

/** A line-for-line replacement is many small edits, of which some may apply where others do not. */
export function lineByLine(hunk: Hunk): Hunk[] {
  if (hunk.end - hunk.start !== hunk.lines.length) return [hunk];
  return hunk.lines.map((line, i) => ({ ...hunk, start: hunk.start + i, end: hunk.start + i + 1, lines: [line] }));
}

/** How much of a hunk's new text the other side has put in already. Brackets and blank lines prove nothing. */
function sharedWith(hunk: Hunk, others: readonly Hunk[]): 'all' | 'some' | 'none' {
  const there = new Set(others.flatMap(({ lines }) => lines.map((line) => line.trimEnd())));
  const worded = hunk.lines.filter((line) => /[\p{L}\d]/u.test(line));
  const count = worded.filter((line) => there.has(line.trimEnd())).length;
  return count === 0 ? 'none' : count === worded.length ? 'all' : 'some';
}

/** What happens to lines that are put in next to other edits. `first` also puts them ahead of others at the same place. */
export type Insertions = 'none' | 'apart' | 'first';

/**
 * Makes the edit from `from` to `to` in another version of the text, wherever that version still has the edited lines.
 * Unlike a merge, it lets the two edits touch. What `onto` has of the edit already is not made twice.
 */
export function transfer(
  from: string,
  to: string,
  onto: string,
  insertions: Insertions = 'apart',
): { text: string; complete: boolean } {
  let complete = true;
  const text = settle(mergeText(from, onto, to), ({ base, ours, theirs }) => {
    const own = hunksBetween(base, ours).flatMap(lineByLine);
    const isRemoved = (at: number): boolean => own.some(({ start, end }) => start <= at && at < end);
    const incoming = hunksBetween(base, theirs)
      .flatMap(lineByLine)
      .flatMap((hunk): Hunk[] => {
        const inserts = hunk.start === hunk.end;
        if (inserts && insertions === 'none') return [];
        const shared = sharedWith(hunk, own);
        // A removal is made line by line, since `onto` may have removed some of the lines itself.
        const removals = [...base.keys()]
          .slice(hunk.start, hunk.end)
          .filter((at) => !isRemoved(at))
          .map((at) => ({ ...hunk, start: at, end: at + 1, lines: [] }));
        if (shared === 'all') return removals;
        const others = own.filter((other) => overlap(hunk, other));
        if (
          shared === 'none' &&
          (others.length === 0 || (inserts && insertions === 'first' && others[0].start === hunk.start))
        )
          return [hunk];
        if (others.length > 0 && others.every(({ lines }) => sameLines(lines, hunk.lines))) return removals;
        complete = false;
        return [];
      });
    const merged = applyHunks(
      base,
      [...incoming, ...own].sort((a, b) => a.start - b.start || a.end - b.end),
    );
    if (merged.slice(0, -1).every((line) => line.endsWith('\n'))) return merged;
    complete = false;
    return ours;
  });
  return { text, complete };
}
