import { STEP_TAG } from '../../formats/attributes.js';
import { PATH_RANGE } from '../../guide/includes/ranges.js';
import type { CodeBlock } from '../../guide/linked-pages.js';
import { type BlockRow, type Part, partsOf, rowsOf } from '../../guide/rows.js';
import { isShell } from '../../guide/shell/shell-block.js';
import { attributeOf } from '../../model/guide.js';
import { LIKENESS } from '../../model/likeness.js';
import type { DiffSide, Link, LockedBlock, Piece, SourceStep, Tie, Unlinked } from '../../model/link.js';
import { someOf } from '../../model/problem.js';
import { subjectOf } from '../../model/step.js';
import { codeAt, codeOf, shownRange, textFileAt } from '../file-text.js';
import { align, type Fragment, fragmentOf } from './align.js';
import { type Candidate, candidatesFor, type Clues, namesPath } from './candidates.js';
import { choose, closeCalls, type Window, windowsFor } from './choose.js';
import type { RepoIndex } from './repo-index.js';

/** What a search gives. A tie has its places, where they can be told. */
export type Found = Link | Unlinked | (Unlinked & Tie);

export function isLink(found: Found | LockedBlock | undefined): found is Link {
  return typeof found === 'object' && 'pieces' in found;
}

export function isTie(found: Found | LockedBlock | undefined): found is Tie {
  return typeof found === 'object' && 'places' in found;
}

/** A tie keeps no more places than this. */
export const MOST_PLACES = 12;

/** The attributes with which the author has settled the block. */
export function pinOf({ frame: { attributes } }: CodeBlock): string | undefined {
  const given = attributes.filter(({ key }) => key === 'file' || key === 'step' || key === 'skip');
  return given.length === 0 ? undefined : given.map(({ key, value }) => (value ? `${key}=${value}` : key)).join(' ');
}

/** The pieces for one side of a part, in a file that is known. */
export function piecesIn(
  fragment: Fragment,
  { side, step, path }: Pick<Piece, 'side' | 'step' | 'path'>,
  steps: readonly SourceStep[],
  near?: number,
): Piece[] {
  const blob = textFileAt(steps[step].tree, path);
  if (!blob) return [];
  return align(fragment, codeOf(blob, path), near).matches.map(({ start, end, file }) => ({
    ...{ side, step, start: fragment.rows[start], end: fragment.rows[end - 1] + 1 },
    ...shownRange(blob, path, file),
  }));
}

/** A step's number, or its tag, branch, folder, commit id or subject. */
export function findStep(steps: readonly SourceStep[], given: string): number {
  if (/^\d{1,6}$/.test(given) && steps[Number(given) - 1]) return Number(given) - 1;
  const isNamed = (step: SourceStep): boolean =>
    [step.name, subjectOf(step), ...step.tags.map(({ name }) => name)].includes(given) ||
    step.name.endsWith(`/${given}`) ||
    (given.length >= 7 && step.commit?.startsWith(given) === true);
  return steps.findIndex(isNamed);
}

function whyNotSought({ frame, lines, includes, name }: CodeBlock): Unlinked | undefined {
  if (attributeOf(frame.attributes, 'skip')) return { reason: 'skip' };
  if (includes.length > 0) return { reason: 'include' };
  const isSession = isShell(frame.language, lines) || /^(command-line|cmd|powershell|ps1?|bat)$/.test(frame.language);
  return isSession && !name && !lines[0]?.startsWith('#!') ? { reason: 'shell' } : undefined;
}

export function isSought(block: CodeBlock): boolean {
  return whyNotSought(block) === undefined;
}

interface Sought {
  readonly rows: readonly BlockRow[];
  readonly part: Part;
  readonly side: DiffSide;
  readonly fragment: Fragment;
  readonly clues: Clues;
  readonly candidates: readonly Candidate[];
}

/** The one step whose subject repeats the tag in a block's title. */
function stepWithTag(steps: readonly SourceStep[], tag = ''): number | undefined {
  if (!/^\w(?:[\w.-]*\w)?$/.test(tag)) return undefined;
  const word = new RegExp(`(?<!\\w[.-]?)${tag.replaceAll('.', '\\.')}(?![.-]?\\w)`);
  const found = steps.flatMap((step, at) => (word.test(subjectOf(step)) ? at : []));
  return found.length === 1 ? found[0] : undefined;
}

