import { elisionTest } from '../code/elision.js';
import { notatedRows } from '../code/notation.js';
import type { Blob } from '../model/blob.js';
import type { FileBlock, Form, LineEnds, Row } from '../model/guide.js';
import type { Notice } from '../model/problem.js';
import { joinLines, openText } from '../text/lines.js';
import type { Gutter } from './placing/diff-text.js';
import type { applyExcerpt } from './placing/excerpt.js';
import { type Placed, PlacementError } from './placing/placing.js';

export type BlockText = Pick<FileBlock, 'path' | 'form' | 'lines' | 'ends' | 'whole' | 'merges'> & {
  /** Whether a command or the starting commit made the file, whose code a guide may well throw away. */
  readonly findsScaffold?: boolean;
};

export interface Applied {
  /** Undefined where a diff deletes the file. */
  readonly text: string | undefined;
  /** The ranges of the new text's lines that the block shows; absent where it shows them all. */
  readonly shown?: Placed['shown'];
  readonly gutter?: Gutter;
  readonly warning?: Notice;
}

/** A block whose text has to change, so that it gives another file than it did. */
export interface Refitting {
  readonly block: FileBlock;
  readonly texts: Texts;
  /** What the block did when it last fitted. */
  readonly applied: Partial<Applied>;
  /** The file that it will find, and the line ends that it must give. */
  readonly before: Blob | undefined;
  readonly ends: LineEnds;
}

/** All that depends on a block's form. `Own` is that form's data. */
export interface FormRules<Own extends Form = Form> {
  apply(block: BlockText, old: Blob | undefined, form: Own): Applied;
  /** New texts in the same form, from the smallest edit to the largest. The caller tries each. */
  refit(refitting: Refitting, form: Own): Iterable<BlockText>;
  /** What is applied in place of a block that no longer fits, to find the lines that it showed. */
  readonly staleAs?: Form;
  /** The file that holds the block's text: a name in the assets folder, or the absolute path of an included file. */
  assetOf?(form: Own): string;
  /** Its rows, where the block marks them by their numbers. */
  numberedRows?(form: Own): readonly Row[] | undefined;
  /** What the preview calls it. */
  readonly label?: string;
  /** Whether it can be all of a file, even an empty one. */
  readonly listsFile?: boolean;
  /** Whether its lines have signs, and its language says nothing of the file. */
  readonly isDiff?: boolean;
  /** Whether it shows its file, and changes nothing. */
  readonly onlyQuotes?: boolean;
  /** Whether it has nothing to show once its step leaves the file alone. */
  readonly showsOnlyChange?: boolean;
  /** Whether it stays when it cannot say a change, which a new block after it then says. */
  readonly staysIfOutgrown?: boolean;
}

export function applyPlacement(
  old: Blob,
  path: string,
  place: (file: string[], isElision: (line: string) => boolean) => Placed,
): Applied {
  const { lines, ends } = openText(old.text);
  const placed = place(lines, elisionTest(path, lines));
  return { text: joinLines(placed.lines, ends), shown: placed.shown, warning: placed.warning };
}

/** Places the block's plain lines in a file that must exist. */
export function applyToExisting(block: BlockText, old: Blob | undefined, place: typeof applyExcerpt): Applied {
  if (!old) throw noFile(block.path);
  return applyPlacement(old, block.path, (file, isElision) => place(block.path, file, plainLines(block), isElision));
}

export function noFile(path: string): PlacementError {
  return new PlacementError(`${path} does not exist at this point`, {
    hint: 'List the file whole before this block, or check the path and "root". If a command makes it, allow that command.',
  });
}

export function newLines(rows: readonly Row[]): string[] {
  return rows.filter(({ sign }) => sign !== '-').map(({ text }) => text);
}

/** The block's lines without the comments that are meant for a site's highlighter. */
export function plainLines({ lines, whole }: BlockText): readonly string[] {
  return whole ? lines : newLines(notatedRows(lines));
}

/** The texts around one block, as lines: as the guide had them, and as they are to be. */
export interface Texts {
  readonly oldBefore: readonly string[];
  readonly oldAfter: readonly string[];
  readonly before: readonly string[];
  readonly after: readonly string[];
  /** What the block showed of `oldAfter`. */
  readonly shown: Applied['shown'];
}
