import { isControl, isImport, isTelling, keyOf, opensEntry } from '../../code/line-kinds.js';
import { LIKENESS } from '../../model/likeness.js';
import { type Anchor, looseKeyOf } from './anchors.js';
import type { Assembly, Piece } from './assembly.js';
import { importAt, importsSameName } from './imports.js';
import { depthOf, hasText, type Nested, type Shown } from './nesting.js';
import { EXACT, similarity } from './placing.js';

// The lines of a file that a new line of an excerpt resembles.

export interface Placement {
  readonly file: Nested;
  readonly excerpt: Nested<Shown>;
  readonly chain: readonly Anchor[];
  readonly assembly: Assembly;
}

export function bodyOf({ lines, ends }: Nested<Shown>, head: number): string[] {
  return lines
    .slice(head + 1, ends[head])
    .filter(hasText)
    .filter(isTelling)
    .map(looseKeyOf);
}

/** What a statement begins with: the function that it calls, its tag or its keyword. */
function leadOf(line: string): string | undefined {
  return /^(?:await )?[<@]?[\w$.]+|^\/\/|^#/.exec(line.trim())?.[0];
}

/** The names that a `const` or the like declares, alone or in a pattern. */
function declaredBy(line: string): string[] | undefined {
  return /^(?:export )?(?:const|let|var) (?:mut )?([^=]+)=/.exec(line.trim())?.[1].match(/[\w$]+/g) ?? undefined;
}

function mayBeEditOf(line: string, old: string): boolean {
  const [key, oldKey] = [keyOf(line), keyOf(old)];
  const [names, oldNames] = [declaredBy(line), declaredBy(old)];
  if (names && oldNames && names.some((name) => oldNames.includes(name))) return true;
  if ((key === undefined || oldKey === undefined) && !(names && oldNames))
    return similarity(line, old) >= LIKENESS.editedLine || (leadOf(line) !== undefined && leadOf(line) === leadOf(old));
  const valueOf = (text: string): string => looseKeyOf(text).replace(/^[^=:]*/, '');
  return /\w\(/.test(valueOf(line)) && valueOf(line) === valueOf(old);
}

/** The line left out that a new line, with its block, may be a copy or a new version of. */
export function otherCandidateFor(
  { file, excerpt }: Placement,
  head: number,
  siblings: readonly Piece[],
  near: number,
): Piece | undefined {
  const line = excerpt.lines[head]!;
  const [key, looseKey, body] = [keyOf(line), looseKeyOf(line), new Set(bodyOf(excerpt, head))];
  const isBlock = excerpt.ends[head] > head + 1;
  if (isImport(line.trim())) {
    const whole = importAt(excerpt.lines, head);
    return siblings.find(({ text, at }) => {
      const old = isImport(text.trim()) && importAt(file.lines, at!);
      return old && (importsSameName(whole, old) || (keyOf(whole) ?? whole) === keyOf(old));
    });
  }
  const isEntry = isBlock && opensEntry(line, excerpt.lines[excerpt.parents[head]]);
  return siblings.find(({ text, at }, i) => {
    if (isEntry && looseKeyOf(text) === looseKey) return bodyOf(file, at!).some((other) => body.has(other));
    if (looseKeyOf(text) === looseKey ? isTelling(line) || !isBlock : key !== undefined && key === keyOf(text))
      return true;
    // A block that wraps the line.
    if (body.has(looseKeyOf(text))) return true;
    const oldBody = bodyOf(file, at!);
    const shared = oldBody.filter((other) => body.has(other)).length;
    const [smaller, larger] = [Math.min(body.size, oldBody.length), Math.max(body.size, oldBody.length)];
    // A block that was renamed.
    if (shared * 2 > larger || (shared > 1 && shared * 3 >= smaller * 2)) return true;
    if (i >= near || !isTelling(line)) return false;
    if (!isBlock || oldBody.length === 0) return mayBeEditOf(line, text) && !(isBlock && key !== undefined);
    return isControl(line) && similarity(line, text) >= LIKENESS.editedLine;
  });
}

/** The same line elsewhere in the file, next to the same neighbour: the excerpt may be about that place. */
export function copyElsewhere({ file, excerpt }: Placement, shown: number, likeness = EXACT): Piece | undefined {
  const line = excerpt.lines[shown]!;
  const [above, below] = [excerpt.lines.slice(0, shown).reverse(), excerpt.lines.slice(shown + 1)].map((side) =>
    side.find((other) => other === undefined || isTelling(other)),
  );
  const isBeside = (neighbour: string | undefined, at: number): boolean =>
    neighbour !== undefined && looseKeyOf(neighbour) === looseKeyOf(file.lines[at] ?? '');
  const at = file.lines.findIndex(
    (other, i) => likeness(other) === likeness(line) && (isBeside(above, i - 1) || isBeside(below, i + 1)),
  );
  return at >= 0 && isTelling(line) && !opensEntry(line) ? { text: line, at } : undefined;
}

/** A line that stays in the same block and says the same, as where the excerpt has its lines in another order. */
export function copyOf({ file, excerpt, chain, assembly }: Placement, shown: number): Piece | undefined {
  const line = excerpt.lines[shown]!;
  const parent = depthOf(line) === 0 ? -1 : chain.find((anchor) => anchor.shown === excerpt.parents[shown])?.at;
  const isCopy = ({ text, at, shown: other }: Piece): boolean =>
    other === undefined && file.parents[at!] === parent && looseKeyOf(text) === looseKeyOf(line);
  return isTelling(line) && !opensEntry(line) && !(isImport(line) && excerpt.ends[shown] > shown + 1)
    ? assembly.pieces.find(isCopy)
    : undefined;
}
