import { codeAt } from '../code/file-text.js';
import { endsWithComma } from '../code/statements.js';
import { type CodeLine, GUESS, readCode, readLike, textsOf, tokensIn, wordCountOf, wordsIn } from '../code/tokens.js';
import type { CodeBlock } from '../guide/linked-pages.js';
import { rowsOf } from '../guide/rows.js';
import { addTo } from '../model/groups.js';
import type { Link, Piece, SourceStep } from '../model/link.js';
import { memoized } from '../model/memo.js';
import { countsOf, countUnshared } from '../text/line-likeness.js';
import { type Disagreement, disagreementsOf } from './differences.js';
import { isSought } from './locate/locate.js';
import { ownStepFinder } from './locate/own-step.js';
import { codeOfParts } from './prove/block.js';

// Tells a block that has drifted from the repo from one that differs on purpose. A guide that goes on to show the
// file's lines meant the earlier form. A small difference from lines that it never shows is most likely a mistake.

/** How likely a mistake each kind of difference is. */
const SUSPICION = {
  /** A name, number, string or operator is another, or indentation puts a line into another group. */
  replaced: 0.9,
  /** A line has more or less in it, as with a new argument. */
  extended: 0.7,
  /** One item of a list, call or literal is only on one side. */
  item: 0.55,
  /** Readers are left with statements that the file lacks. */
  leftOver: 0.52,
  rewritten: 0.4,
  /** Whole statements are only on one side, as in an abridgement or an experiment. */
  statements: 0.3,
  /** Only brackets, separators, quotes and order differ. */
  layout: 0.2,
  /** The guide shows the file's lines later, or the block has a placeholder. */
  meant: 0.05,
} as const;
const DRIFT = 0.5;
/** What is left of a suspicion in a block that is an early form elsewhere, and in a sketch or a variation. */
const [IN_A_STAGE, IN_AN_ASIDE] = [0.7, 0.5];
/** A block with more differing lines than this, and a third of its words in them, is a sketch. */
const MOST_LINES_OF_SLIP = 3;

