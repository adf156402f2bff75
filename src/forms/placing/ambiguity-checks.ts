import {
  isAssignment,
  isAttribute,
  isCloser,
  isControl,
  isImport,
  isPreamble,
  isTelling,
  keyOf,
  opensNameless,
} from '../../code/line-kinds.js';
import { groupBy } from '../../model/groups.js';
import { LIKENESS } from '../../model/likeness.js';
import { isBlank } from '../../text/lines.js';
import { type Anchor, holdsElision, looseKeyOf } from './anchors.js';
import type { Edge, Loss, Piece } from './assembly.js';
import { bodyOf, copyElsewhere, copyOf, otherCandidateFor, type Placement } from './look-alikes.js';
import { depthOf, hasText, nested } from './nesting.js';
import { similarity } from './placing.js';

// The best chain is only a guess. These are the signs that the author may have meant something else.

export interface PossibleMisplacement {
  /** The line of the excerpt that it is about. */
  readonly line: string;
  readonly reason: string;
}

function standsFor(line: string, { text, at }: Piece): PossibleMisplacement {
  return { line, reason: `may be new, or may stand for line ${at! + 1}: ${text.trim()}` };
}

function checkEdge(placement: Placement, { added, hidden, isAnchored }: Edge): PossibleMisplacement | undefined {
  const { excerpt } = placement;
  const solid = added.filter(({ text }) => !isBlank(text));
  const isUnplaced = placement.chain.every(({ at }) => !isTelling(placement.file.lines[at]));
  const heads = solid.filter(({ shown }) => excerpt.parents[shown!] < solid[0].shown!);
  for (const [i, { text: line, shown }] of heads.entries()) {
    const opening = excerpt.parents[shown!];
    if (isCloser(line)) {
      const closesNew = opening >= 0 && placement.chain.every((anchor) => anchor.shown !== opening);
      if (closesNew) continue;
      return { line, reason: 'closes a block that the file closes elsewhere' };
    }
    const leads = (text: string): boolean => isPreamble(text) || isAttribute(text);
    // A decorator with a route names its function as well as the function's own name does.
    const route = isAttribute(line) && /\(['"]\//.test(line) && hidden.find(({ text }) => text === line);
    if (route) return standsFor(line, route);
    if (leads(line) && heads.slice(i).some(({ text }) => !leads(text))) continue;
    if (isAttribute(line) && isAnchored && !leads(hidden[0]?.text ?? '')) continue;
    const outside = hidden.findIndex(({ text }) => !isBlank(text) && depthOf(text) < depthOf(line));
    // A statement that nothing places may have been moved to the margin, from any depth.
    const isAdrift = isUnplaced && (isControl(line) || excerpt.ends[shown!] === shown! + 1);
    const siblings = hidden
      .slice(0, outside < 0 ? undefined : outside)
      .filter(({ text }) => !isBlank(text) && (isAdrift || depthOf(text) === depthOf(line)) && !isCloser(text));
    const competitor =
      otherCandidateFor(placement, shown!, siblings, isAnchored ? heads.length : siblings.length) ??
      copyElsewhere(placement, shown!) ??
      copyOf(placement, shown!);
    if (competitor) return standsFor(line, competitor);
    const above = siblings.find(({ text }) => !isPreamble(text));
    const isBelowCode = above && siblings.at(-1)!.at! < above.at! && !hidden.some(({ text }) => isImport(text));
    if (isImport(line) && !isAnchored && isBelowCode) return { line, reason: 'would land at the end of the file' };
  }
  return undefined;
}

/** Lines may go only from between two that surely are the file's, and not new ones that look the same. */
function checkLoss({ file, excerpt, chain }: Placement, { lost, added, next }: Loss): PossibleMisplacement | undefined {
  const around = [chain[next - 1], chain[next]].map(({ shown }) => excerpt.lines[shown]!);
  const least = [...around, ...added.map(({ text }) => text)]
    .filter(hasText)
    .reduce((depth, line) => Math.min(depth, depthOf(line)), Infinity);
  const border = lost.find(({ text }) => hasText(text) && depthOf(text) < least);
  if (border) return { line: around[1], reason: `would join two blocks, which part at line ${border.at! + 1}` };
  const isSure = ({ shown, at }: Anchor): boolean => {
    const [line, old] = [excerpt.lines[shown]!, file.lines[at]];
    if (isCloser(line)) return chain.every((other) => other.shown !== excerpt.parents[shown] || isSure(other));
    if (looseKeyOf(line) !== looseKeyOf(old) && excerpt.ends[shown] === shown + 1)
      return (
        lost.every(({ text }) => !isTelling(text)) ||
        (!isAssignment(line) && chain.some((other) => other.shown === excerpt.parents[shown]))
      );
    const isCopy = (other: string, i: number): boolean => other === old && file.parents[i] === file.parents[at];
    return at === 0 || (isTelling(line) && file.lines.filter(isCopy).length === 1);
  };
  for (const side of [chain.slice(0, next).reverse(), chain.slice(next)]) {
    const inSamePart = ({ shown }: Anchor): boolean =>
      !excerpt.lines.slice(Math.min(shown, side[0].shown), Math.max(shown, side[0].shown)).includes(undefined);
    if (side.some((anchor) => inSamePart(anchor) && isSure(anchor))) continue;
    return { line: excerpt.lines[side[0].shown]!, reason: `may be new, or may be line ${side[0].at + 1}` };
  }
  return undefined;
}

/** Lines left out stay in their blocks, and lines shown are in the blocks that the excerpt shows. */
function checkNesting({ file, excerpt, assembly: { pieces } }: Placement): PossibleMisplacement | undefined {
  const result = nested(pieces.map(({ text }) => text));
  const placeOf = new Map(pieces.map(({ shown }, i) => [shown, i]));
  const kept = new Set(pieces.map(({ at }) => at));
  let lastShown = pieces.find(({ shown, text }) => shown !== undefined && !isBlank(text));
  for (const [i, piece] of pieces.entries()) {
    const { text, at, shown } = piece;
    if (isBlank(text)) continue;
    const parent = pieces[result.parents[i]] as Piece | undefined;
    if (shown === undefined) {
      // A head that the excerpt rewrote is a new line, in the old one's place.
      const isRewritten = parent?.at === undefined && !kept.has(file.parents[at!]);
      if ((parent ? parent.at : -1) === file.parents[at!] || (parent && isRewritten)) continue;
      return { line: lastShown?.text ?? '', reason: `would cut line ${at! + 1} off from its block` };
    }
    lastShown = piece;
    if (at === undefined && holdsElision(excerpt, shown))
      return { line: text, reason: 'is not in the file, so nothing can be left out of its block' };
    const head = excerpt.parents[shown];
    const isLoose =
      head < 0 && !parent && at === undefined && depthOf(text) > depthOf(file.lines.find(hasText) ?? text);
    if (isLoose || (head >= 0 && result.ends[placeOf.get(head)!] <= i))
      return { line: text, reason: 'would land outside its block' };
  }
  return undefined;
}

/** A block with no name is known by its body, or by a shared line above it. With neither, it may be a second one. */
function checkNameless({ file, excerpt, chain }: Placement): PossibleMisplacement | undefined {
  for (const [i, { shown, at }] of chain.entries()) {
    const line = excerpt.lines[shown]!;
    if (!opensNameless(line) || holdsElision(excerpt, shown)) continue;
    if (i > 0 && !excerpt.lines.slice(chain[i - 1].shown, shown).includes(undefined)) continue;
    const [body, old] = [bodyOf(excerpt, shown), bodyOf(file, at)];
    const isKnown =
      chain.some(
        (other) =>
          other.shown > shown &&
          other.at < file.ends[at] &&
          !isCloser(file.lines[other.at]) &&
          isTelling(file.lines[other.at]),
      ) ||
      (!line.includes('<') &&
        body.length === old.length &&
        body.every((text, n) => similarity(text, old[n]) >= LIKENESS.sameBody));
    const isClosed = chain.some((other) => other.at >= file.ends[at] - 1 && other.shown > shown);
    if (!isKnown && isClosed && old.length > 0) return standsFor(line, { text: file.lines[at], at });
  }
  return undefined;
}

/** Where the file has shared lines twice, a new line that it has too may point to the other place. */
function checkCopies(placement: Placement): PossibleMisplacement | undefined {
  const { file, chain, assembly } = placement;
  const telling = chain.filter(({ at }) => isTelling(file.lines[at]));
  const byLooseKey = groupBy(file.lines, looseKeyOf);
  const isTwice = ({ at }: Anchor): boolean => byLooseKey.get(looseKeyOf(file.lines[at]))!.length > 1;
  if (!(assembly.losses.length > 0 ? telling.some(isTwice) : telling.every(isTwice))) return undefined;
  for (const { text, at, shown } of assembly.pieces) {
    const copy = at === undefined && copyElsewhere(placement, shown!, looseKeyOf);
    if (!copy || chain.some((anchor) => anchor.at === copy.at)) continue;
    // A line that only moves within its stretch, as when it is wrapped, is its own copy.
    if (chain.some((anchor) => anchor.at < copy.at! !== anchor.shown < shown!)) return standsFor(text, copy);
  }
  return undefined;
}

/** A shared line is not taken from beyond the block that the excerpt shows it in, and no half of a statement stays. */
function checkExtents({ file, excerpt, chain, assembly: { pieces } }: Placement): PossibleMisplacement | undefined {
  const placeOf = new Map(chain.map(({ shown, at }) => [shown, at]));
  const isWrapped = (text: string): boolean => /\s=>?$/.test(text);
  for (const { shown, at } of chain) {
    const line = excerpt.lines[shown]!;
    let head = excerpt.parents[shown];
    while (head >= 0 && !placeOf.has(head)) head = excerpt.parents[head];
    if (head >= 0 && at >= file.ends[placeOf.get(head)!]) return standsFor(line, { text: file.lines[at], at });
    const isCut = isWrapped(file.lines[at]) && !isWrapped(line) && !holdsElision(excerpt, shown);
    if (isCut && pieces.some((piece) => piece.at === at + 1 && piece.shown === undefined))
      return { line, reason: `would leave line ${at + 2} behind` };
  }
  return undefined;
}

/** A declaration keeps its attributes and its documentation. */
function checkAttributes({ file, assembly: { pieces } }: Placement): PossibleMisplacement | undefined {
  const placeOf = new Map(pieces.map(({ at }, i) => [at, i]));
  for (const [i, { text, at }] of pieces.entries()) {
    if (at === undefined || !(isAttribute(text) || /^\s*(?:\/\/\/|\/\*\*.*\*\/)/.test(text))) continue;
    const between = pieces.slice(i + 1, placeOf.get(at + 1) ?? 0);
    const taker = between.find((piece) => keyOf(piece.text) !== undefined);
    if (taker && hasText(file.lines[at + 1]))
      return { line: taker.text, reason: `would take line ${at + 1} from the code below it: ${text.trim()}` };
  }
  return undefined;
}

export function findAmbiguity(placement: Placement): PossibleMisplacement | undefined {
  const { edges, losses } = placement.assembly;
  return (
    checkNesting(placement) ??
    edges.map((edge) => checkEdge(placement, edge)).find(Boolean) ??
    losses.map((loss) => checkLoss(placement, loss)).find(Boolean) ??
    checkExtents(placement) ??
    checkNameless(placement) ??
    checkAttributes(placement) ??
    checkCopies(placement)
  );
}
