/** The first words of a text, in lower case and joined by hyphens. Digits alone would read as a step's number. */
export function slugOf(text: string): string {
  const words =
    text
      .toLowerCase()
      .match(/[\p{L}\p{M}\p{N}]+/gu)
      ?.slice(0, 10) ?? [];
  return (words.some((word) => /\D/.test(word)) ? words : ['step', ...words]).join('-');
}
