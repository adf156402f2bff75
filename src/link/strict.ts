import { readLike } from '../code/tokens.js';
import type { CodeBlock } from '../guide/linked-pages.js';
import type { Link, SourceStep } from '../model/link.js';
import { editBlock } from './carry/into-block.js';
import { takeWords } from './carry/take-words.js';
import { differencesOf } from './differences.js';
import { codeAt, modeAt } from './file-text.js';
import { relink } from './locate/locate.js';
import { blockFault, codeOfParts } from './prove/block.js';

/** The link with the repo's words where it differs. It stays as it is unless the result is proved to be better. */
export function withRepoWords(block: CodeBlock, link: Link, steps: readonly SourceStep[]): Link {
  const { pieces } = link;
  if (differencesOf(block, link, steps).length === 0) return link;
  const files = [...new Set(pieces.map(({ step, path }) => codeAt(steps[step].tree, path)))];
  const inFiles = new Set(files.flat().flatMap(({ key, wordCount }) => (wordCount > 1 ? key : [])));
  const text = editBlock(block, link.text, pieces, (piece, code) => {
    const draft = takeWords(code, piece.lines, modeAt(piece, steps));
    // A line that the file has in another place is no mistake.
    const kept = new Set(readLike(draft?.result ?? code, files[0]).map(({ key }) => key));
    const dropsLine = readLike(code, files[0]).some(
      ({ key }, at) => inFiles.has(key) && !kept.has(key) && draft!.linesFor(at).length === 0,
    );
    return dropsLine ? undefined : draft;
  });
  const [before, after] = [link.text, text].map((lines) => codeOfParts(block, lines, files).flat());
  const count = (lines: typeof before, key: string): number => lines.filter((line) => line.key === key).length;
  const repeatsLine = after.some(
    ({ key }) => inFiles.has(key) && count(after, key) > Math.max(count(before, key), count(files.flat(), key)),
  );
  return (
    (repeatsLine || blockFault(block, link.text, text, pieces, steps)
      ? undefined
      : relink(block, text, pieces, steps)) ?? link
  );
}
