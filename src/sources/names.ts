import picomatch from 'picomatch';
import { inNaturalOrder } from '../io/source.js';
import { Problem, someOf } from '../model/problem.js';

/** The names that the patterns choose, in the patterns' order, and in natural order within a glob. */
export function chooseNames(
  patterns: readonly string[],
  noun: string,
  namesFor: (pattern: string) => readonly string[],
): string[] {
  const chosen = patterns.flatMap((pattern) => {
    const [all, matches] = [namesFor(pattern), picomatch(pattern, { nonegate: true })];
    const found = all.includes(pattern) ? [pattern] : inNaturalOrder(all.filter((name) => matches(name)));
    if (found.length > 0) return found;
    throw new Problem(`the repo has no ${noun} that matches "${pattern}"`, {
      hint: `Check "steps" in the config.${all.length > 0 ? ` The repo has: ${someOf(inNaturalOrder(all), 8)}` : ''}`,
    });
  });
  return [...new Set(chosen)];
}