/** A tag is evidence and no pin: it decides unless the code is clearly from another step. */
function atTaggedStep(sought: Sought, step: number, index: RepoIndex): Sought {
  const { fragment, side, candidates } = sought;
  if (side === 'old') return sought;
  const clues = { ...sought.clues, steps: { first: step, last: step } };
  const there = candidatesFor(fragment, clues, index);
  const close = closeCalls([...there, ...candidates], fragment.wordCount);
  return close.includes(there[0]) ? { ...sought, clues, candidates: there } : sought;
}

function seek(block: CodeBlock, steps: readonly SourceStep[], index: RepoIndex): Sought[] | Unlinked {
  const { attributes, language } = block.frame;
  const [file, given] = ['file', 'step'].map((key) => attributeOf(attributes, key)?.value);
  const step = given === undefined ? undefined : findStep(steps, given);
  if (step === -1)
    return {
      reason: 'attribute',
      message: `the repo has no step "${given}"`,
      hint: `Give step= a number from 1 to ${steps.length}, or a step's name.`,
    };
  const tagged = step === undefined ? stepWithTag(steps, attributeOf(attributes, STEP_TAG)?.value) : undefined;
  const rows = rowsOf(block);
  return partsOf(block, rows).map((part, i) => {
    const [now, old] = [fragmentOf(rows, part, 'new', language), () => fragmentOf(rows, part, 'old', language)];
    const [side, fragment] = now.wordCount > 0 ? (['new', now] as const) : (['old', old()] as const);
    const isPinned = file !== undefined && i === 0;
    const clues = {
      language,
      isPinned,
      name: (isPinned ? file : part.name)?.replace(PATH_RANGE, ''),
      steps: step === undefined ? undefined : { first: step, last: step },
    };
    const sought = { rows, part, side, fragment, clues, candidates: candidatesFor(fragment, clues, index) };
    return tagged === undefined ? sought : atTaggedStep(sought, tagged, index);
  });
}

/** A diff's old side is in the latest earlier version of its file that fits best. */
function oldPieces(
  { rows, part, clues }: Sought,
  { path, step }: Piece,
  steps: readonly SourceStep[],
  index: RepoIndex,
): Piece[] {
  if (step === 0 || !rows.slice(part.start, part.end).some(({ sign }) => sign !== ' ')) return [];
  const fragment = fragmentOf(rows, part, 'old', clues.language);
  const all = candidatesFor(
    fragment,
    { ...clues, name: path, isPinned: true, steps: { first: 0, last: step - 1 } },
    index,
  );
  const [latest] = all
    .filter(({ alignment }) => alignment.score === all[0].alignment.score)
    .sort((a, b) => b.lastStep - a.lastStep);
  if (!latest || latest.alignment.isAmbiguous()) return [];
  return piecesIn(fragment, { side: 'old', step: Math.min(latest.lastStep, step - 1), path }, steps);
}

function settle(
  block: CodeBlock,
  sought: Sought,
  window: Window,
  steps: readonly SourceStep[],
  index: RepoIndex,
): Piece[] | (Unlinked & Partial<Pick<Tie, 'places'>>) {
  const { side, fragment, clues, candidates } = sought;
  const close = closeCalls(
    candidates,
    fragment.wordCount,
    clues.name === undefined && !clues.steps ? LIKENESS.unnamedScore : 0,
    window,
  );
  const prose = (): string => block.frame.file.lines.slice(block.proseStart, block.frame.opening).slice(-12).join('\n');
  const left = choose(close, window, clues.language, prose);
  if (left.length === 0) {
    if (!clues.isPinned && !clues.steps) return { reason: 'no match' };
    return {
      reason: 'attribute',
      message: `nothing that ${pinOf(block)} names has this code`,
      hint: 'Correct the attribute, or mark the block skip.',
    };
  }
  const [{ path, alignment }] = left;
  const piecesOf = (found: Candidate, near?: number): Piece[] => {
    const step = clues.steps?.first ?? (side === 'new' ? found.firstStep : found.lastStep);
    const pieces = piecesIn(fragment, { side, step, path: found.path }, steps, near);
    return side === 'new' && pieces.length > 0 ? [...pieces, ...oldPieces(sought, pieces[0], steps, index)] : pieces;
  };
  const tie = (): Pick<Unlinked, 'reason'> & Partial<Pick<Tie, 'places'>> => {
    const starts = left.flatMap((found) => found.alignment.equalPlaces().map((near) => ({ found, near })));
    const places = starts
      .sort((a, b) => a.found.firstStep - b.found.firstStep)
      .slice(0, MOST_PLACES)
      .map(({ found, near }) => piecesOf(found, near));
    return places.length > 1 && places.every(({ length }) => length > 0)
      ? { reason: 'tie', places }
      : { reason: 'tie' };
  };
  if (left.length > 1)
    return {
      ...tie(),
      message: `this code fits several files equally well: ${someOf(left.map((candidate) => candidate.path))}`,
      hint: `Say which with file=PATH on the block, as in file=${JSON.stringify(path)}, and run link again. Or leave a file out with "exclude" in the config.`,
    };
  if (alignment.isAmbiguous())
    return {
      ...tie(),
      message: `this code stands more than once in ${path}`,
      hint: 'Show a line more that tells the places apart, or mark the block skip.',
    };
  return piecesOf(left[0]);
}

