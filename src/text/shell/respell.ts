import { hunksBetween, keptLines } from '../line-diff.js';

const WORD = /[\p{L}\p{M}\p{N}_]+|[^]/gu;
/** An expansion or an escape is one piece, so that no part of it is taken for the text that it gives. */
const PIECE = /\$\{[^}]*\}|\$\([^)]*\)+|\$\w+|\\[^]|[\p{L}\p{M}\p{N}_]+|[^]/gu;

/**
 * Edits shell text that gave `old` so that it gives `wanted`. What stays keeps its spelling, be that a variable, an
 * escape or a quote. It is a guess, which the caller checks.
 */
export function respelled(source: string, old: string, wanted: string, escape: (text: string) => string): string {
  const [before, after] = [old, wanted].map((text): string[] => text.match(WORD) ?? []);
  const spellings = new Map(hunksBetween(before, source.match(PIECE) ?? []).map((hunk) => [hunk.start, hunk]));
  const kept = keptLines(before, after);
  const isSpelledOut = before.map(() => true);
  for (const { start, end } of spellings.values()) isSpelledOut.fill(false, start, end);
  const pieces: string[] = [];
  for (let i = 0; i <= after.length; i++) {
    const at = i < after.length ? kept[i] : before.length;
    // What gives no text, such as a quote, stays where a word beside it does.
    for (const gap of new Set([i === 0 ? 0 : (kept[i - 1] ?? NaN) + 1, at ?? NaN])) {
      const silent = spellings.get(gap);
      if (silent?.end === gap) pieces.push(...silent.lines);
    }
    const own = spellings.get(at ?? NaN);
    const length = own ? own.end - own.start : 0;
    if (own && length > 0 && before.slice(own.start, own.end).every((_, n) => kept[i + n] === own.start + n)) {
      pieces.push(...own.lines);
      i += length - 1;
    } else if (i < after.length) {
      // A word must not become part of the name of a variable before it.
      if (/^\w/.test(after[i]) && /^\$\w+$/.test(pieces.at(-1) ?? '')) pieces.push(`\${${pieces.pop()!.slice(1)}}`);
      pieces.push(isSpelledOut[at ?? -1] ? after[i] : escape(after[i]));
    }
  }
  return pieces.join('');
}
