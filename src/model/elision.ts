const OPEN = String.raw`(?:\/\/+|#+|--|;+|%|\{?\/\*+|<!--|\{\{!-*|\{#|<%#|\(\*)`;
const CLOSE = String.raw`(?:\*+\/\}?|-->|-*\}\}|#\}|%>|\*\))`;
const DOTS = String.raw`(?:\.{3}|…|\. \. \.)`;
const WORDS = String.raw`(?:existing|rest of|other|previous|remaining|same|unchanged|omitted|more|snip|your|the rest)\b[\w ,'-]*`;
const INSIDE = [
  String.raw`[[(]?${DOTS}[\])]?`,
  String.raw`${DOTS} ?${WORDS}${DOTS}?`,
  String.raw`${DOTS} ?\w[\w ,'-]*${DOTS}`,
  String.raw`(?:existing|rest of|previous|the rest)\b[\w ,'-]*${DOTS}`,
  String.raw`-- ?snip ?--|snip`,
].join('|');
const IN_COMMENT = new RegExp(String.raw`^${OPEN} ?(?:${INSIDE}) ?${CLOSE}?$|^-- ?snip ?--$`, 'i');
const BARE = new RegExp(String.raw`^[[(]?${DOTS}[\])]?,?$`);
const LONGEST = 120;

function squeezed(line: string): string {
  const maybe = line.includes('...') || line.includes('…') || line.includes('snip') || line.includes('. . .');
  return maybe && line.trim().length <= LONGEST ? line.trim().replace(/\s+/g, ' ') : '';
}

/** A comment that stands for lines left out. */
export function isElisionComment(line: string): boolean {
  const text = squeezed(line);
  return text !== '' && IN_COMMENT.test(text);
}

/** An elision comment or bare dots. */
export function looksLikeElision(line: string): boolean {
  const text = squeezed(line);
  return text !== '' && (IN_COMMENT.test(text) || BARE.test(text));
}

/** Tells elisions from a file's own text: a line that the file already has, or dots that are code. */
export function elisionTest(path: string, fileLines: readonly string[]): (line: string) => boolean {
  const dotsAreCode = /\.(pyi?|ya?ml)$/.test(path);
  const own = new Set(fileLines.filter(looksLikeElision));
  return (line) => !own.has(line) && (dotsAreCode ? isElisionComment(line) : looksLikeElision(line));
}
