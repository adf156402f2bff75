import { closest, distance } from 'fastest-levenshtein';

/** The known word that this one is a slip of. A word that is far from all of them has none. */
function likelyWord(word: string, known: readonly string[]): string | undefined {
  const plain = (text: string): string => text.toLowerCase().replace(/[-_]/g, '');
  const [typed, words] = [plain(word), known.map(plain)];
  const nearest = words.length > 0 ? closest(typed, words) : '';
  // Two swapped letters count as two changes.
  const isSwap = [...typed].sort().join() === [...nearest].sort().join();
  if (isSwap || distance(typed, nearest) <= Math.max(1, typed.length / 3)) return known[words.indexOf(nearest)];
  const longer = known.filter((_, i) => typed.length >= 3 && words[i].startsWith(typed));
  return longer.length === 1 ? longer[0] : undefined;
}

/** A sentence to open a hint with, or nothing. */
export function didYouMean(word: string, known: readonly string[]): string {
  const meant = likelyWord(word, known);
  return meant === undefined ? '' : `Did you mean "${meant}"? `;
}
