import { LIMITS } from '../../../model/limits.js';
import { OverLimit, Problem } from '../../../model/problem.js';
import { isTree } from '../../../model/tree.js';
import { isPattern, matcherFor } from '../../../model/wildcards.js';
import { nodeAt } from '../disk.js';
import type { Machine } from '../machine.js';

export function escapeGlob(text: string): string {
  return text.replace(/[*?[\]\\!^-]/g, '\\$&');
}

export function tooManyWords(): Problem {
  return new OverLimit(`a command is over the limit of ${LIMITS.words} words`, {
    hint: 'Use a smaller range or pattern.',
  });
}

/** The paths that a shell pattern matches, sorted, as the shell would spell them. */
export function expandGlob(machine: Machine, pattern: string): string[] {
  const names = pattern.split('/');
  let found = [''];
  for (const [i, name] of names.entries()) {
    const end = i < names.length - 1 ? '/' : '';
    const matches = isPattern(name) ? matcherFor(name) : undefined;
    let count = 0;
    found = found.flatMap((folder) => {
      if (!matches) return [folder + name.replace(/\\(.)/g, '$1') + end];
      const node = nodeAt(machine, folder || '.');
      const entries = isTree(node)
        ? node.entries.filter((entry) => matches(entry.name) && (entry.name[0] !== '.' || name[0] === '.'))
        : [];
      if ((count += entries.length) > LIMITS.words) throw tooManyWords();
      return entries.map((entry) => folder + entry.name + end);
    });
  }
  return found.sort().filter((path) => {
    const node = nodeAt(machine, path, { follow: false });
    return path.endsWith('/') ? isTree(node) : node !== undefined;
  });
}
