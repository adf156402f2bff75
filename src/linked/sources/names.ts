import { posix } from 'node:path';
import picomatch from 'picomatch';
import { inNaturalOrder } from '../../io/source.js';
import { isSafePath } from '../../model/files/paths.js';
import { Problem, someOf } from '../../model/problem.js';

export function globTest(pattern: string): (name: string) => boolean {
  const matches = picomatch(pattern, { nonegate: true });
  return (name) => matches(name);
}

/** The names that the patterns choose, in the patterns' order, and in natural order within a glob. */
export function chooseNames(
  patterns: readonly string[],
  noun: string,
  namesFor: (pattern: string) => readonly string[],
): string[] {
  const chosen = patterns.flatMap((pattern) => {
    const [all, matches] = [namesFor(pattern), globTest(pattern)];
    const found = all.includes(pattern) ? [pattern] : inNaturalOrder(all.filter((name) => matches(name)));
    if (found.length > 0) return found;
    throw new Problem(`the repo has no ${noun} that matches "${pattern}"`, {
      hint: `Check "steps" in the config.${all.length > 0 ? ` The repo has: ${someOf(inNaturalOrder(all), 8)}` : ''}`,
    });
  });
  return [...new Set(chosen)];
}

/** The patterns of folders or files, in their plain spelling. */
export function belowRepo(patterns: readonly string[]): string[] {
  const plain = patterns.map((pattern) => posix.normalize(pattern).replace(/(?<=.)\/$/, ''));
  const outside = plain.find((pattern) => pattern !== '.' && !isSafePath(pattern));
  if (outside)
    throw new Problem(`the folder ${outside} is not below the repo`, {
      hint: 'Give "steps" paths that start from "repo".',
    });
  return plain;
}