export interface Locating {
  /** These blocks are not sought, and help to place the others. */
  readonly known?: readonly (Found | undefined)[];
  /** Whether a block has been sought before. Its neighbours did not settle it then, and may not now. */
  readonly isRetry?: (block: number) => boolean;
  /** The step from which the sought blocks are known to be. */
  readonly firstStep?: number;
  readonly onProgress?: (activity: string) => void;
}

/** Finds the step, file and ranges of each block. */
export function locateBlocks(
  blocks: readonly CodeBlock[],
  steps: readonly SourceStep[],
  index: () => RepoIndex,
  { known = [], isRetry, firstStep, onProgress }: Locating = {},
): Found[] {
  const items = blocks.map((block, at) => {
    if (at % 50 === 0) onProgress?.(`Linking block ${at + 1} of ${blocks.length}`);
    return known[at] ?? whyNotSought(block) ?? seek(block, steps, index());
  });
  const windows = windowsFor(
    items.map((item) => {
      if (!Array.isArray(item)) return isLink(item) ? item.pieces[0].step : undefined;
      const [{ candidates, fragment, clues }] = item;
      const close = closeCalls(candidates, fragment.wordCount);
      const isOneStep = close.length > 0 && close.every(({ firstStep }) => firstStep === close[0].firstStep);
      return isOneStep ? (clues.steps?.first ?? close[0].firstStep) : undefined;
    }),
  );
  return items.map((item, at): Found => {
    if (!Array.isArray(item)) return item;
    const block = blocks[at];
    const isFree = isRetry?.(at) || firstStep !== undefined;
    const window = isFree ? { first: firstStep ?? 0, last: Infinity } : windows[at];
    const results = item.map((sought) => settle(block, sought, window, steps, index()));
    const pieces = results.flatMap((result) => (Array.isArray(result) ? result : []));
    if (pieces.length > 0) return { text: block.lines, pin: pinOf(block), pieces };
    const reasons = results.filter((result): result is Unlinked => !Array.isArray(result));
    const found = reasons.find(({ message }) => message) ?? { reason: 'no match' };
    return 'places' in found ? { ...found, text: block.lines, pin: pinOf(block) } : found;
  });
}

/** Ties a block's new text to the steps and files that its old pieces were in. */
export function relink(
  block: CodeBlock,
  text: readonly string[],
  old: readonly Piece[],
  steps: readonly SourceStep[],
): Link | undefined {
  const rows = rowsOf(block, text);
  const places = old.filter(
    (a, i) => old.findIndex((b) => a.side === b.side && a.step === b.step && a.path === b.path) === i,
  );
  const pieces = partsOf(block, rows).flatMap((part) =>
    (['new', 'old'] as const).flatMap((side) => {
      const fragment = fragmentOf(rows, part, side);
      const ranked = places
        .filter((place) => place.side === side)
        .flatMap((place) => {
          const { sharedWords, wordCount, score } = align(
            fragment,
            codeAt(steps[place.step].tree, place.path),
            place.line,
          );
          return sharedWords * 2 >= Math.max(wordCount, 1) ? [{ place, score }] : [];
        });
      const [best] = ranked.sort((a, b) => b.score - a.score);
      return best ? piecesIn(fragment, best.place, steps, best.place.line) : [];
    }),
  );
  return pieces.length > 0 ? { text, pin: pinOf(block), pieces } : undefined;
}

/** Whether the block's attributes allow this link. */
export function fitsPin(
  { frame: { attributes } }: CodeBlock,
  { pieces: [piece] }: Link,
  steps: readonly SourceStep[],
): boolean {
  const [file, step, skip] = ['file', 'step', 'skip'].map((key) => attributeOf(attributes, key)?.value);
  return (
    piece !== undefined &&
    skip === undefined &&
    namesPath(file ?? piece.path, piece.path) &&
    (step === undefined || findStep(steps, step) === piece.step)
  );
}
