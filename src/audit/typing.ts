import { codeAt } from '../code/file-text.js';
import { isImport, isTelling, keyOf } from '../code/line-kinds.js';
import { type CodeLine, codeWordsOf, GUESS, modeOf, readCode, wordsIn } from '../code/tokens.js';
import { isHiddenFromReaders } from '../guide/code-block.js';
import { wordsIn as wordsInText } from '../guide/mentions.js';
import { proseOf } from '../guide/quotes.js';
import { rowsOf } from '../guide/rows.js';
import { changesBetween } from '../model/changes.js';
import { isGenerated } from '../model/files/generated.js';
import { nameOf } from '../model/files/paths.js';
import { goingForward } from '../model/going-forward.js';
import { addTo, groupBy } from '../model/groups.js';
import { LIKENESS } from '../model/likeness.js';
import { memoized } from '../model/memo.js';
import { ifPresent } from '../model/problem.js';
import { Tree } from '../model/tree.js';
import type { ShownBlock } from '../project/results/audit.js';
import { renamesIn } from '../text/likeness.js';
import { hunksBetween } from '../text/line-diff.js';
import { runsOf } from '../text/line-numbers.js';
import { sameLines } from '../text/lines.js';
import { type AuditedGuide } from './guide.js';
import { hasNeededLine } from './needed-lines.js';

// What does a reader still lack after typing all that the guide shows? Lines are compared by their pairs of neighbouring
// words, so wrapping and style do not matter. A line that any part of the guide has counts as shown.

