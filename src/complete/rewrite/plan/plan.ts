import type { Edit } from '../../../editing/edit.js';
import { itemFor, type RenderSection, sectionFor } from '../../../editing/new-prose.js';
import { nameOfUnit } from '../../../guide/shell/units.js';
import { changesBetween } from '../../../model/changes.js';
import type { FileBlock } from '../../../model/guide.js';
import { changesOf, type Step, subjectOf } from '../../../model/step.js';
import type { Target } from '../../../model/target.js';
import { sameLeaf } from '../../../model/tree.js';
import { projectAt } from '../../merge/split-points.js';
import { removal } from '../new-text/git-words.js';
import { writeChanges } from '../new-text/new-changes.js';
import { newMarker } from '../new-text/new-marker.js';
import type { Context } from './context.js';
import { fitBlock } from './fit-block.js';
import { fitStep, type Fitted } from './fit-step.js';
import type { StepPlace } from './insertion-points.js';
import { blocksIn, type Item, type Segment } from './segments.js';
import { commitOfUnchanged, isTidyBefore, skipTo, stagesPlainly } from './shortcuts.js';
import { TagKeeper } from './tags.js';
import type { Trial } from './trial.js';

/** A step that no edit of the guide was found to give. */
export class Unfit extends Error {
  constructor(readonly target: Target) {
    super(subjectOf(target));
  }
}

/** Walks the guide with a machine, and collects the edits that make each step give its target. */
export class Plan {
  readonly edits: Edit[] = [];
  /** The targets whose own blocks or commands were edited. */
  readonly edited = new Set<Target>();
  private readonly tags: TagKeeper;
  /** By the index of the action at which each ends. */
  private readonly oldSteps: ReadonlyMap<number, Step>;
  private next = 0;

  constructor(
    private readonly context: Context,
    private trial: Trial,
    private readonly render: RenderSection,
  ) {
    this.tags = new TagKeeper(context.targets);
    this.oldSteps = new Map(context.history.steps.map((step) => [step.end, step]));
  }

  make(segments: readonly Segment[]): void {
    const { points } = this.context;
    const opening = segments.map(blocksIn).find(({ length }) => length > 0);
    this.addNewSteps(() => (opening ? points.placeForFirst(opening[0], opening.at(-1)!) : { point: points.end }));
    for (const segment of segments) {
      const { target, items } = segment;
      if (segment.isDropped) this.drop(items);
      else if (segment.isIntroduction) this.fitQuotations(items);
      else if (!target) this.checkTags(items);
      else {
        this.fit(items, target);
        this.addNewSteps(() => points.placeAfter(blocksIn(segment)[0], blocksIn(segment).at(-1)!));
      }
    }
    for (const [target, edit] of this.tags.missing()) {
      this.edits.push(edit);
      this.edited.add(target);
    }
  }

  private fit(all: readonly Item[], target: Target): void {
    const isOwn = ({ index, aim }: Item): boolean =>
      index < (aim ?? target).range!.end && index >= (aim?.range!.start ?? 0);
    const items = all.slice(0, all.findLastIndex(isOwn) + 1);
    const retags = this.checkTags(items);
    const fitted = this.skipped(items, target) ?? fitStep(this.context, this.trial, items, target);
    if (!fitted) throw new Unfit(target);
    this.trial = fitted.trial;
    for (const edit of fitted.edits) this.edits.push(edit);

    if (!this.context.byHeadings) this.tags.noteStep(target, fitted.commit);
    if (this.checkTags(all.slice(items.length)) || retags || fitted.edits.length > 0) this.edited.add(target);
    for (const { action } of all.slice(items.length))
      if (action.kind === 'unit' && nameOfUnit(action) !== 'git tag') this.trial.attempt(action);
    this.next++;
  }

  private fitQuotations(items: readonly Item[]): void {
    const { context, trial } = this;
    const target = context.targets[Math.max(this.next - 1, 0)];
    for (const item of target ? items : []) {
      const edits = fitBlock(context, trial, item, item.action as FileBlock, target);
      this.edits.push(...edits);
      if (edits.length > 0) this.edited.add(context.targets[this.next] ?? target);
    }
  }

  private skipped(items: readonly Item[], target: Target): Fitted | undefined {
    const { trial, context } = this;
    if (items[0]?.aim) return undefined;
    if (!context.isTrusted || context.staleBlocks.size > 0 || !isTidyBefore(trial.machine, target)) return undefined;
    const commit = commitOfUnchanged(items, this.oldSteps.get(target.range!.end), target);
    if (!commit) return undefined;
    // Where .gitattributes converts a file, the step's tree is not what later blocks find on disk.
    const onDisk = projectAt(context.history, target.range!.end);
    if (!changesOf(target).every(({ path, after }) => sameLeaf(onDisk.leaf(path), after))) return undefined;
    skipTo(trial.machine, target);
    return { trial, edits: [], missed: [], commit };
  }

  /** Gives whether any tag command had to go. */
  private checkTags(items: readonly Item[]): boolean {
    const edits = items.flatMap(({ action }) =>
      action.kind === 'unit' && nameOfUnit(action) === 'git tag' ? this.tags.check(this.trial, action) : [],
    );
    this.edits.push(...edits);
    return edits.length > 0;
  }

  /** What later steps stand on stays: where the reader is, and their variables. */
  private drop(items: readonly Item[]): void {
    const moves = items.some(({ action }) => action.kind === 'unit' && nameOfUnit(action) === 'cd');
    for (const { action } of items) {
      if (action.kind === 'file') this.edits.push({ kind: 'remove', block: action });
      if (action.kind !== 'unit') continue;
      const name = nameOfUnit(action);
      const stays =
        /^(cd|export|source|\.|git init)$/.test(name) ||
        (moves && name === 'mkdir') ||
        (action.commands.length === 0 && /^\w+=/.test(action.text));
      if (!stays || !this.trial.attempt(action)) this.edits.push(removal(action));
    }
  }

  private addNewSteps(place: () => StepPlace): void {
    const { targets, spellingIn, byHeadings, isTrusted } = this.context;
    for (; this.next < targets.length && !targets[this.next].range; this.next++) {
      const { point, item } = place();
      const [target, spelling, { trial }] = [targets[this.next], spellingIn(point.file), this];
      const isSure = isTrusted && isTidyBefore(trial.machine, target) && stagesPlainly(target);
      const changes = byHeadings ? changesBetween(trial.machine.head, target.tree) : changesOf(target);
      const { lines, assets } = writeChanges(spelling, trial, target.tree, changes);
      const endsByHeading = (): boolean => trial.commitAll(target.message) && trial.machine.head.id === target.tree.id;
      const marker = byHeadings ? (endsByHeading() ? [] : undefined) : newMarker(spelling, trial, target, isSure);
      if (!marker) throw new Unfit(target);
      const text =
        item && !byHeadings
          ? itemFor(spelling, item, target, [lines, marker])
          : sectionFor(spelling, this.render, target, this.next + 1, lines, marker);
      this.edits.push({ kind: 'insert', point, lines: text }, ...assets);
      this.tags.noteStep(target, undefined);
    }
  }
}
