import type { LinkLock } from '../../model/link.js';
import { unlessProblem } from '../../model/problem.js';
import { parseLock, type StoredLock } from './lock-format.js';
import { lockVersions, unmergedSides } from './lock-history.js';

/** The locks that a git conflict was made of. Once its markers are staged or committed, the guide's history has them. */
export function sidesOfConflict(path: string): (StoredLock | LinkLock)[] {
  const parsed = (texts: readonly string[]): (StoredLock | LinkLock)[] =>
    texts.flatMap((text) => unlessProblem(() => parseLock(text, path)) ?? []);
  const sides = parsed(unmergedSides(path));
  return sides.length > 0 ? sides : parsed(lockVersions(path, 'here').map(({ text }) => text)).slice(0, 2);
}

/** The first lock's steps, with all that the others know of commands, texts and former tips. */
export function withKnowledgeOf(lock: StoredLock, others: readonly StoredLock[]): StoredLock {
  const keyOf = ({ command, folder }: StoredLock['commands'][number]): string => `${folder}\0${command}`;
  return others.reduce((known, other) => {
    const recorded = new Set(known.commands.map(keyOf));
    return {
      ...known,
      commands: [...known.commands, ...other.commands.filter((record) => !recorded.has(keyOf(record)))],
      formerTips: [...new Set([...known.formerTips, ...other.formerTips])],
      texts: { ...other.texts, ...known.texts },
    };
  }, lock);
}
