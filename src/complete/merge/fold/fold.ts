import { Blob } from '../../../model/blob.js';
import { type Change, changesBetween } from '../../../model/changes.js';
import { memoized } from '../../../model/memo.js';
import { changesOf, type Step, subjectOf } from '../../../model/step.js';
import { chained } from '../../../model/target.js';
import { type Leaf, sameLeaf, type Tree } from '../../../model/tree.js';
import type { Folding } from '../../../project/results/sync.js';
import { tokensOf } from '../../../text/likeness.js';
import { applyHunks, type Hunk, hunksBetween } from '../../../text/line-diff.js';
import { lineByLine } from '../../../text/line-merge.js';
import { splitLines } from '../../../text/lines.js';
import { type Sides, textOf } from '../file-merge.js';
import { pairSteps } from '../pairing.js';
import { carried } from '../step-match-merge.js';
import { homeOf, hunkIn, versionsOf } from './blame.js';
import { coAuthorsIn, isAutosquash, messageAfter, namedBy, withCoAuthors } from './messages.js';
import { halfRenamedIn, type Rename, renamed, renamesBy } from './renames.js';

/** The steps before a fix, while its changes are worked into their trees. */
class Earlier {
  readonly trees: Tree[];

  constructor(readonly steps: readonly Step[]) {
    this.trees = steps.map(({ tree }) => tree);
  }

  /** Each hunk goes to the step that wrote its lines. */
  takeByLines({ path, before, after }: Change): void {
    if (!before || !after) return;
    const text = textOf(after);
    const versions = text === undefined ? [] : versionsOf(this.steps, path);
    const last = versions.at(-1);
    if (!last) {
      const writer = this.steps.findLastIndex((step) => changesOf(step).some((change) => change.path === path));
      return this.set(writer < 0 ? this.steps.length : writer, this.steps.length, path, () => after);
    }
    const placed = (hunk: Hunk): ReturnType<typeof homeOf> => {
      const found = homeOf(hunk, last);
      return found && versions.every((one) => one.step < found.home || hunkIn(one, last, found)) ? found : undefined;
    };
    const homed = hunksBetween(last.texts, splitLines(text!)).flatMap(
      (hunk) => placed(hunk) ?? lineByLine(hunk).flatMap((line) => placed(line) ?? []),
    );
    for (const [n, version] of versions.entries()) {
      const hunks = homed.filter(({ home }) => home <= version.step).map((found) => hunkIn(version, last, found)!);
      const blob = Blob.of(applyHunks(version.texts, hunks).join(''));
      const changesMode = before.mode !== after.mode;
      if (version.step < 0 || (hunks.length === 0 && !changesMode)) continue;
      this.set(version.step, versions[n + 1]?.step ?? this.steps.length, version.path, (old) => ({
        mode: changesMode ? after.mode : old!.mode,
        blob,
      }));
    }
  }

  /** The change goes to one step, or to the first after it that has the changed lines. */
  takeAt(home: number, { path, before, after }: Change): void {
    const withChange = memoized((old: Leaf | undefined) => carried(before, after, old));
    this.set(home, this.steps.length, path, withChange);
  }

  private set(start: number, end: number, path: string, change: (old: Leaf | undefined) => Leaf | undefined): void {
    for (let i = start; i < end; i++) {
      const old = this.trees[i].leaf(path);
      const now = change(old);
      if (!sameLeaf(old, now) && (old || !this.trees[i].get(path))) this.trees[i] = this.trees[i].set(path, now);
    }
  }
}

/** The steps with the fix's changes worked in, and then the fix with what is left of it. */
function withFix(steps: readonly Step[], fix: Step, home: number, renames: readonly Rename[]): Step[] {
  const earlier = new Earlier(renames.reduce((all, rename) => renamed(all, fix, rename), steps));
  for (const change of changesBetween(earlier.trees.at(-1)!, fix.tree)) {
    if (home < 0) earlier.takeByLines(change);
    else earlier.takeAt(home, change);
  }
  return chained(steps[0].parent, [...steps.map((step, n) => ({ ...step, tree: earlier.trees[n] })), fix]);
}

