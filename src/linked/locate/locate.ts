import { codeAt, codeOf, realPathOf, shownRange, textFileAt } from '../../code/file-text.js';
import { STEP_TAG } from '../../formats/attributes.js';
import { isPage } from '../../formats/index.js';
import { PATH_RANGE } from '../../guide/includes/ranges.js';
import type { CodeBlock } from '../../guide/linked-pages.js';
import { type BlockRow, isHidden, type Part, partsOf, rowsOf } from '../../guide/rows.js';
import { isShell, isTranscript } from '../../guide/shell/shell-block.js';
import { groupBy } from '../../model/groups.js';
import { attributeOf } from '../../model/guide.js';
import { LIKENESS } from '../../model/likeness.js';
import type { DiffSide, Link, LockedBlock, Piece, SourceStep, Tie, Unlinked } from '../../model/link.js';
import { someOf } from '../../model/problem.js';
import { subjectOf } from '../../model/step.js';
import { type Counts, countsOf } from '../../text/line-likeness.js';
import { align, type Fragment, fragmentOf } from './align.js';
import { type Candidate, candidatesFor, type Clues, namesPath } from './candidates.js';
import { choose, closeCalls, type Window, windowsFor } from './choose.js';
import { type Context, narrowByContext } from './context.js';
import { ownStepFinder } from './own-step.js';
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
/** A block further away is about something else. */
const MOST_BLOCKS_AWAY = 4;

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
  if (isTranscript(lines) && !attributeOf(frame.attributes, 'file')) return { reason: 'shell' };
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

