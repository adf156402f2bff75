import { join } from 'node:path';
import { namesIn, statOf } from '../files.js';
import { lockIsHeld } from './backend.js';
import { type Location, worktreeOf } from './location.js';

/** Git holds these while it deletes a ref, or changes any in a reftable. */
const SHARED = ['packed-refs.lock', 'packed-refs.new', 'reftable/tables.list.lock'];

function locksBelow(folder: string): string[] {
  return namesIn(folder).flatMap((name) =>
    name.endsWith('.lock') ? join(folder, name) : locksBelow(join(folder, name)),
  );
}

function locksOn(location: Location, ref: string): string[] {
  const path = join(location.commonDir, ref);
  if (ref.endsWith('/')) return locksBelow(path);
  const worktree = ref.startsWith('refs/heads/') ? worktreeOf(location, ref.slice('refs/heads/'.length)) : undefined;
  return [`${path}.lock`, ...(worktree ? ['HEAD.lock', 'index.lock'].map((name) => join(worktree.gitDir, name)) : [])];
}

/**
 * Refuses before anything is written, and names every lock file in the way: git would name one at a time, and a killed
 * git leaves several. A name that ends in "/" stands for all the refs below it.
 */
export function requireUnlocked(location: Location, refs: readonly string[]): void {
  const held = [
    ...['refs/repo-builder/', ...refs].flatMap((ref) => locksOn(location, ref)),
    ...SHARED.map((name) => join(location.commonDir, name)),
  ].filter((path) => statOf(path));
  if (held.length > 0) throw lockIsHeld(...new Set(held));
}