/** What an editor or a tool writes, and a reader may well have otherwise. */
const BOILERPLATE =
  /^(?:package [\w.]+;?$|import \($|<\?php|#!|\s{0,4}"?(?:name|version|edition|description|authors?)"?(?: =|": )\s*["[])/;
/** Settings of editors and of CI are no part of the program. */
const TOOLING = /(^|\/)\.(git|vscode|idea|editorconfig|travis)/;
/** How far from a block a sentence may tell readers to remove something. */
const NEAR_LINES = 60;
/** A file may lose this many lines and still be the same program. */
const FEW_LINES = 8;

function pairsIn(lines: readonly CodeLine[]): string[] {
  return wordsIn(lines).flatMap((word, at, all) => (at > 0 ? [word, `${all[at - 1]} ${word}`] : word));
}

/** The pairs of a line, or its only word. */
function ownPairsOf(line: CodeLine): string[] {
  return pairsIn([line]).filter((pair) => line.wordCount === 1 || pair.includes(' '));
}

/** Whether some lines have a line, however they wrap it. */
class Lines {
  private readonly keys: ReadonlySet<string>;
  private pairs?: ReadonlySet<string>;

  constructor(private readonly runs: readonly (readonly CodeLine[])[]) {
    this.keys = new Set(runs.flatMap((run) => run.map(({ key }) => key)));
  }

  hasPair(pair: string): boolean {
    return (this.pairs ??= new Set(this.runs.flatMap(pairsIn))).has(pair);
  }

  hasExactly({ key }: CodeLine): boolean {
    return this.keys.has(key);
  }

  has(line: CodeLine): boolean {
    return this.hasExactly(line) || ownPairsOf(line).every((pair) => this.hasPair(pair));
  }
}

/** What one step does to one file that the guide shows. */
export interface FileChange {
  readonly step: number;
  readonly path: string;
  readonly isNew: boolean;
  /** Whether a block of this step shows the file. */
  readonly hasBlock: boolean;
  /** How many lines of code it adds. */
  readonly added: number;
  /** How many of those no block has to the letter. */
  readonly inexact: number;
  /** Whether the code that readers type depends on an unshown line. */
  readonly isNeeded: boolean;
  /** How many added lines no block has in any form. */
  readonly lacking: number;
  readonly unshown: readonly { readonly sign: '+' | '-'; readonly at: number; readonly line: CodeLine }[];
}

function matters(line: CodeLine): boolean {
  return line.wordCount > 0 && isTelling(line.text.slice(0, line.codeEnd)) && !BOILERPLATE.test(line.text);
}

/** Follows the guide as a reader who types all that it shows. */
export class Reader {
  private readonly shown: Lines;
  private readonly removed: Lines;
  private readonly codeOf: ReadonlyMap<ShownBlock, readonly CodeLine[]>;
  private readonly blocksAt: ReadonlyMap<number, readonly ShownBlock[]>;
  /** The inline code and commands near each step's blocks. */
  private readonly quotesAt = new Map<number, string[]>();

  constructor(private readonly guide: AuditedGuide) {
    const visible = guide.blocks.filter(({ block }) => !isHiddenFromReaders(block.frame));
    const sideOf = (isRemoved: boolean): CodeLine[][] =>
      visible.map(({ block, lines, ranges }) => {
        const texts = rowsOf(block, lines).flatMap(({ sign, text }) => ((sign === '-') === isRemoved ? text : []));
        return readCode(texts, ranges.length > 0 ? modeOf(ranges[0].path) : GUESS);
      });
    // What one language takes for a comment is code in another, so a quote is read as mere words.
    const quoted = guide.quotes.map(({ text }) => readCode([wordsInText(text).join(' ')], GUESS));
    this.codeOf = new Map(sideOf(false).map((code, at) => [visible[at], code]));
    [this.shown, this.removed] = [new Lines([...this.codeOf.values(), ...quoted]), new Lines(sideOf(true))];
    // A block that is out of order most likely has its step by chance.
    const inOrder = goingForward(guide.blocks.map(({ step }) => step));
    this.blocksAt = groupBy(
      guide.blocks.filter(({ step }, at) => step === inOrder[at]),
      ({ step, ranges }) => (ranges.length > 0 ? step : undefined),
    );
    for (const quote of guide.quotes)
      for (const step of guide.stepsAround(quote)) addTo(this.quotesAt, step, quote.text);
  }

  /** Steps that no block shows are taken together with the next one, since the reader never stops at them. */
  changes(): FileChange[] {
    const { steps, shown } = this.guide;
    const [stops, paths] = [[...this.blocksAt.keys()], new Set<string>()];
    return stops.flatMap((step, i) => {
      for (const { path } of this.blocksAt.get(step)!.flatMap(({ ranges }) => ranges))
        if (!TOOLING.test(path)) paths.add(path);
      const before = steps[stops[i - 1]]?.tree ?? steps[0].parent ?? Tree.EMPTY;
      const changes = changesBetween(before, steps[step].tree);
      const oldPaths = new Map([...renamesIn(changes)].map(([old, now]) => [now, old]));
      const isMade = (path: string): boolean =>
        [...steps.keys()].slice((stops[i - 1] ?? -1) + 1, step + 1).some((at) => shown.isMadeByCommand!(at, path));
      const own = changes.filter(
        ({ path }) =>
          paths.has(path) && this.guide.linesAt(step, path).length > 0 && !(shown.isMadeByCommand && isMade(path)),
      );
      // Code that moves to another file is not typed again.
      const [old, now] = [before, steps[step].tree].map((tree) =>
        once(
          () =>
            new Lines(
              changes.map(({ path }) => (isGenerated(path) ? [] : (ifPresent(() => codeAt(tree, path)) ?? []))),
            ),
        ),
      );
      return own.map(({ path }) => this.changeOf(step, path, codeAt(before, oldPaths.get(path) ?? path), old, now));
    });
  }

  private readonly wordsSaidAt = memoized(
    (step: number) => new Set((this.quotesAt.get(step) ?? []).flatMap(wordsInText)),
  );

  private changeOf(
    step: number,
    path: string,
    oldFile: readonly CodeLine[],
    allOld: () => Lines,
    allNew: () => Lines,
  ): FileChange {
    const file = codeAt(this.guide.steps[step].tree, path);
    const [had, has] = [new Lines([oldFile]), new Lines([file])];
    const added = [...file.keys()].filter((at) => matters(file[at]) && !had.hasExactly(file[at]));
    const lost = oldFile.filter((line) => matters(line) && !has.hasExactly(line));
    const blocks = (this.blocksAt.get(step) ?? []).filter(({ block }) => !isHiddenFromReaders(block.frame));
    const ranges = blocks.flatMap((one) => one.ranges.filter((range) => range.path === path));
    const isInBlock = (at: number): boolean => ranges.some(({ start, end }) => start <= at && at < end);
    const said = this.wordsSaidAt(step);
    const drifted = once(() =>
      blocks.flatMap((one) =>
        this.codeOf
          .get(one)!
          .filter((line) => !has.hasExactly(line))
          .map((line) => new Set(wordsIn([line]))),
      ),
    );
    const isInLastStep = once(() => new Lines([codeAt(this.guide.steps.at(-1)!.tree, path)]));
    const stepName = nameOf(this.guide.steps[step].name).replace(/[-_]/g, '');
    const isShown = (at: number): boolean => {
      const line = file[at];
      if (this.shown.hasExactly(line)) return true;
      const [pairs, words] = [ownPairsOf(line).filter((pair) => !had.hasPair(pair)), wordsIn([line])];
      // Other words in a message or a label stop nobody.
      const code = codeWordsOf(line);
      const changesOnlyText = code.length < words.length && lost.some((old) => sameLines(codeWordsOf(old), code));
      if (changesOnlyText) return true;
      if (pairs.filter((pair) => this.shown.hasPair(pair)).length >= pairs.length * LIKENESS.typedLine) return true;
      if (allOld().hasExactly(line) || (stepName.length > 3 && line.text.replace(/[-_]/g, '').includes(stepName)))
        return true;
      // A line that a block has with other words is drift, which `link` reports. So is one that a later commit corrects.
      const isDrift = (other: ReadonlySet<string>): boolean =>
        words.filter((word) => other.has(word)).length >= Math.min(words.length, other.size) * LIKENESS.typedLine &&
        other.size > 0;
      return isInBlock(at) && (drifted().some(isDrift) || !isInLastStep().hasExactly(line));
    };
    const lacking = new Set(added.filter((at) => !isShown(at)));
    const isNew =
      added.length > file.filter(matters).length * LIKENESS.restartedFile ||
      (lost.length > FEW_LINES && lost.length > oldFile.filter(matters).length * (1 - LIKENESS.restartedFile));
    const mayHaveRemoved = !isNew && ranges.every(({ end }) => end > 0) && lost.length > 0;
    const hunks =
      lacking.size > 0 || mayHaveRemoved
        ? hunksBetween(...([oldFile, file].map((lines) => lines.map(({ key }) => key)) as [string[], string[]]))
        : [];
    let shift = 0;
    const unshown = hunks.flatMap(({ start, end, lines }): FileChange['unshown'] => {
      const first = start + shift;
      shift += lines.length - (end - start);
      const own = [...lines.keys()].map((i) => first + i).filter((at) => lacking.has(at));
      // A sentence such as "also import `Entity`" shows what it names.
      const isSaid = (line: CodeLine, known: Lines): boolean =>
        wordsIn([line]).some((word) => said.has(word) && (!known.hasPair(word) || keyOf(line.text)?.endsWith(word)));
      if (lines.some(Boolean))
        return runsOf(own)
          .map(([from, to]) => [...file.keys()].slice(from, to))
          .flatMap((run) => (isImport(file[run[0]].text) ? run.map((at) => [at]) : [run]))
          .filter((run) => !run.some((at) => isSaid(file[at], isNew ? NONE : had)))
          .flatMap((run) => run.map((at) => ({ sign: '+', at, line: file[at] })));
      const gone = oldFile.slice(start, end).filter((line) => matters(line) && !isImport(line.text));
      const isTold =
        !mayHaveRemoved ||
        isInBlock(first) ||
        isInBlock(first - 1) ||
        gone.some((line) => this.removed.hasExactly(line) || isSaid(line, has));
      const typed = isTold
        ? []
        : gone.filter((line) => this.shown.hasExactly(line) && !has.has(line) && !allNew().hasExactly(line));
      return typed.length * 2 > gone.length && !this.speaksOfRemoving(blocks)
        ? typed.map((line) => ({ sign: '-', at: first, line }))
        : [];
    });
    // "Do the same in `admin.py`" shows a change as well.
    const isDescribed =
      ranges.length === 0 && (this.quotesAt.get(step) ?? []).some((text) => text.includes(nameOf(path)));
    const isNeeded = (): boolean => {
      const codeIn = (some: readonly ShownBlock[]): CodeLine[] => some.flatMap((one) => this.codeOf.get(one)!);
      const inFile = codeIn(blocks.filter((one) => one.ranges.some((range) => range.path === path)));
      const adds = unshown.flatMap(({ sign, at }) => (sign === '+' ? at : []));
      return hasNeededLine(adds, file, oldFile, { inFile, all: codeIn(blocks) });
    };
    // Readers of mdBook can unfold the rest of such a file.
    const unfolds = blocks.some(({ block }) => block.lines.some((line) => line.includes('#rustdoc_include')));
    return {
      step,
      path,
      isNew,
      hasBlock: ranges.length > 0,
      added: added.length,
      unshown: isDescribed || unfolds ? [] : unshown,
      lacking: lacking.size,
      inexact: added.filter((at) => !this.shown.hasExactly(file[at])).length,
      isNeeded: unshown.length > 0 && isNeeded(),
    };
  }

  private speaksOfRemoving(blocks: readonly ShownBlock[]): boolean {
    return blocks.some(({ block: { frame, proseStart } }) =>
      /\b(?:remov|delet|replac|get rid|no longer)/i.test(
        proseOf(frame.file)
          .slice(Math.max(proseStart - NEAR_LINES, 0), frame.end + NEAR_LINES)
          .join(' '),
      ),
    );
  }

  /** The block beside which the lines belong. */
  blockFor({ step, path, unshown: [{ at }] }: FileChange): ShownBlock {
    const blocks = this.blocksAt.get(step)!;
    const distance = ({ ranges }: ShownBlock): number =>
      Math.min(
        Number.MAX_SAFE_INTEGER,
        ...ranges.flatMap((range) => (range.path === path ? Math.max(range.start - at, at - range.end, 0) : [])),
      );
    return blocks.reduce((best, one) => (distance(one) < distance(best) ? one : best));
  }
}

const NONE = new Lines([]);

function once<T>(make: () => T): () => T {
  let made: T | undefined;
  return () => (made ??= make());
}
