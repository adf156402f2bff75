import { importsAmong } from '../code/imports.js';
import { keyOf } from '../code/line-kinds.js';
import { type CodeLine, codeWordsOf } from '../code/tokens.js';
import { countsOf } from '../text/line-likeness.js';

// Books leave out much on purpose. What stops a reader is a line without which the code that they did type fails or never runs.

/** The names that each line declares or imports. */
function declaredBy(lines: readonly CodeLine[]): string[][] {
  const isImported = importsAmong(lines);
  return lines.map((line, at) => {
    if (isImported[at])
      return codeWordsOf(line).filter((word) => !/^(import|from|use|as|include|crate|super)$/.test(word));
    const name = /^\s*#\s*define (\w+)/.exec(line.text)?.[1] ?? keyOf(line.text)?.match(/[\w$]+$/)?.[0];
    return name === undefined ? [] : [name];
  });
}

function textWordsOf({ tokens }: CodeLine): string {
  return tokens.flatMap(({ kind, isText, key }) => (kind === 'word' && isText && key.length > 1 ? key : [])).join(' ');
}

/** What a step's blocks show. */
export interface Typed {
  /** The lines of all its blocks, and of those that show this file. */
  readonly all: readonly CodeLine[];
  readonly inFile: readonly CodeLine[];
}

/** Whether one of these lines of the file declares a new name that the typed code uses, or is the only use of one that it declares. */
export function hasNeededLine(
  unshown: readonly number[],
  file: readonly CodeLine[],
  oldFile: readonly CodeLine[],
  typed: Typed,
): boolean {
  const isImported = importsAmong(file);
  const [known, used] = [oldFile, typed.inFile].map((lines) => new Set(lines.flatMap(codeWordsOf)));
  const [declared, declaredInBlocks] = [declaredBy(file), new Set(declaredBy(typed.all).flat())];
  const uses = countsOf(
    [...new Map(typed.all.map((line) => [line.key, line])).values()].flatMap((line) => [...new Set(codeWordsOf(line))]),
  );
  const isOwn = (word: string): boolean => !known.has(word) && word.length > 2;
  // A line that takes the place of one with the same text is a refactoring, and the old line still works.
  const texts = new Set(oldFile.map(textWordsOf));
  const isRewrite = (line: CodeLine): boolean => textWordsOf(line) !== '' && texts.has(textWordsOf(line));
  return unshown.some(
    (at) =>
      declared[at].some(
        (word) => isOwn(word) && (isImported[at] ? used : uses).has(word) && !declaredInBlocks.has(word),
      ) ||
      (!isRewrite(file[at]) &&
        codeWordsOf(file[at]).some(
          (word) => isOwn(word) && declaredInBlocks.has(word) && uses.get(word) === 1 && !declared[at].includes(word),
        )),
  );
}
