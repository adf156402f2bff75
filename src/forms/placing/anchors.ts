import {
  isAttribute,
  isCloser,
  isControl,
  isImport,
  isPreamble,
  isTelling,
  keyOf,
  opensEntry,
} from '../../code/line-kinds.js';
import { groupBy } from '../../model/groups.js';
import { LIKENESS } from '../../model/likeness.js';
import { indentOf } from '../../text/lines.js';
import { importsSameName } from './imports.js';
import { depthOf, hasText, type Nested, type Shown } from './nesting.js';
import { LOOSE, similarity } from './placing.js';

/** A line of an excerpt that is a line of the file, or a new version of one. */
export interface Anchor {
  readonly shown: number;
  readonly at: number;
  readonly weight: number;
}

export interface Chain {
  readonly anchors: readonly Anchor[];
  readonly score: number;
}

/** How to choose between chains. Where the choice depends on it, the excerpt is ambiguous. */
export interface Scoring {
  readonly takesLatest: boolean;
  readonly costPerGap: number;
  readonly costPerLostLine: number;
}

const WEIGHT = { telling: 1, changed: 0.6, commonplace: 0.3 };
const MOST_ANCHORS = 2000;

/** A line without what changes when another is put after it. */
export function looseKeyOf(line: string): string {
  return LOOSE(line).replace(/,$/, '');
}

/** Whether the block that opens at a line of the excerpt has lines left out. */
export function holdsElision({ lines, ends }: Nested<Shown>, head: number): boolean {
  return lines.slice(head + 1, ends[head]).includes(undefined);
}

/** The loops and conditions whose head the line may be an edit of: their body is left out, or shown again. */
function editedHeads(file: Nested, excerpt: Nested<Shown>, head: number): number[] {
  const line = excerpt.lines[head]!;
  if (!isControl(line)) return [];
  const inner = excerpt.lines.slice(head + 1, excerpt.ends[head]);
  const body = new Set(inner.filter(hasText).map(looseKeyOf));
  const isElided = holdsElision(excerpt, head);
  const wraps = (other: string): boolean =>
    indentOf(other) === indentOf(line) && isTelling(other) && body.has(looseKeyOf(other));
  if (!isElided && file.lines.some(wraps)) return [];
  const sharesBody = (at: number): boolean =>
    /^\s*(for|while)/.test(line) &&
    file.lines.slice(at + 1, file.ends[at]).some((other) => isTelling(other) && body.has(looseKeyOf(other)));
  return [...file.lines.keys()].filter(
    (at) =>
      isControl(file.lines[at]) &&
      similarity(line, file.lines[at]) >= LIKENESS.editedLine &&
      (isElided || sharesBody(at)),
  );
}

