// A signature, such as `p(note).` or `bc..`, opens a block.

/** A class and id, a style, a language, alignment or padding, in any order. */
export const MODIFIERS = String.raw`(?:\([^()]{1,200}\)|\{[^{}]{0,200}\}|\[[^[\]]{0,200}\]|[<>=^~()-]){0,12}`;

/** RedCloth takes any word for a signature, and shows one that it does not know as text. */
const SIGNATURE = new RegExp(String.raw`^([a-z][a-z\d]*|###)${MODIFIERS}(\.\.?)(?::\S+)?[ \t]`, 'i');

export interface Signature {
  readonly name: string;
  /** Whether the block goes on past blank lines, up to the next signature. */
  readonly isExtended: boolean;
  /** Where the text of the block starts. */
  readonly end: number;
}

export function signatureOf(line: string): Signature | undefined {
  const found = SIGNATURE.exec(line);
  if (!found) return undefined;
  return { name: found[1], isExtended: found[2] === '..', end: found[0].length };
}

/** A signature of running text, or a list's bullet. */
export const PARAGRAPH_OPENING = new RegExp(
  String.raw`^(?:(?:p|bq|div|fn\d+|###)${MODIFIERS}\.\.?(?::\S+)?|[#*]{1,9}${MODIFIERS})\s+`,
);
