export const WILDCARD = '...';

/** Whether a line of shown output stands for any number of lines. */
export function isGap(line: string): boolean {
  return /^(?:\.\.\.|…|\[(?:\.\.\.|…)\])$/.test(line.trim());
}

/**
 * Whether the parts stand in order in a sequence of this length, the first at its start and the last at its end.
 * The earliest place for each part is always as good as any, so nothing backtracks.
 */
export function fitsInOrder<Part extends { readonly length: number }>(
  parts: readonly Part[],
  length: number,
  standsAt: (part: Part, at: number) => boolean,
): boolean {
  const [first, last] = [parts[0], parts.at(-1)!];
  if (parts.length === 1) return first.length === length && standsAt(first, 0);
  const end = length - last.length;
  if (first.length > end || !standsAt(first, 0) || !standsAt(last, end)) return false;
  let at = first.length;
  for (const part of parts.slice(1, -1)) {
    while (at + part.length <= end && !standsAt(part, at)) at++;
    if ((at += part.length) > end) return false;
  }
  return true;
}

/** Whether the text is the pattern, with any characters in place of each `...`. */
export function fitsPattern(pattern: string, text: string): boolean {
  if (!pattern.includes(WILDCARD)) return pattern === text;
  return fitsInOrder(pattern.split(WILDCARD), text.length, (part, at) => text.startsWith(part, at));
}
