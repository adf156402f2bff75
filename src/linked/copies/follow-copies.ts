import { Comparison } from '../../code/compare.js';
import { codeOf, linesOf, modeAt } from '../../code/file-text.js';
import { followRange, isUnchanged, type LineGroup, lineGroups } from '../../code/line-groups.js';
import { GUESS, readCode, wordCountOf, wordsIn } from '../../code/tokens.js';
import type { CodeBlock } from '../../guide/linked-pages.js';
import type { Range } from '../../model/format.js';
import { placeIn } from '../../model/guide.js';
import { LIKENESS } from '../../model/likeness.js';
import type { Link, Piece } from '../../model/link.js';
import type { Notice } from '../../model/problem.js';
import { sameLines } from '../../text/lines.js';
import { carryEdit } from '../carry/carry-edit.js';
import { editBlock } from '../carry/into-block.js';
import { renamedWords } from '../carry/renames.js';
import type { RepoNow } from '../follow.js';
import { blockFault, changeOf } from '../prove/block.js';
import { isTelling, looseRows, stepRanges } from './watch.js';

// Takes a change of the repo to the blocks that have a copy of the changed lines, and no link to them.

/** Lines of the repo as the lock has them, and as they are now. `now` is absent where they are gone. */
export interface RangeChange {
  readonly old: Pick<Piece, 'path' | 'lines'>;
  readonly step: number;
  readonly now?: Piece;
}

export interface FollowedCopies {
  /** The new text of each block that follows. */
  readonly texts: ReadonlyMap<CodeBlock, readonly string[]>;
  readonly warnings: readonly Notice[];
}

type Steps = { readonly first: number; readonly last: number };

/** Rows of a block that are a run of a range's old lines, of which some have changed. */
interface Copy {
  readonly change: RangeChange;
  readonly rows: Range;
  readonly before: readonly string[];
  /** Absent where it is not plain what took their place. */
  readonly after?: readonly string[];
  readonly changedLines: readonly string[];
}

class ChangedRange {
  private readonly groups: readonly LineGroup[];
  private readonly texts: readonly string[];
  readonly isChanged: boolean[] = [];

  constructor(
    private readonly change: RangeChange,
    repo: RepoNow,
  ) {
    const { old, now } = change;
    const [a, b] = [old.lines, now?.lines ?? []].map((lines) => readCode(lines, now ? modeAt(now, repo.steps) : GUESS));
    [this.groups, this.texts] = [lineGroups(a, b), old.lines.map((line) => line.trim())];
    const kept = new Set(b.map(({ key }) => key));
    for (const group of this.groups)
      for (let at = group.start; at < group.end; at++)
        this.isChanged[at] = !isUnchanged(group, a, b) && !kept.has(a[at].key) && isTelling(a[at].text);
  }

  get changedLines(): [text: string, line: number][] {
    return this.texts.flatMap((text, line) => (this.isChanged[line] ? [[text, line] as [string, number]] : []));
  }

  /** Whether the lines have kept most of their words. */
  private isClose({ start, end, newStart, newEnd }: LineGroup): boolean {
    const { old, now } = this.change;
    const [a, b] = [old.lines.slice(start, end), now!.lines.slice(newStart, newEnd)].map((lines) =>
      readCode(lines, GUESS),
    );
    return new Comparison(a, b).sharedWords * 2 > Math.min(wordCountOf(a), wordCountOf(b)) || wordCountOf(a) === 0;
  }

  /** The longest run in which this row is this line. */
  copyAt(loose: readonly (string | undefined)[], row: number, line: number): Copy {
    const { change, texts, groups } = this;
    let [start, end] = [line, line + 1];
    while (start > 0 && loose[row + start - 1 - line] === texts[start - 1]) start--;
    while (end < texts.length && loose[row + end - line] === texts[end]) end++;
    const own = groups.filter((group) => group.start < end && group.end > start);
    // Among lines that were written anew, one may resemble another by chance.
    const isRewritten = (at: number): boolean =>
      at in groups &&
      !groups[at].isAlike &&
      groups[at].start < groups[at].end &&
      groups[at].newStart < groups[at].newEnd;
    const isPlain =
      [own[0], own.at(-1)!].every((group) => group.isAlike && group.start >= start && group.end <= end) &&
      ![groups.indexOf(own[0]) - 1, groups.indexOf(own.at(-1)!) + 1].some(isRewritten) &&
      own.every((group) => !group.isAlike || this.isClose(group));
    const range = followRange(groups, start, end);
    return {
      ...{
        change,
        rows: { start: row + start - line, end: row + end - line },
        before: change.old.lines.slice(start, end),
      },
      after: isPlain ? change.now?.lines.slice(range.start, range.end) : undefined,
      changedLines: texts.slice(start, end).filter((_, i) => this.isChanged[start + i]),
    };
  }
}

class CopyFollower implements FollowedCopies {
  readonly texts = new Map<CodeBlock, readonly string[]>();
  readonly warnings: Notice[] = [];
  private readonly byLine = new Map<string, { range: ChangedRange; line: number }[]>();
  private readonly renames: ReadonlyMap<string, string>;

  constructor(
    changes: readonly RangeChange[],
    private readonly repo: RepoNow,
  ) {
    for (const range of changes.map((change) => new ChangedRange(change, repo)))
      for (const [text, line] of range.changedLines)
        this.byLine.set(text, [...(this.byLine.get(text) ?? []), { range, line }]);
    const versions = changes.flatMap(({ old, now }) => (now ? [[old.lines, now.lines] as const] : []));
    const all = { first: 0, last: Infinity };
    this.renames = renamedWords(versions, (word) =>
      this.versionsIn(all).some(
        ({ blob, path }) => blob.text.includes(word) && wordsIn(codeOf(blob, path)).includes(word),
      ),
    );
  }

