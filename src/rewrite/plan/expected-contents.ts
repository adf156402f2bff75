import { renamesIn } from '../../merge/likeness.js';
import { projectAt, writesIn } from '../../merge/split-points.js';
import { carried } from '../../merge/step-match-merge.js';
import { inStyleOf } from '../../model/attributes/conversion.js';
import { writesBetween } from '../../model/changes.js';
import { nameOf, parentOf } from '../../model/paths.js';
import { changesOf, type Step } from '../../model/step.js';
import type { Target } from '../../model/target.js';
import { type Leaf, sameLeaf } from '../../model/tree.js';
import type { History } from '../../replay/history.js';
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
        this.renames.set(a, b);
        if (nameOf(a) !== nameOf(b)) break;
      }
    }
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

  /** What the item should leave at a path that it wrote. Undefined where the file is to be gone. */
  contentFor({ index }: Item, path: string, target: Target): Leaf | undefined {
    const { history } = this;
    const { end } = target.range!;
    const own = projectAt(history, index + 1).leaf(path);
    const lastPath = this.follow(path, index + 1, end);
    const last = lastPath === undefined ? undefined : projectAt(history, end).leaf(lastPath);
    if (lastPath === undefined || !last) return own;
    const wanted = this.landing(lastPath, last, target);
    // Lines that are new beside those of a later block are that block's to show.
    return wanted && carried(last, wanted, own, false);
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