/**
 * Works new `fixup!` and `squash!` commits, and with `foldsTip` all new commits at the tip, into the steps before
 * them. The last tree stays as it is. `known` are the steps that count as steps already.
 */
export function foldFixes(
  repo: readonly Step[],
  known: readonly Step[],
  foldsTip: boolean,
  authorsOf: (step: Step) => string[] = () => [],
): { steps: readonly Step[]; foldings: Folding[] } {
  if (!foldsTip && !repo.some(isAutosquash)) return { steps: repo, foldings: [] };
  const old = new Set(pairSteps(known, repo, false).flatMap(({ now }) => now));
  const tip = repo.findLastIndex((_, i) => old.has(i)) + 1;
  let steps: Step[] = [];
  const foldings: Folding[] = [];
  for (const [i, fix] of repo.entries()) {
    const home = old.has(i) ? -1 : namedBy(fix, steps);
    if (home < 0 && (!foldsTip || i < tip || steps.length === 0 || changesOf(fix).length === 0)) {
      steps.push(fix);
      continue;
    }
    const renames = home < 0 ? renamesBy(fix, steps) : [];
    const folded = withFix(steps, fix, home, renames);
    const left = changesOf(folded.at(-1)!).map(({ path }) => path);
    const differences = (n: number): string => (n < 0 ? '' : hunkSummary(steps[n].tree, folded[n].tree));
    const into = [...steps.keys()].filter((n) => n === home || differences(n) !== differences(n - 1));
    const halfRenamed = renames.flatMap(({ from, to, paths }) => {
      const step = halfRenamedIn(folded.slice(0, -1), fix, { from, to, paths });
      return step === undefined ? [] : { from, to, step };
    });
    foldings.push({
      ...{ subject: subjectOf(fix), into: into.map((n) => subjectOf(steps[n])), left },
      ...(halfRenamed.length > 0 && { halfRenamed }),
    });
    const helpers = [...authorsOf(fix), ...coAuthorsIn(fix.message)];
    for (const n of home < 0 ? into : [home]) {
      const message = n === home ? messageAfter(steps[n].message, fix) : steps[n].message;
      folded[n] = { ...folded[n], message: withCoAuthors(message, authorsOf(steps[n]), helpers) };
    }
    if (left.length === 0) folded.splice(-2, 2, { ...folded.at(-2)!, tags: [...folded.at(-2)!.tags, ...fix.tags] });
    steps = folded;
  }
  return { steps, foldings };
}

/** What folding did to a tree. It grows at each step that took a hunk. */
function hunkSummary(before: Tree, after: Tree): string {
  return before === after
    ? ''
    : [...tokensOf(changesBetween(before, after))]
        .filter((token) => token[0] !== '@')
        .sort()
        .join('\n');
}

/**
 * Folds the repo's new fixes. Those that an earlier sync folded are in the base and the repo until the next build.
 * They are folded on both, or a new fix of the same line would go to a step that the guide no longer has.
 */
export function foldOnBothSides(
  { base, guide, repo }: Sides<readonly Step[]>,
  foldsTip: boolean,
  authorsOf: (step: Step) => string[],
): { base: readonly Step[]; repo: readonly Step[]; foldings: Folding[] } {
  const fresh = foldFixes(repo, base, foldsTip, authorsOf);
  if (fresh.foldings.length === 0 || guide.length >= base.length) return { ...fresh, base, repo: fresh.steps };
  const kept = base.slice(0, Math.max(-1, ...pairSteps(base, guide, true).flatMap(({ old }) => old)) + 1);
  const [earlier, all] = [base, repo].map((steps) => foldFixes(steps, kept, foldsTip, authorsOf));
  return { base: earlier.steps, repo: all.steps, foldings: all.foldings.slice(-fresh.foldings.length) };
}