  follow(block: CodeBlock, text: readonly string[], link: Link | undefined, steps: Steps, mayWrite: boolean): void {
    const { rows, loose } = looseRows(block, text, link);
    const placeOf = (row: number): Notice['place'] =>
      placeIn(block.frame.file, block.frame.body.start + Math.min(row, block.lines.length - 1));
    const distance = ({ change: { step } }: Copy): number => Math.max(steps.first - step, step - steps.last, 0);
    const copies = loose
      .flatMap((own, row) =>
        (this.byLine.get(own ?? '') ?? []).map(({ range, line }) => range.copyAt(loose, row, line)),
      )
      .sort((a, b) => b.before.length - a.before.length || distance(a) - distance(b));
    const [taken, left]: Copy[][] = [[], []];
    for (const copy of copies) {
      if ([...taken, ...left].some((other) => other.rows.start < copy.rows.end && other.rows.end > copy.rows.start))
        continue;
      const isGone = copy.changedLines.every((line) => !this.has(line, steps));
      const bare = (lines: readonly string[] | undefined): string | undefined => lines?.join('').replace(/\s/g, '');
      const isDisputed = copies.some(
        (other) => sameLines(other.before, copy.before) && bare(other.after) !== bare(copy.after) && other.after,
      );
      if (isGone && copy.after && mayWrite && !isDisputed) taken.push(copy);
      else if (isGone || (distance(copy) === 0 && wordCountOf(readCode(copy.before, GUESS)) >= LIKENESS.wordsOfBlock))
        left.push(copy);
    }
    const edited = this.edited(block, text, taken);
    if (edited) {
      this.texts.set(block, edited);
      this.warnings.push({
        place: placeOf(taken[0].rows.start),
        message: `${taken[0].change.old.path} has changed lines that this block has too, so sync changes them here as well`,
        detail: changeOf([[text, edited]]),
        hint: 'No link ties the block to them. If it should keep the old lines, mark it skip before you sync, or after sync --undo.',
      });
    }
    const named = (edited ? left : [...taken, ...left]).sort((a, b) => a.rows.start - b.rows.start);
    if (named.length > 0)
      this.warnings.push({
        place: placeOf(named[0].rows.start),
        message: `${named[0].change.old.path} has changed lines that this block has too, though it is not linked to them`,
        detail: changeOf(
          named.map(({ before, after, changedLines }) => (after ? [before, after] : [changedLines, []])),
        ),
        hint: 'If the block needs that change, make it by hand.',
      });
    const [row, word] = this.deadNameIn(edited ? looseRows(block, edited, link).loose : loose, rows.length, link);
    if (word !== undefined && named.length === 0)
      this.warnings.push({
        place: placeOf(row),
        message: `this block still has ${word}, which the repo now calls ${this.renames.get(word)}`,
        hint: 'If it means the same thing, rename it by hand.',
      });
  }

  private deadNameIn(
    loose: readonly (string | undefined)[],
    count: number,
    link: Link | undefined,
  ): [row: number, word?: string] {
    for (let row = 0; row < count && this.renames.size > 0 && !link; row++) {
      const word = wordsIn(readCode([loose[row] ?? ''], GUESS)).find((one) => this.renames.has(one));
      if (word !== undefined) return [row, word];
    }
    return [0];
  }

  private edited(block: CodeBlock, text: readonly string[], copies: readonly Copy[]): readonly string[] | undefined {
    if (copies.length === 0) return undefined;
    const { steps } = this.repo;
    const byPiece = new Map(
      copies.map((copy): [Piece, Copy] => [
        { ...copy.change.now!, ...copy.rows, side: 'new', lines: copy.before },
        copy,
      ]),
    );
    let isProved = true;
    const edited = editBlock(block, text, [...byPiece.keys()], (piece, code) => {
      const { before, after, change } = byPiece.get(piece)!;
      const { draft, misses, failure } = carryEdit([before, after!, code], modeAt(change.now!, steps));
      isProved &&= failure === undefined && misses.length === 0;
      return draft;
    });
    return isProved && !sameLines(edited, text) && !blockFault(block, text, edited, [copies[0].change.now!], steps)
      ? edited
      : undefined;
  }

  private versionsIn({ first, last }: Steps): { blob: Parameters<typeof linesOf>[0]; path: string }[] {
    return [...this.repo.index().byPath.values()]
      .flat()
      .filter(({ firstStep, lastStep }) => firstStep <= last && lastStep >= first);
  }

  private has(line: string, steps: Steps): boolean {
    return this.versionsIn(steps).some(
      ({ blob }) => blob.text.includes(line) && linesOf(blob).some((own) => own.trim() === line),
    );
  }
}

/** `link` is a block's link with the repo's changes taken in. A block that the author has edited is only named. */
export function followCopies(
  changes: readonly RangeChange[],
  blocks: readonly { block: CodeBlock; link?: Link; isOpen: boolean; mayWrite: boolean }[],
  repo: RepoNow,
): FollowedCopies {
  const follower = new CopyFollower(changes, repo);
  const steps = stepRanges(
    blocks.map(({ link }) => link),
    repo.steps.length,
  );
  if (changes.length > 0)
    blocks.forEach(
      ({ block, link, isOpen, mayWrite }, at) =>
        isOpen && follower.follow(block, link?.text ?? block.lines, link, steps[at], mayWrite),
    );
  return follower;
}
