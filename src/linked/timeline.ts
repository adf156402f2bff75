import { codeAt, linesOf, textFileAt, textWith, withoutStyle } from '../code/file-text.js';
import { type LineGroup, lineGroups } from '../code/line-groups.js';
import { type CodeLine, textsOf, wordCountOf, wordsIn } from '../code/tokens.js';
import { isPage } from '../formats/index.js';
import { Blob } from '../model/blob.js';
import { changesBetween } from '../model/changes.js';
import type { Range } from '../model/format.js';
import { cached } from '../model/memo.js';
import type { Tree } from '../model/tree.js';
import { renamesIn } from '../text/likeness.js';
import { type Hunk, hunksBetween, keptLines } from '../text/line-diff.js';
import { carryEdit } from './carry/carry-edit.js';

/** Hunks of one version of a file, in order. */
export interface StepEdit {
  readonly step: number;
  readonly path: string;
  readonly hunks: readonly Omit<Hunk, 'newStart'>[];
  /** The last step that it is for, if that is not the last of all. */
  readonly latest?: number;
}

/** A hunk, and the file that it is for. */
export type FileHunk = Omit<Hunk, 'newStart'> & { readonly path: string };

/** Fewer words than this may leave one place and come to another by chance. */
const FEWEST_MOVED_WORDS = 3;

/** Lines of a step, and the lines of a file in the step before that have the same code. */
interface Counterpart {
  readonly path: string;
  readonly now: Range;
  readonly old: Range;
}

/** The lines that a hunk changes, or else the two that it comes between. */
function anchorOf({ start, end }: Range): Range {
  return start < end ? { start, end } : { start: Math.max(start - 1, 0), end: start + 1 };
}

/** Lines that a formatter joins may lie this far outside the lines that differ. */
const MARGIN = 3;

/** The groups of two versions of a long file, without the lines at its start and end that they share. */
function groupsNearChange(a: readonly CodeLine[], b: readonly CodeLine[]): LineGroup[] {
  const hunks = hunksBetween(textsOf(a), textsOf(b));
  const [head, tail] = [hunks[0]?.start ?? 0, a.length - (hunks.at(-1)?.end ?? 0)].map((count) =>
    Math.max(count - MARGIN, 0),
  );
  return lineGroups(a.slice(head, a.length - tail), b.slice(head, b.length - tail)).map((group) => ({
    ...{ isAlike: group.isAlike, start: group.start + head, end: group.end + head },
    ...{ newStart: group.newStart + head, newEnd: group.newEnd + head },
  }));
}

/** The trees of all steps, in which edits are traced back to where they belong. */
export class Timeline {
  readonly trees: Tree[];
  private readonly kept = new Map<readonly string[], { old: readonly string[]; lines: (number | undefined)[] }>();
  private readonly groups = new Map<string, LineGroup[]>();
  private readonly renames = new Map<number, Map<string, string>>();

  constructor(trees: readonly Tree[]) {
    this.trees = [...trees];
  }

  linesAt(step: number, path: string): readonly string[] | undefined {
    const blob = textFileAt(this.trees[step], path);
    return blob && linesOf(blob);
  }

  write(step: number, path: string, lines: readonly string[]): void {
    const leaf = this.trees[step].leaf(path)!;
    const text = textWith(leaf.blob, lines);
    if (text !== leaf.blob.text) this.trees[step] = this.trees[step].set(path, { ...leaf, blob: Blob.of(text) });
  }

  /** Old path to new path, for the files that a step renames. */
  renamesAt(step: number): Map<string, string> {
    return cached(this.renames, step, () => renamesIn(changesBetween(this.trees[step - 1], this.trees[step])));
  }

  /**
   * The hunk as an edit of the step that wrote its lines, or for new lines, the step that made their neighbours adjacent.
   * It goes back no further than `earliest`, nor to a version that lacks one of the words in `needs`.
   * Where a step has only restyled or moved the lines, the steps before it get an edit of their own. The earliest is last.
   */
  origin(
    step: number,
    path: string,
    hunk: Omit<Hunk, 'newStart'>,
    earliest = 0,
    needs: readonly string[] = [],
  ): StepEdit[] {
    const edits: StepEdit[] = [];
    let [at, now]: [number, FileHunk] = [step, { ...hunk, path }];
    let latest: number | undefined;
    while (at > earliest) {
      const before = this.stepBefore(at, now.path, earliest);
      const kept = this.keptBefore(before, at, now);
      const old = kept ?? (before === at - 1 ? this.restyledBefore(at, now) : undefined);
      if (!old) break;
      const [was, is] = [this.trees[before].leaf(old.path)!.blob, this.trees[at].leaf(now.path)!.blob];
      if (was.id !== is.id && !needs.every((word) => wordsIn(codeAt(this.trees[before], old.path)).includes(word)))
        break;
      if (!kept) {
        edits.push({ step: at, path: now.path, hunks: [now], latest });
        latest = at - 1;
      }
      [now, at] = [old, before];
    }
    return [...edits, { step: at, path: now.path, hunks: [now], latest }];
  }

