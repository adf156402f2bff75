import picomatch from 'picomatch';
import { isTree } from '../model/tree.js';
import { resolve } from './disk.js';
import type { Machine } from './machine.js';

const SHELL_RULES = { nobrace: true, noextglob: true, noglobstar: true, nonegate: true, posix: true, windows: false };

export function escapeGlob(text: string): string {
  return text.replace(/[*?[\]\\(){}!+@|^$"]/g, '\\$&');
}

/** The paths that a shell pattern matches, sorted, as the shell would spell them. */
export function expandGlob(machine: Machine, pattern: string): string[] {
  const names = pattern.split('/');
  let found = [''];
  for (const [i, name] of names.entries()) {
    const end = i < names.length - 1 ? '/' : '';
    const matches = /[*?[]/.test(name.replace(/\\./g, '')) ? picomatch(name, SHELL_RULES) : undefined;
    found = found.flatMap((folder) => {
      if (!matches) return [folder + name.replace(/\\(.)/g, '$1') + end];
      const node = machine.disk.get(resolve(machine, folder || '.'));
      const entries = isTree(node)
        ? node.entries.filter((entry) => matches(entry.name) && (entry.name[0] !== '.' || name[0] === '.'))
        : [];
      return entries.map((entry) => folder + entry.name + end);
    });
  }
  return found.filter((path) => {
    const node = machine.disk.get(resolve(machine, path, { follow: false }));
    return path.endsWith('/') ? isTree(node) : node !== undefined;
  });
}
