import { applyForm, rulesOf } from '../../../forms/index.js';
import { inStyleOf } from '../../../model/attributes/conversion.js';
import { Blob } from '../../../model/blob.js';
import { writesBetween } from '../../../model/changes.js';
import { nameOf, parentOf } from '../../../model/files/paths.js';
import { unlessProblem } from '../../../model/problem.js';
import { changesOf, type Step } from '../../../model/step.js';
import type { Target } from '../../../model/target.js';
import { type Leaf, sameLeaf } from '../../../model/tree.js';
import { renamesIn } from '../../../text/likeness.js';
import { joinLines, openText } from '../../../text/lines.js';
import { textOf } from '../../merge/file-merge.js';
import { projectAt, writesIn } from '../../merge/split-points.js';
import type { History } from '../../replay/history.js';
import { midway } from './midway.js';
import type { Item } from './segments.js';

/** Tells what each action of the old guide should leave in its file, now that its step is to give another tree. */
export class ExpectedContents {
  /** Paths that the repo calls by another name, from the step on that first wrote them. */
  private readonly renames = new Map<string, string>();

  constructor(
    private readonly history: History,
    private readonly targets: readonly Target[],
  ) {}

  /** Called for each target in turn. */
  learnRenames(target: Target): void {
    for (const [from, to] of this.renamesAt(target)) this.renames.set(from, to);
  }

  private renamesAt(target: Target): Map<string, string> {
    const renames = new Map<string, string>();
    const { range, tree } = target;
    const gone = writesIn(this.history, range!).filter(({ path, after }) => after && !tree.get(path));
    const old = projectAt(this.history, range!.end);
    const fresh = gone.length > 0 ? changesOf(target).filter(({ path, after }) => after && !old.get(path)) : [];
    const changes = [
      ...gone.map(({ path, after }) => ({ path, before: after })),
      ...fresh.map(({ path, after }) => ({ path, after })),
    ];
    for (const [from, to] of renamesIn(changes)) {
      for (let [a, b] = [from, to]; a !== '' && b !== '' && a !== b; [a, b] = [parentOf(a), parentOf(b)]) {
        renames.set(a, b);
        if (nameOf(a) !== nameOf(b)) break;
      }
    }
    return renames;
  }

  /** Like `renamed`, but also for a folder that is made or entered before any commit has a file in it. */
  renamedAhead(path: string, target: Target): string {
    const now = this.renamed(path, target);
    if (now !== path) return now;
    for (
      let known = path;
      known !== '' && !target.tree.get(known) && !target.parent.get(known);
      known = parentOf(known)
    ) {
      const filling = this.targets
        .slice(this.targets.indexOf(target) + 1)
        .find(
          ({ range }) =>
            range && writesIn(this.history, range).some((write) => write.after && write.path.startsWith(`${known}/`)),
        );
      if (filling?.tree.get(known)) break;
      const other = filling && this.renamesAt(filling).get(known);
      if (other !== undefined) return other + path.slice(known.length);
    }
    return path;
  }

  /** A file's or folder's path as the repo has it. */
  renamed(path: string, { tree, parent }: Target): string {
    for (
      let known = path;
      known !== '' && this.renames.size > 0 && !tree.get(known) && !parent.get(known);
      known = parentOf(known)
    ) {
      const other = this.renames.get(known);
      if (other !== undefined && (tree.get(other) ?? parent.get(other))) return other + path.slice(known.length);
    }
    return path;
  }

  /** What the item should leave at a path that it wrote, where it now finds `found`. Undefined where the file is to be gone. */
  contentFor({ index }: Item, path: string, target: Target, found: Leaf | undefined): Leaf | undefined {
    const { history } = this;
    const { end } = target.range!;
    const [oldFound, own] = [index, index + 1].map((at) => projectAt(history, at).leaf(path));
    const lastPath = this.follow(path, index + 1, end);
    const last = lastPath === undefined ? undefined : projectAt(history, end).leaf(lastPath);
    const wanted = last && this.landing(lastPath!, last, target);
    if (last && (!wanted || sameLeaf(last, own) || sameLeaf(wanted, own))) return wanted;
    const texts = [own, oldFound, found, last, wanted].map((leaf) => (leaf ? textOf(leaf) : ''));
    if (!own || texts.includes(undefined) || (sameLeaf(last, wanted) && sameLeaf(oldFound, found))) return own;
    const [text, ...others] = texts.map((one) => openText(one!));
    const [start, newStart, final, newFinal] = others;
    const isShownLater = this.laterLines(index, end, path, start.lines);
    const lines = midway(
      text.lines,
      { old: start.lines, now: newStart.lines },
      { old: final.lines, now: newFinal.lines },
      isShownLater,
    );
    const hasLastLine = text.lines.at(-1) === final.lines.at(-1);
    const endOf = (key: 'crlf' | 'noFinalNewline'): boolean =>
      (final.ends[key] !== newFinal.ends[key] && (key === 'crlf' || hasLastLine) ? newFinal : text).ends[key];
    return {
      mode: wanted && last.mode !== wanted.mode ? wanted.mode : own.mode,
      blob: Blob.of(joinLines(lines, { crlf: endOf('crlf'), noFinalNewline: endOf('noFinalNewline') })),
    };
  }

  /** Tells the lines that an action finds and does not show, and that a later block of its step shows. */
  private laterLines(index: number, end: number, path: string, found: readonly string[]): (line: string) => boolean {
    const [own, ...later] = this.history.traces.slice(index, end).map(({ action }, i) => {
      if (action.kind !== 'file' || rulesOf(action).onlyQuotes) return [];
      const [before, after] = [index + i, index + i + 1].map((at) => projectAt(this.history, at).leaf(path)?.blob);
      const applied = before === after ? undefined : unlessProblem(() => applyForm(action, before));
      const { lines } = openText(applied?.text ?? '');
      return applied?.shown?.flatMap(([start, stop]) => lines.slice(start, stop)) ?? lines;
    });
    const [shown, elsewhere, old] = [own, later.flat(), found].map((lines) => new Set(lines));
    return (line) => old.has(line) && elsewhere.has(line) && !shown.has(line);
  }

  /** Where a file is after later actions have moved it. */
  private follow(start: string, from: number, to: number): string | undefined {
    let path: string | undefined = start;
    for (let at = from; at < to && path !== undefined; at++) {
      const [before, after] = [projectAt(this.history, at), projectAt(this.history, at + 1)];
      const blob: unknown = before === after || after.leaf(path) ? undefined : before.leaf(path)?.blob;
      if (blob) path = writesBetween(before, after).find((change) => change.after?.blob === blob)?.path;
    }
    return path;
  }

  /** The file as the commit has it that takes it in. That may be a later one, or none. */
  private landing(path: string, last: Leaf, target: Target): Leaf | undefined {
    const name = this.renamed(path, target);
    const { steps } = this.history;
    const styled = ({ tree, parent }: Step, at: string): Leaf | undefined => inStyleOf(last, tree, at, parent.leaf(at));
    const wanted = styled(target, name);
    if (sameLeaf(wanted, last) || !sameLeaf(target.tree.leaf(name), target.parent.leaf(name))) return wanted;
    const taking = steps.find((step) => step.end >= target.range!.end && sameLeaf(styled(step, path), last));
    if (!taking) return last;
    if (taking.start < target.range!.end) return wanted;
    const later = this.targets.find(({ range }) => range && range.start < taking.end && taking.end <= range.end);
    return (later && styled(later, path)) ?? last;
  }
}
