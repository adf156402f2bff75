import { codeAt, modeAt } from '../code/file-text.js';
import { type CodeLine, readCode, readLike, wordsIn } from '../code/tokens.js';
import type { CodeBlock } from '../guide/linked-pages.js';
import type { Link, SourceStep } from '../model/link.js';
import { editBlock } from './carry/into-block.js';
import { takeWords } from './carry/take-words.js';
import { differencesOf } from './differences.js';
import { relink } from './locate/locate.js';
import { blockFault, codeOfParts } from './prove/block.js';

/**
 * With tags, an edit that was appended is in no step, and only where the branch ends. `steps` end with that commit.
 * Gives the link to it, where that fits the block better than its own.
 */
export function linkAtTip(block: CodeBlock, link: Link, steps: readonly SourceStep[]): Link | undefined {
  // Words that only the block has count most, since later steps add lines that it leaves out.
  const count = (own: Link): number =>
    differencesOf(block, own, steps).reduce((sum, { diff }) => sum + (diff.includes('[-') ? 100 : 1), 0);
  const pieces = link.pieces.flatMap((piece) => (piece.side === 'new' ? { ...piece, step: steps.length - 1 } : []));
  const atTip = count(link) > 0 ? relink(block, link.text, pieces, steps) : undefined;
  return atTip && count(atTip) < count(link) ? atTip : undefined;
}

/** Lines this near to a piece may hold the words that its block has in another grouping, as imports often are. */
const NEARBY = 15;

/** The link with the repo's words where it differs. It stays as it is unless the result is proved to be better. */
export function withRepoWords(block: CodeBlock, link: Link, steps: readonly SourceStep[]): Link {
  const { pieces } = link;
  if (differencesOf(block, link, steps).length === 0) return link;
  const files = [...new Set(pieces.map(({ step, path }) => codeAt(steps[step].tree, path)))];
  const inFiles = new Set(files.flat().flatMap(({ key, wordCount }) => (wordCount > 1 ? key : [])));
  const text = editBlock(block, link.text, pieces, (piece, code) => {
    const draft = takeWords(code, piece.lines, modeAt(piece, steps));
    const file = codeAt(steps[piece.step].tree, piece.path);
    const result = readLike(draft?.result ?? code, file);
    const [kept, words] = [new Set(result.map(({ key }) => key)), new Set(wordsIn(result))];
    const [start, end] = [piece.line, piece.line + piece.lines.length];
    const nearby = new Set(
      wordsIn([...file.slice(Math.max(start - NEARBY, 0), start), ...file.slice(end, end + NEARBY)]),
    );
    // What the file has in another place is no mistake.
    const isElsewhere = (line: CodeLine): boolean => {
      const lost = wordsIn([line]).filter((word) => !words.has(word));
      return (
        !kept.has(line.key) && (inFiles.has(line.key) || (lost.length > 1 && lost.every((word) => nearby.has(word))))
      );
    };
    return readLike(code, file).some(isElsewhere) ? undefined : draft;
  });
  const [before, after] = [link.text, text].map((lines) => codeOfParts(block, lines, files).flat());
  const count = (lines: typeof before, key: string): number => lines.filter((line) => line.key === key).length;
  // Pieces may be from look-alike places, so only within one does a line stand twice for sure.
  const shown = pieces.map((piece) => readCode(piece.lines, modeAt(piece, steps)));
  const repeatsLine = after.some(
    ({ key }) => inFiles.has(key) && [before, ...shown].every((lines) => count(after, key) > count(lines, key)),
  );
  return (
    (repeatsLine || blockFault(block, link.text, text, pieces, steps)
      ? undefined
      : relink(block, text, pieces, steps)) ?? link
  );
}
