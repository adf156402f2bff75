import { groupBy } from '../../model/groups.js';
import { indentOf, isBlank } from '../../model/text.js';
import { similarity } from './placing.js';

/** A line of an excerpt that is a line of the file, or a new version of one. */
export interface Anchor {
  readonly shown: number;
  readonly at: number;
  readonly weight: number;
}

const MOST_ANCHORS = 5000;
const COST_OF_A_LOST_LINE = 0.1;

export function isTelling(line: string): boolean {
  return /[\p{L}\p{N}]{2}/u.test(line) && !/^\s*(end|else:?|\} else \{|<\/\w+>|return;?|break;?|pass)\s*$/.test(line);
}

/** What a line declares or sets, which stays when its value or parameters change. */
function keyOf(line: string): string | undefined {
  const text = line.trim().slice(0, 300);
  const imported = /^import .* from (\S+?);?$|^from (\S+) import /.exec(text);
  if (imported) return `import ${imported[1] ?? imported[2]}`;
  return /^((?:[\w$]+ )+[\w$]+) ?[({<]|^((?:[\w$]+ )*[\w$."'-]+) ?[=:]/.exec(text)?.slice(1).find(Boolean);
}

/** For a line that declares nothing, such as the head of a loop: the lines that it may be a small edit of. */
function editedFrom(file: readonly string[], line: string): number[] {
  const opensBlock = /[{:]$|\bdo\b/.test(line.trimEnd());
  return opensBlock ? [...file.keys()].filter((at) => similarity(line, file[at]) >= 0.75) : [];
}

function indexBy(lines: readonly string[], key: (line: string) => string | undefined): Map<string, number[]> {
  return groupBy(lines.keys(), (at) => key(lines[at]) || undefined);
}

/** Every pairing of lines that could be meant. Undefined entries of `shown` are elisions. */
export function possibleAnchors(file: readonly string[], shown: readonly (string | undefined)[]): Anchor[] {
  const [byText, byKey] = [indexBy(file, (line) => line.trim()), indexBy(file, keyOf)];
  const shownTexts = new Set(shown.map((line) => line?.trim()));
  const anchors: Anchor[] = [];
  // The body of something new, such as a function, is new too, though its lines may be found elsewhere.
  let newIndent: number | undefined;
  shown.forEach((line, i) => {
    if (line === undefined) newIndent = undefined;
    if (line === undefined || isBlank(line)) return;
    const indent = indentOf(line).length;
    if (newIndent !== undefined && (indent > newIndent || (indent === newIndent && !isTelling(line)))) return;
    const exact = byText.get(line.trim()) ?? [];
    const alike = exact.length > 0 ? [] : (byKey.get(keyOf(line) ?? '') ?? (keyOf(line) ? [] : editedFrom(file, line)));
    const changed = alike.filter((at) => !shownTexts.has(file[at].trim()));
    newIndent = exact.length + changed.length === 0 ? indent : undefined;
    const weight = exact.length === 0 ? 0.6 : isTelling(line) ? 1 : 0.3;
    for (const at of [...exact, ...changed]) {
      const isLevel = indentOf(file[at]).length === indent;
      if (isLevel || exact.length > 0) anchors.push({ shown: i, at, weight: weight * (isLevel ? 1 : 0.5) });
    }
  });
  return anchors.length > MOST_ANCHORS ? anchors.filter(({ weight }) => weight > 0.3).slice(0, MOST_ANCHORS) : anchors;
}

/** The heaviest chain of anchors in order. Between equals it takes the earliest, or the latest. */
export function bestChain(
  anchors: readonly Anchor[],
  shown: readonly (string | undefined)[],
  takesLatest: boolean,
): Anchor[] {
  let elisions = 0;
  const parts = shown.map((line) => (line === undefined ? ++elisions : elisions));
  const beats = (score: number, best: number): boolean => (takesLatest ? score > best - 1e-9 : score > best + 1e-9);
  const scores: number[] = [];
  const earlier: number[] = [];
  let last = -1;
  anchors.forEach((anchor, i) => {
    let [best, from] = [0, -1];
    for (let j = 0; j < i && anchors[j].shown < anchor.shown; j++) {
      const other = anchors[j];
      if (other.at >= anchor.at) continue;
      const lost = parts[other.shown] === parts[anchor.shown] ? anchor.at - other.at - 1 : 0;
      const score = scores[j] - lost * COST_OF_A_LOST_LINE * (lost > anchor.shown - other.shown ? 1 : 0.1);
      if (beats(score, best)) [best, from] = [score, j];
    }
    [scores[i], earlier[i]] = [best + anchor.weight, from];
    if (last < 0 || beats(scores[i], scores[last])) last = i;
  });
  const chain: Anchor[] = [];
  for (let i = last; i >= 0; i = earlier[i]) chain.unshift(anchors[i]);
  return chain;
}