  /** The step to compare this one with. A chapter that has only prose does not count. */
  private stepBefore(step: number, path: string, earliest: number): number {
    let at = step - 1;
    const isProse = (tree: Tree): boolean => !tree.leaf(path) && tree.entries.every(({ name }) => isPage(name));
    while (at > earliest && isProse(this.trees[at])) at--;
    return at;
  }

  private pathBefore(step: number, path: string): string {
    return this.trees[step - 1].leaf(path)
      ? path
      : ([...this.renamesAt(step)].find(([, to]) => to === path)?.[0] ?? path);
  }

  /** The hunk in the step before, if that has its lines to the letter. */
  private keptBefore(before: number, step: number, hunk: FileHunk): FileHunk | undefined {
    const path = this.pathBefore(step, hunk.path);
    if (this.trees[before].leaf(path)?.blob.id === this.trees[step].leaf(hunk.path)!.blob.id) return { ...hunk, path };
    const { start, end } = anchorOf(hunk);
    const kept = this.keptBetween(this.linesAt(before, path) ?? [], this.linesAt(step, hunk.path)!).slice(start, end);
    if (kept.length === 0 || !kept.every((line, i) => line !== undefined && line === kept[0]! + i)) return undefined;
    return { path, start: hunk.start + kept[0]! - start, end: hunk.end + kept[0]! - start, lines: hunk.lines };
  }

  /** The hunk in the step before and in its style, if that has the same code in another layout or place. */
  private restyledBefore(step: number, hunk: FileHunk): FileHunk | undefined {
    const lines = this.linesAt(step, hunk.path)!;
    const bare = (some: readonly string[]): string => some.join('').replace(/\s/g, '');
    // A change of layout is no change to another layout.
    if (bare(lines.slice(hunk.start, hunk.end)) === bare(hunk.lines)) return undefined;
    const anchor = anchorOf(hunk);
    const found = this.restyledFrom(step, hunk.path, anchor) ?? this.movedFrom(step, hunk.path, anchor);
    if (!found) return undefined;
    const { path, now, old } = found;
    const onto = this.linesAt(step - 1, path)!.slice(old.start, old.end);
    const edited = [...lines.slice(now.start, hunk.start), ...hunk.lines, ...lines.slice(hunk.end, now.end)];
    const { mode } = codeAt(this.trees[step], hunk.path)[now.start];
    const { result, misses, failure } = carryEdit([lines.slice(now.start, now.end), edited, onto], mode);
    const hunks = hunksBetween(onto, result);
    const isMissed = misses.some(({ kind }) => kind === 'absent' || kind === 'differs');
    if (failure !== undefined || isMissed || hunks.length === 0) return undefined;
    const [{ start }, { end }] = [hunks[0], hunks.at(-1)!];
    const changed = result.slice(start, result.length - onto.length + end);
    return { path, start: old.start + start, end: old.start + end, lines: changed };
  }

  /** The same code in the file's version before. `now` widens the range to lines that were one with it there. */
  private restyledFrom(step: number, name: string, { start, end }: Range): Counterpart | undefined {
    const path = this.pathBefore(step, name);
    const [was, is] = [textFileAt(this.trees[step - 1], path), textFileAt(this.trees[step], name)!];
    if (!was) return undefined;
    const [code, oldCode] = [codeAt(this.trees[step], name), codeAt(this.trees[step - 1], path)];
    const groups = cached(this.groups, is.id + was.id, () => groupsNearChange(code, oldCode));
    const own = groups.filter((group) => group.start < end && group.end > start);
    if (own.length === 0) return undefined;
    const now = { start: own[0].start, end: own.at(-1)!.end };
    const old = { start: own[0].newStart, end: own.at(-1)!.newEnd };
    const bareCode = withoutStyle(code.slice(now.start, now.end));
    return bareCode !== '' && bareCode === withoutStyle(oldCode.slice(old.start, old.end))
      ? { path, now, old }
      : undefined;
  }

  /** The place that the step took these lines from, if the files that it changes have them once before it and once after. */
  private movedFrom(step: number, name: string, now: Range): Counterpart | undefined {
    const sought = codeAt(this.trees[step], name).slice(now.start, now.end);
    if (wordCountOf(sought) < FEWEST_MOVED_WORDS) return undefined;
    const changes = changesBetween(this.trees[step - 1], this.trees[step]);
    const [before, after] = [step - 1, step].map((at) =>
      changes.flatMap(({ path }) => {
        const code = codeAt(this.trees[at], path);
        return [...code.keys()]
          .filter((start) => sought.every(({ key }, i) => code[start + i]?.key === key))
          .map((start) => ({ path, now, old: { start, end: start + sought.length } }));
      }),
    );
    return before.length === 1 && after.length === 1 ? before[0] : undefined;
  }

  private keptBetween(old: readonly string[], now: readonly string[]): (number | undefined)[] {
    if (this.kept.get(now)?.old !== old) this.kept.set(now, { old, lines: keptLines(old, now) });
    return this.kept.get(now)!.lines;
  }
}
