import { isCodeLanguage } from '../code/languages.js';
import { nameOfForm } from '../forms/index.js';
import { attributeOf, type Block, type FileBlock, placeIn } from '../model/guide.js';
import type { BlockReading } from '../model/problem.js';
import type { Candidate } from './candidate.js';
import { isMarkedAsOutput } from './shell/output-blocks.js';

export function readingOfFile(blocks: readonly FileBlock[]): BlockReading {
  const [{ place, frame }] = blocks;
  const path = blocks.map((block) => block.path).join(', ');
  return { place, reading: 'file', path, note: nameOfForm(blocks[0]), language: frame.language };
}

/** Accounts for a code block. `found` is what it would give, and `used` is what is left once tabs are chosen. */
export function readingOf(
  candidate: Candidate,
  found: readonly Block[],
  used: ReadonlySet<Block>,
  isShown: (block: Block) => boolean,
): BlockReading {
  const { frame, weakName, unreadName } = candidate;
  const about = { place: placeIn(frame.file, frame.opening), language: frame.language };
  const kept = found.filter((block) => used.has(block));
  if (kept[0]?.kind === 'file') return readingOfFile(kept as FileBlock[]);
  if (kept.length > 0) return { ...about, reading: 'commands' };
  if (!found.every(isShown)) return { ...about, reading: 'illustration', note: 'under a condition that does not hold' };
  if (found.length > 0) return { ...about, reading: 'illustration', note: 'another tab, or for Windows' };
  if (attributeOf(frame.attributes, 'skip')) return { ...about, reading: 'illustration', note: 'marked skip' };
  if (isMarkedAsOutput(candidate)) return { ...about, reading: 'illustration', note: 'marked output' };
  const path = weakName?.path ?? unreadName ?? candidate.plainFile;
  return path === undefined ? { ...about, reading: 'illustration' } : { ...about, reading: 'unread', path };
}

export function showsUnnamedCode({ reading, note, language }: BlockReading): boolean {
  return reading === 'unread' || (reading === 'illustration' && !note && isCodeLanguage(language));
}
