import { importsAmong } from '../code/imports.js';
import { keyOf } from '../code/line-kinds.js';
import { type CodeLine, codeWordsOf } from '../code/tokens.js';
import { countsOf } from '../text/line-likeness.js';

// Books leave out much on purpose. What stops a reader is a line without which the code that they did type fails or never runs.

const IMPORT_WORD = /^(import|from|use|using|include|crate|super|self)$/;

/** The lines of a step's blocks: all of them, and those that show one file. */
export interface Typed {
  readonly all: readonly CodeLine[];
  readonly inFile: readonly CodeLine[];
}

/** Whether one of these lines of the file imports a new name that the typed code uses, or is the only use of one that it defines. */
export function hasNeededLine(
  unshown: readonly number[],
  file: readonly CodeLine[],
  oldFile: readonly CodeLine[],
  typed: Typed,
): boolean {
  const [isImported, isTypedImport] = [file, typed.inFile].map(importsAmong);
  const code = typed.inFile.filter((_, at) => !isTypedImport[at]);
  const [known, used] = [oldFile, code].map((lines) => new Set(lines.flatMap(codeWordsOf)));
  const defined = new Set(
    code.flatMap(({ text }) => (/^\S.*\(/.test(text) && keyOf(text)?.match(/[\w$]+$/)?.[0]) || []),
  );
  const distinct = new Map(typed.all.map((line) => [line.key, line])).values();
  const uses = countsOf([...distinct].flatMap((line) => [...new Set(codeWordsOf(line))]));
  return unshown.some((at) =>
    codeWordsOf(file[at])
      .filter((word) => !known.has(word) && word.length > 2 && !IMPORT_WORD.test(word))
      .some((word) => (isImported[at] ? used.has(word) : defined.has(word) && uses.get(word) === 1)),
  );
}
