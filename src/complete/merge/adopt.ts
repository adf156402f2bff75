import { commits } from '../../guide/shell/units.js';
import { applyChanges, type Change } from '../../model/changes.js';
import { isIgnored } from '../../model/files/ignore-rules.js';
import type { Range } from '../../model/format.js';
import { changesOf, type Step, subjectOf } from '../../model/step.js';
import { chained, type Target } from '../../model/target.js';
import { byName, sameLeaf, type Tree } from '../../model/tree.js';
import type { Side } from '../../text/conflict-markers.js';
import { renamesIn } from '../../text/likeness.js';
import type { GuideStep, History } from '../replay/history.js';
import { projectAt, splitPointFor, writesIn } from './split-points.js';
import { replaySpan } from './step-match-merge.js';
import type { Conflict } from './three-way.js';

// Without a lock there is no base, so each commit is matched to the blocks that produce its files.

function touches(changes: readonly Change[], step: Step | undefined): boolean {
  const paths = new Set(step ? changesOf(step).map(({ path }) => path) : []);
  return changes.some(({ path }) => paths.has(path));
}

class Adoption {
  readonly targets: Omit<Target, 'parent'>[] = [];
  readonly conflicts: Conflict[] = [];
  private split = 0;
  /** The first of the guide's steps that ends after the split point. */
  private next = 0;

  constructor(
    private readonly history: History,
    private readonly start: Tree,
    private readonly withoutExcluded: (tree: Tree) => Tree,
    private readonly prefer: Side | undefined,
    private readonly repoPaths: ReadonlySet<string>,
  ) {}

  takeCommit(step: Step, following: Step | undefined): void {
    const { history, prefer } = this;
    const end = this.withIdleMarker(this.endFor(step, following), step);
    if (end === undefined) return this.add(step, replaySpan(this.tree, step, 'repo', prefer ?? 'repo').tree);
    for (let own = this.upcoming; own && own.end < end && !touches(changesOf(own), step); own = this.upcoming) {
      this.addConflict(`step "${subjectOf(own)}" is only in the guide`, this.next);
      if (prefer === 'guide') this.keepStep(own);
      else this.advance(own.end);
    }
    const range = { start: this.split, end };
    this.advance(end);
    const own = history.steps[this.next - 1]?.end === end ? history.steps[this.next - 1] : undefined;
    const shown = this.shownIn(range, step, own);
    const guideTree = this.withoutExcluded(applyChanges(this.tree, shown));
    const repoTree = replaySpan(this.tree, step, 'repo', 'repo').tree;
    for (const path of new Set([...shown, ...changesOf(step)].map((change) => change.path))) {
      if (sameLeaf(guideTree.leaf(path), repoTree.leaf(path))) continue;
      this.addConflict(`step "${subjectOf(step)}": ${path} differs`, own ? this.next - 1 : this.next, path);
    }
    const keepsMessage = prefer === 'guide' && own && history.traces[end - 1].action.kind === 'unit';
    const tags = [...step.tags, ...(own?.tags ?? [])];
    const message = keepsMessage ? own.message : step.message;
    this.add({ ...step, message, tags, range }, prefer === 'guide' ? guideTree : repoTree);
  }

  /** Steps at the guide's end that the repo lacks are taken as not built yet. */
  keepRest(): void {
    for (let own = this.upcoming; own; own = this.upcoming) this.keepStep(own);
  }

  private get upcoming(): GuideStep | undefined {
    return this.history.steps[this.next];
  }

  private get tree(): Tree {
    return this.targets.at(-1)?.tree ?? this.start;
  }

  private add(step: Omit<Target, 'parent' | 'tree' | 'conflicts'>, tree: Tree): void {
    this.targets.push({ ...step, tree, conflicts: [] });
  }

  private addConflict(message: string, guideStep: number, path?: string): void {
    this.conflicts.push({ message, guideStep, path, isDrawn: false });
  }

  private advance(split: number): void {
    this.split = split;
    while (this.upcoming && this.upcoming.end <= split) this.next++;
  }

