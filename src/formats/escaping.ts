// What every format needs in order to write a user's text as text.

/** Where a site's templates start to evaluate. Vue reads even code spans, and Liquid also blocks and comments. */
export const TEMPLATE_OPENING = /\{(?=[{%])/;

export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\t]|[\p{Cs}\u2028\u2029]/gu, '\uFFFD');
}

export function entity(character: string): string {
  return { '&': '&amp;', '<': '&lt;', '>': '&gt;' }[character] ?? `&#${character.charCodeAt(0)};`;
}