const PLACEHOLDER = /\b(?:todo|fixme|xxx|foo|your[ _-]\w+|example\.com)\b|\.\.\.|…|(?:\/\/|#) *optional\b/i;
const ANNOUNCES =
  /\b(?:for now|temporar\w+|for (?:example|instance)|alternatively|(?:could|might|can also)(?: \w+)? (?:use|write|do|be)|something like|let's try|experiment|suppose|imagine|won't (?:work|compile)|doesn't (?:work|compile))\b/i;

/** The steps, and all the guide's blocks with their links. */
export interface Surroundings {
  readonly steps: readonly SourceStep[];
  readonly codeBlocks: readonly CodeBlock[];
  readonly linkAt: (at: number) => Link | undefined;
}

/** Such a guide takes the repo's code from the files, so a block with its own text is a variation. */
const mostlyIncludes = memoized(
  (blocks: readonly CodeBlock[]) =>
    blocks.filter(({ includes }) => includes.length > 0).length > blocks.filter(isSought).length,
  new WeakMap(),
);

/** For each word, the lines of the guide's blocks that have it. */
const linesByWord = memoized((blocks: readonly CodeBlock[]) => {
  const found = new Map<string, { at: number; words: Set<string> }[]>();
  blocks.forEach((block, at) => {
    const code = rowsOf(block).flatMap(({ role, sign, text }) => (role === 'code' && sign !== '-' ? text : []));
    for (const line of readCode(code, GUESS)) {
      const words = new Set(wordsIn([line]));
      for (const word of words) addTo(found, word, { at, words });
    }
  });
  return found;
}, new WeakMap());

/** Whether a later block has the line's new words, with most of its others. */
function isShownLater(
  line: CodeLine,
  known: ReadonlySet<string>,
  blocks: readonly CodeBlock[],
  isLater: (at: number) => boolean,
): boolean {
  const words = [...new Set(wordsIn(readCode([line.text], GUESS)))];
  const fresh = words.filter((word) => !known.has(word));
  const [rarest = []] = words.map((word) => linesByWord(blocks).get(word) ?? []).sort((a, b) => a.length - b.length);
  const holders = fresh.length > 0 ? (linesByWord(blocks).get(fresh[0]) ?? []) : rarest;
  return holders.some(
    ({ at, words: others }) =>
      isLater(at) &&
      (fresh.length > 0 ? fresh : words).every((word) => others.has(word)) &&
      (fresh.length > 0 || [...others].every((word) => words.includes(word) || !known.has(word))) &&
      words.filter((word) => others.has(word)).length * 2 > Math.max(words.length, others.size / 2),
  );
}

/** Whether no later block shows these lines of the file again, so that readers keep what this one gives them. */
function isLastWord({ piece }: Disagreement, { codeBlocks, linkAt }: Surroundings, at: number): boolean {
  const overlaps = ({ step, path, line, lines }: Piece): boolean =>
    step === piece.step &&
    path === piece.path &&
    line < piece.line + piece.lines.length &&
    piece.line < line + lines.length;
  return !codeBlocks.some((_, other) => other > at && linkAt(other)?.pieces.some(overlaps));
}

/** `inFile` and `inBlock` are the keys of all their lines. A line that the other side has elsewhere has only moved. */
function suspicionOf(
  found: Disagreement,
  [inFile, inBlock]: ReadonlySet<string>[],
  around: Surroundings,
  at: number,
): number {
  const { codeBlocks: blocks, linkAt } = around;
  if (found.isNested) return SUSPICION.replaced;
  const own = found.own.flatMap(({ code }) => (inFile.has(code.key) ? [] : code));
  const theirs = found.theirs.flatMap(({ code }) => (inBlock.has(code.key) ? [] : code));
  const [known, theirWords] = [own, theirs].map((lines) => new Set(wordsIn(lines)));
  const keysOf = (lines: CodeLine[]): string[] =>
    tokensIn(lines).flatMap(({ key }) => (/^[\s(){},;"'`\\]+$/.test(key) ? [] : key));
  const [ownKeys, theirKeys] = [own, theirs].map(keysOf);
  const unshared = countUnshared(countsOf(ownKeys), countsOf(theirKeys));
  // Words that swap places within a line change its meaning.
  if (unshared === 0 && (own.length > 1 || ownKeys.join() === theirKeys.join())) return SUSPICION.layout;
  const telling = theirs.filter((line) => line.wordCount > 0);
  // Where one word stands for another, a block of a later step that has the right word only confirms the slip.
  const isSwap = unshared === 2 && ownKeys.length === theirKeys.length;
  const isHere = ({ step, path, line, lines }: Piece): boolean =>
    path === found.piece.path &&
    (step === found.piece.step
      ? found.theirs.some(({ place }) => line < place.line! && place.line! <= line + lines.length)
      : !isSwap || step < found.piece.step);
  const isLater = (other: number): boolean =>
    (other > at || (other < at && blocks[other].frame.file === blocks[at].frame.file)) &&
    (linkAt(other)?.pieces.some(isHere) ?? true);
  const later = telling.filter((line) => isShownLater(line, known, blocks, isLater));
  if (later.length * 2 >= Math.max(telling.length, 1)) return SUSPICION.meant;
  if (own.some(({ text }) => PLACEHOLDER.test(text))) return SUSPICION.meant;
  if (wordCountOf(own) === 0 || wordCountOf(theirs) === 0) {
    const [only, ...others] = [...own, ...theirs].filter(({ wordCount }) => wordCount > 0);
    if (only && others.length === 0 && endsWithComma(only)) return SUSPICION.item;
    return wordCountOf(own) > 0 && isLastWord(found, around, at) ? SUSPICION.leftOver : SUSPICION.statements;
  }
  const isExtended = own.length === 1 && unshared === Math.abs(ownKeys.length - theirKeys.length);
  if (isExtended && isLastWord(found, around, at)) return SUSPICION.extended;
  if (unshared > 2 * Math.max(own.length, 2) && unshared * 3 > ownKeys.length) return SUSPICION.rewritten;
  const losesWords = [...known].some((word) => !theirWords.has(word));
  return losesWords || ownKeys.length === theirKeys.length ? SUSPICION.replaced : SUSPICION.extended;
}

export interface Verdict {
  readonly kind: 'drift' | 'stage';
  readonly suspicion: number;
  readonly disagreements: readonly Disagreement[];
}

/** Undefined where the block does not differ. */
export function verdictOn(block: CodeBlock, link: Link, around: Surroundings): Verdict | undefined {
  const { steps, codeBlocks: blocks } = around;
  const disagreements = disagreementsOf(block, link, steps);
  if (disagreements.length === 0) return undefined;
  const at = blocks.indexOf(block);
  const [file, code] = [
    codeAt(steps[link.pieces[0].step].tree, link.pieces[0].path),
    codeOfParts(block, link.text, [[]]).flat(),
  ];
  const keys = [file, readLike(textsOf(code), file)].map((lines) => new Set(lines.map(({ key }) => key)));
  const all = disagreements.map((found) => suspicionOf(found, keys, around, at));
  const own = disagreements.flatMap((found) => found.own.map((line) => line.code));
  const isSketch = own.length > MOST_LINES_OF_SLIP && wordCountOf(own) * 3 > wordCountOf(code);
  const prose = block.frame.file.lines.slice(block.proseStart, block.frame.opening).slice(-5).join(' ');
  const isAside =
    ANNOUNCES.test(prose) ||
    (ownStepFinder(steps)(block.frame.file) ?? link.pieces[0].step) !== link.pieces[0].step ||
    mostlyIncludes(blocks) ||
    (code.length === 1 && block.name === undefined && Math.max(...all) < SUSPICION.replaced);
  const suspicion =
    Math.max(...all) * (all.includes(SUSPICION.meant) ? IN_A_STAGE : 1) * (isSketch || isAside ? IN_AN_ASIDE : 1);
  return { kind: suspicion >= DRIFT ? 'drift' : 'stage', suspicion: Math.round(suspicion * 100) / 100, disagreements };
}