  private keepStep(step: GuideStep): void {
    const { tree, conflicts } = replaySpan(this.tree, step, 'guide', this.prefer);
    for (const { path, reason } of conflicts)
      this.addConflict(`step "${subjectOf(step)}": ${path} ${reason}`, this.next, path);
    this.add({ message: step.message, tags: step.tags, range: { start: this.split, end: step.end } }, tree);
    this.advance(step.end);
  }

  /** A marker that stands at the split point, or after blocks that the next commit has no use for, stays where it is. */
  private endFor(step: Step, following: Step | undefined): number | undefined {
    const { history, upcoming } = this;
    const split = splitPointFor(history, { start: this.split, end: history.traces.length }, step, following);
    if (split === undefined) return upcoming?.message === step.message ? upcoming.end : this.endUnderOtherNames(step);
    const marked = history.steps.slice(this.next).find(({ end }) => end >= split);
    if (!marked) return split;
    const between = writesIn(history, { start: split, end: marked.end }).filter(({ path, after }) =>
      sameLeaf(marked.tree.leaf(path), after),
    );
    return touches(between, following) &&
      splitPointFor(history, { start: split, end: marked.end }, following!, undefined)
      ? split
      : marked.end;
  }

  /** The end of the guide's next step, if it shows the commit's new files under paths that the repo never has. */
  private endUnderOtherNames(step: Step): number | undefined {
    const { upcoming } = this;
    const shown = (upcoming ? changesOf(upcoming) : []).filter(({ path, after }) => after && !this.repoPaths.has(path));
    const renames = renamesIn([
      ...shown.map(({ path, after }) => ({ path, before: after })),
      ...changesOf(step).flatMap(({ path, after }) => (after ? [{ path, after }] : [])),
    ]);
    return renames.size > 0 ? upcoming!.end : undefined;
  }

  /** A marker with the commit's message that commits nothing, because another stands in its way, is the right one. */
  private withIdleMarker(end: number | undefined, step: Step): number | undefined {
    const { traces, steps } = this.history;
    for (let at = end ?? traces.length; at < traces.length && traces[at].before === traces[at].after; at++) {
      const { action } = traces[at];
      if (action.kind !== 'unit' || !commits(action)) continue;
      return action.commands[0].includes(subjectOf(step)) && !steps.some((own) => own.end === at + 1) ? at + 1 : end;
    }
    return end;
  }

  /** What the guide's actions in the range make of the files that a commit would take. */
  private shownIn(range: Range, step: Step, own: GuideStep | undefined): Change[] {
    const project = projectAt(this.history, range.end);
    const committed = changesOf(step).map(({ path }) => ({ path, after: project.leaf(path) }));
    const written = writesIn(this.history, range).filter(({ path, after }) =>
      own ? sameLeaf(own.tree.leaf(path), after) : !isIgnored(project, path),
    );
    return [
      ...written,
      ...committed.filter(
        ({ path, after }) =>
          !sameLeaf(after, own?.parent.leaf(path) ?? projectAt(this.history, range.start).leaf(path)) ||
          sameLeaf(after, step.tree.leaf(path)),
      ),
    ];
  }
}

export function adopt(
  history: History,
  repo: readonly Step[],
  start: Tree,
  withoutExcluded: (tree: Tree) => Tree,
  prefer?: Side,
): { targets: Target[]; conflicts: Conflict[] } {
  const paths = new Set(repo.flatMap((step) => changesOf(step).map(({ path }) => path)));
  const adoption = new Adoption(history, start, withoutExcluded, prefer, paths);
  repo.forEach((step, i) => adoption.takeCommit(step, repo[i + 1]));
  adoption.keepRest();
  // A tag that both sides have stands where the repo has it.
  const inRepo = new Map(repo.flatMap(({ tags }) => tags.map((tag) => [tag.name, tag] as const)));
  const targets = adoption.targets.map((target) => ({
    ...target,
    tags: target.tags.filter((tag) => (inRepo.get(tag.name) ?? tag) === tag).sort(byName),
  }));
  return { targets: chained(start, targets), conflicts: adoption.conflicts };
}
