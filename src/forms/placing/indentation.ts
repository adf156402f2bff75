import { isTelling, keyOf } from '../../code/line-kinds.js';
import { groupBy } from '../../model/groups.js';
import { indentOf, isBlank } from '../../text/lines.js';
import { hasText, type Shown } from './nesting.js';

const MOST_READINGS = 8;

/** Moves lines by as much as a block's indentation differs from the file's at one line that they share. */
export function reindenter(shown: string, real: string): (line: string) => string {
  const move = (line: string): string => {
    if (real.endsWith(shown)) return real.slice(0, real.length - shown.length) + line;
    const surplus = shown.slice(0, shown.length - real.length);
    if (shown.endsWith(real)) return line.startsWith(surplus) ? line.slice(surplus.length) : line;
    // One has tabs where the other has spaces.
    const indent = indentOf(line);
    return real[0].repeat(Math.round((indent.length * real.length) / shown.length)) + line.slice(indent.length);
  };
  return (line) => (isBlank(line) ? line : move(line));
}

/** The excerpt as written, and moved to each other indentation at which the file has one of its lines. */
export function indentations(file: readonly string[], shown: Shown): Shown[] {
  const nameOf = (line: string): string | undefined => (isTelling(line) ? (keyOf(line) ?? line.trim()) : undefined);
  const known = groupBy(file, nameOf);
  const readings = new Map([[shown.join('\n'), shown]]);
  const tried = new Set<string>();
  for (const line of shown.filter(hasText)) {
    for (const other of known.get(nameOf(line) ?? '') ?? []) {
      const [from, to] = [indentOf(line), indentOf(other)];
      if (tried.has(`${from}|${to}`) || readings.size >= MOST_READINGS) continue;
      tried.add(`${from}|${to}`);
      const move = reindenter(from, to);
      const moved = shown.map((text) => text && move(text));
      // Lines at the margin cannot move left with the rest.
      const isTorn =
        from.length > to.length && from.endsWith(to) && shown.some((text, i) => hasText(text) && text === moved[i]);
      if (!isTorn) readings.set(moved.join('\n'), moved);
    }
  }
  return [...readings.values()];
}