/** The files of the blocks around are evidence too, enough for a short block or an early form whose words they have. */
function besideNeighbours(sought: Sought, neighbours: readonly (Piece | undefined)[], index: RepoIndex): Sought {
  const { fragment, clues, side } = sought;
  if (side === 'old' || clues.name !== undefined || fragment.wordCount < 2) return sought;
  const candidates = neighbours.flatMap((near) =>
    near
      ? candidatesFor(
          fragment,
          { ...clues, name: near.path, isPinned: true, steps: { first: near.step, last: near.step } },
          index,
        )
      : [],
  );
  const good = candidates.filter(
    ({ alignment }) => alignment.sharedWords >= LIKENESS.besideNeighbourShare * alignment.wordCount,
  );
  return good.length > 0 ? { ...sought, clues: { ...clues, name: good[0].path }, candidates: good } : sought;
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
    const name = (isPinned ? file : part.name)?.replace(PATH_RANGE, '');
    // The name of a numbered file says its step too.
    const numbered = name && steps[0].realPaths ? steps.findIndex((one) => namesPath(name, one.name)) : -1;
    const at = numbered >= 0 ? numbered : step;
    const clues = {
      ...{ language, isPinned, steps: at === undefined ? undefined : { first: at, last: at } },
      name:
        numbered >= 0 ? [...steps[numbered].realPaths!].find(([, real]) => real === steps[numbered].name)![0] : name,
    };
    const soughtAs = (as: Fragment): Sought => ({
      ...{ rows, part, side, clues },
      fragment: as,
      candidates: candidatesFor(as, clues, index),
    });
    let sought = soughtAs(fragment);
    // Hidden lines may be there only to make the example compile by itself.
    if (sought.candidates.length === 0 && rows.some(isHidden)) {
      const visible = rows.map((row) => (isHidden(row) ? { ...row, role: 'gap' as const } : row));
      sought = soughtAs(fragmentOf(visible, part, side, language));
    }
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
  around?: Omit<Context, 'prose'>,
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
  const piecesOf = (found: Candidate, near?: number): Piece[] => {
    const own =
      window.own !== undefined && found.firstStep <= window.own && window.own <= found.lastStep
        ? window.own
        : undefined;
    const step = clues.steps?.first ?? (side === 'new' ? (own ?? found.firstStep) : found.lastStep);
    const pieces = piecesIn(fragment, { side, step, path: found.path }, steps, near);
    return side === 'new' && pieces.length > 0 ? [...pieces, ...oldPieces(sought, pieces[0], steps, index)] : pieces;
  };
  // The page's own step may have the code in more places than the first version with it.
  const placesOf = (found: Candidate): number[] => {
    const [piece] = window.own === undefined ? [] : piecesOf(found);
    return (piece ? align(fragment, codeAt(steps[piece.step].tree, found.path)) : found.alignment).equalPlaces();
  };
  const starts = left.flatMap((found) => placesOf(found).map((near) => ({ found, near })));
  if (starts.length <= 1) return piecesOf(left[0]);
  const all = starts
    .sort((a, b) => a.found.firstStep - b.found.firstStep)
    .slice(0, 2 * MOST_PLACES)
    .map(({ found, near }) => piecesOf(found, near));
  const areKnown = all.every(({ length }) => length > 0);
  const places = around && areKnown ? narrowByContext(all, { ...around, prose: prose() }, steps) : all;
  if (places.length === 1) return places[0];
  const paths = areKnown
    ? [...new Set(places.map(([piece]) => realPathOf(piece, steps)))]
    : left.map(({ path }) => path);
  return {
    reason: 'tie',
    ...(areKnown && { places: places.slice(0, MOST_PLACES) }),
    ...(paths.length > 1
      ? {
          message: `this code fits several files equally well: ${someOf(paths)}`,
          hint: `Say which with file=PATH on the block, as in file=${JSON.stringify(paths[0])}, and run link again. Or leave a file out with "exclude" in the config.`,
        }
      : {
          message: `this code stands more than once in ${paths[0]}`,
          hint: 'Show a line more that tells the places apart, or mark the block skip.',
        }),
  };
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
  const ownStepOf = ownStepFinder(steps);
  const isFree = (at: number): boolean => isRetry?.(at) === true || firstStep !== undefined;
  const place = (at: number, around?: Omit<Context, 'prose'>): Found => {
    const [item, block] = [items[at], blocks[at]];
    if (!Array.isArray(item)) return item;
    const own = ownStepOf(block.frame.file);
    const window = isFree(at)
      ? { first: firstStep ?? 0, last: Infinity }
      : own === undefined
        ? windows[at]
        : { first: own, last: own, own };
    const results = item.map((sought) => settle(block, sought, window, steps, index(), around));
    const pieces = results.flatMap((result) => (Array.isArray(result) ? result : []));
    if (pieces.length > 0) return { text: block.lines, pin: pinOf(block), pieces };
    const reasons = results.filter((result): result is Unlinked => !Array.isArray(result));
    const found = reasons.find(({ message }) => message) ?? { reason: 'no match' };
    return 'places' in found ? { ...found, text: block.lines, pin: pinOf(block) } : found;
  };
  const found = items.map((_, at) => place(at));
  const pathsOf = (indexes: Iterable<number>): Counts =>
    countsOf([...indexes].flatMap((at) => (isLink(found[at]) ? found[at].pieces[0].path : [])));
  const pages = groupBy(blocks.keys(), (at) => blocks[at].frame.file);
  const [inGuide, onPage] = [pathsOf(blocks.keys()), new Map([...pages].map(([file, own]) => [file, pathsOf(own)]))];
  const neighbour = (from: number, direction: 1 | -1): Piece | undefined => {
    for (
      let at = from + direction;
      Math.abs(at - from) <= MOST_BLOCKS_AWAY && blocks[at]?.frame.file === blocks[from].frame.file;
      at += direction
    ) {
      const one = found[at];
      if (isLink(one)) return one.pieces[0];
    }
    return undefined;
  };
  found.forEach((one, at) => {
    if (isLink(one) || isFree(at) || !Array.isArray(items[at])) return;
    const [{ file }, neighbours] = [blocks[at].frame, [neighbour(at, -1), neighbour(at, 1)]];
    if (one.reason === 'no match') items[at] = items[at].map((sought) => besideNeighbours(sought, neighbours, index()));
    found[at] = place(at, { neighbours, shown: [onPage.get(file)!, inGuide], page: file.name });
  });
  return found;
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
    (file === undefined || namesPath(file, piece.path) || namesPath(file, realPathOf(piece, steps))) &&
    (step === undefined || findStep(steps, step) === piece.step)
  );
}

/** For a block that is in no file: the place that has the most of it. */
export function nearestTo(block: CodeBlock, steps: readonly SourceStep[], index: RepoIndex): Unlinked['nearest'] {
  const fragment = fragmentOf(rowsOf(block), { start: 0, end: block.lines.length }, 'new', block.frame.language);
  const leads = index.leadsFor(fragment.lines, fragment.gapsAbove, ({ path }) => !isPage(path)).slice(0, 3);
  const found = leads.flatMap(({ versions: [{ blob, path, firstStep: step }] }) => {
    const { matches, sharedWords, wordCount } = align(fragment, codeOf(blob, path));
    if (matches.length === 0) return [];
    const share = Math.round((100 * sharedWords) / wordCount) / 100;
    const line = matches[0].file.start + 1;
    return { path: realPathOf({ step, path }, steps), step: step + 1, stepName: steps[step].name, line, share };
  });
  return found.sort((a, b) => b.share - a.share)[0];
}