/** Whether a line says nothing without the declaration below it. */
function leadsDeclaration(line: string): boolean {
  return isAttribute(line) || /^\s*(?:@[\w.]+\(\{?|\/\*\*)$/.test(line);
}

/** The name of what an attribute is about: the next line that is neither an attribute nor a comment. */
function subjectOf({ lines, ends }: Nested<Shown>, attribute: number): string | undefined {
  let at = attribute;
  while (hasText(lines[at]) && (leadsDeclaration(lines[at]!) || isPreamble(lines[at]!))) at = ends[at];
  const subject = lines[at];
  return subject && (keyOf(subject) ?? looseKeyOf(subject).replace(/ ?[({].*/, ''));
}

/** For a line that many blocks may have, what tells them apart. Any one will do, and one that is left out always does. */
function identitiesOf(code: Nested<Shown>, at: number): (string | undefined)[] {
  const { lines, parents, ends } = code;
  const line = lines[at]!;
  const opening = (count: number): string | undefined => {
    const first = lines.slice(at + 1, Math.min(at + 1 + count, ends[at]));
    return first.length > 0 && first.every(hasText) ? first.map(looseKeyOf).join() : undefined;
  };
  if (leadsDeclaration(line)) return ends[at] > at + 1 ? [subjectOf(code, at), opening(1)] : [subjectOf(code, at)];
  if (/^import (?:type )?\{$/.test(line)) return [/from (\S+?);?$/.exec(looseKeyOf(lines[ends[at] - 1] ?? ''))?.[1]];
  // Entries in XML often share their first line, such as a group.
  return opensEntry(line, lines[parents[at]]) ? [opening(line.includes('<') ? 2 : 1)] : [undefined];
}

/** Every pairing of lines that could be meant. */
export function possibleAnchors(file: Nested, excerpt: Nested<Shown>): Anchor[] {
  const indexBy = (key: (line: string) => string | undefined): Map<string, number[]> =>
    groupBy(file.lines.keys(), (at) => key(file.lines[at]) || undefined);
  const [byLooseKey, byKey] = [indexBy(looseKeyOf), indexBy(keyOf)];
  const shownKeys = new Set(excerpt.lines.filter(hasText).map(looseKeyOf));
  const anchors: Anchor[] = [];
  const fresh = new Set<number>();
  excerpt.lines.forEach((line, shown) => {
    if (!hasText(line)) return;
    const isLevel = (at: number): boolean => indentOf(file.lines[at]) === indentOf(line);
    // The body of something new, such as a function, is new too, though its lines may be found elsewhere.
    if (fresh.has(excerpt.parents[shown])) return void fresh.add(shown);
    const identities = identitiesOf(excerpt, shown);
    const mayBeSame = (at: number): boolean =>
      isLevel(at) &&
      (identities.includes(undefined) ||
        identitiesOf(file, at).some((other) => other === undefined || identities.includes(other)));
    const same = (byLooseKey.get(looseKeyOf(line)) ?? []).filter(mayBeSame).slice(0, MOST_ANCHORS);
    const changed = (byKey.get(keyOf(line) ?? '') ?? (same.length > 0 ? [] : editedHeads(file, excerpt, shown)))
      .slice(0, MOST_ANCHORS)
      .filter((at) => mayBeSame(at) && !same.includes(at))
      .filter(
        (at) =>
          !isImport(line.trim()) ||
          /[({]$/.test(line) ||
          /[({]$/.test(file.lines[at]) ||
          importsSameName(line, file.lines[at]),
      )
      .filter((at) => excerpt.parents[shown] >= 0 || !shownKeys.has(looseKeyOf(file.lines[at])));
    if (same.length + changed.length === 0) fresh.add(shown);
    const weight = isTelling(line) ? WEIGHT.telling : WEIGHT.commonplace;
    const found = [
      ...same.map((at) => ({ shown, at, weight })),
      ...changed.map((at) => ({ shown, at, weight: WEIGHT.changed })),
    ];
    if (anchors.length <= MOST_ANCHORS * 50) anchors.push(...found.sort((a, b) => a.at - b.at));
  });
  if (anchors.length <= MOST_ANCHORS) return anchors;
  // In a long, repetitive file the rarest lines place the rest.
  const competitors = groupBy(anchors, ({ shown }) => shown);
  const rarest = [...competitors.values()].sort((a, b) => a.length - b.length).flat();
  return rarest.slice(0, MOST_ANCHORS).sort((a, b) => a.shown - b.shown || a.at - b.at);
}

/** Where in the file the block opens that the excerpt shows around the anchor. */
function openingOf(file: Nested, excerpt: Nested<Shown>, { shown, at }: Anchor): number {
  const head = excerpt.lines[excerpt.parents[shown]];
  let opening = file.parents[at];
  while (head !== undefined && opening >= 0 && depthOf(file.lines[opening]) > depthOf(head))
    opening = file.parents[opening];
  return opening;
}

/** For a line whose block opens out of sight: the first line above it that is surely in that block. */
function blockEntry(shown: Shown, index: number): number {
  const least = depthOf(shown[index]!) + Number(isCloser(shown[index]!));
  const isInside = (line?: string): boolean => line !== undefined && (!hasText(line) || depthOf(line) >= least);
  let entry = index;
  while (entry > 0 && isInside(shown[entry - 1])) entry--;
  return entry;
}

/** For each line, how many so far are not blank. */
function textLinesUpTo(lines: Shown): number[] {
  let count = 0;
  return lines.map((line) => (hasText(line) ? ++count : count));
}

/** The heaviest chain of anchors that keeps their order, and keeps each in the block that the excerpt shows it in. */
export function bestChain(file: Nested, excerpt: Nested<Shown>, anchors: readonly Anchor[], scoring: Scoring): Chain {
  let elisions = 0;
  const parts = excerpt.lines.map((line) => (line === undefined ? ++elisions : elisions));
  const beats = (score: number, best: number): boolean => score > best + (scoring.takesLatest ? -1e-9 : 1e-9);
  const [inFile, inExcerpt] = [textLinesUpTo(file.lines), textLinesUpTo(excerpt.lines)];
  const scores: number[] = [];
  const earlier: number[] = [];
  let last = -1;
  anchors.forEach((anchor, i) => {
    const [head, opening] = [excerpt.parents[anchor.shown], openingOf(file, excerpt, anchor)];
    // A line is not known by itself where the head of its block is unknown.
    const needsHead = head >= 0 && (isCloser(excerpt.lines[anchor.shown]!) || anchor.weight < WEIGHT.telling);
    const entry = head >= 0 ? head : blockEntry(excerpt.lines, anchor.shown);
    let [best, from] = [needsHead ? -Infinity : 0, -1];
    for (let j = 0; j < i && anchors[j].shown < anchor.shown; j++) {
      const other = anchors[j];
      if (other.at >= anchor.at || scores[j] === -Infinity) continue;
      if (other.shown < entry ? needsHead : other.at < opening) continue;
      const lost = inFile[anchor.at] - inFile[other.at] - 1;
      const added = inExcerpt[anchor.shown] - inExcerpt[other.shown] - 1;
      const isInterrupted = parts[other.shown] === parts[anchor.shown] && lost + added > 0;
      const cost = isInterrupted ? scoring.costPerGap + Math.min(lost, 100) * scoring.costPerLostLine : 0;
      if (beats(scores[j] - cost, best)) [best, from] = [scores[j] - cost, j];
    }
    [scores[i], earlier[i]] = [best + anchor.weight, from];
    if (beats(scores[i], scores[last] ?? 0)) last = i;
  });
  const chain: Anchor[] = [];
  for (let i = last; i >= 0; i = earlier[i]) chain.push(anchors[i]);
  return { anchors: chain.reverse(), score: scores[last] ?? 0 };
}
