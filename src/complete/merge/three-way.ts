import { changesBetween } from '../../model/changes.js';
import { changesOf, type Step, subjectOf, type Tag } from '../../model/step.js';
import type { TextConflict } from '../../model/target.js';
import { byName, type Tree } from '../../model/tree.js';
import { otherSide, type Side, SIDES } from '../../text/conflict-markers.js';
import { tokensOf } from '../../text/likeness.js';
import type { Sides } from './file-merge.js';
import { findLostWork } from './lost-work.js';
import { pairSteps, signatureOf } from './pairing.js';
import {
  mergeCopies,
  type MergedTree,
  mergeMessages,
  mergeSpans,
  partOf,
  replaySpan,
  spanOf,
} from './step-match-merge.js';
import { orderStepMatches, type StepMatch, stepMatchesOf } from './step-matches.js';

export interface MergedStep extends Step {
  readonly tags: Tag[];
  /** The guide's steps whose blocks it takes. */
  readonly sources: readonly number[];
  readonly conflicts: readonly TextConflict[];
}

/** A conflict in words. One that is not drawn into the guide needs a preference. */
export interface Conflict {
  readonly message: string;
  readonly guideStep?: number;
  readonly path?: string;
  readonly isDrawn: boolean;
}

type Lists = Sides<readonly Step[]>;

/** Whether a side did anything to the steps of a step match, beyond rebasing them. */
function isEdited(steps: Lists, stepMatch: StepMatch, side: Side): boolean {
  const [old, now] = (['base', side] as const).map((which) => {
    const { parent, tree } = spanOf(steps[which], stepMatch[which]);
    const changes = changesBetween(parent, tree);
    return {
      changes,
      ids: signatureOf(changes),
      messages: stepMatch[which].map((i) => steps[which][i].message).join('\0'),
    };
  });
  const spelled = ({ changes }: typeof old): string =>
    [...tokensOf(changes), ...changes.map(({ before, after }) => before?.mode === after?.mode || after?.mode)]
      .sort()
      .join('\n');
  return old.messages !== now.messages || (old.ids !== now.ids && spelled(old) !== spelled(now));
}

/** Whether both sides have split or joined the steps of a step match, and not alike. */
function isCutDifferently(steps: Lists, stepMatch: StepMatch): boolean {
  if (stepMatch.base.length === 0 || SIDES.some((side) => stepMatch[side].length === stepMatch.base.length))
    return false;
  const [guide, repo] = SIDES.map((side) =>
    stepMatch[side].slice(0, -1).map((i) => changesOf(steps[side][i]).map(({ path }) => path)),
  );
  return JSON.stringify(guide) !== JSON.stringify(repo);
}

/** Whether the repo has every step of the guide as it is, though perhaps in another order or among others. */
export function isOnlyRearranged(guide: readonly Step[], repo: readonly Step[]): boolean {
  const pairs = pairSteps(guide, repo, false);
  return (
    pairs.length === guide.length &&
    pairs.every(({ old, now }) => !isEdited({ base: guide, guide, repo }, { base: old, guide: old, repo: now }, 'repo'))
  );
}

class Merge {
  readonly steps: MergedStep[] = [];
  readonly conflicts: Conflict[] = [];
  readonly emptied: Step[] = [];
  /** Where each side's steps ended up. */
  private readonly homes: Sides<Map<number, MergedStep>> = { base: new Map(), guide: new Map(), repo: new Map() };

  constructor(
    private readonly lists: Lists,
    private readonly start: Tree,
    private readonly prefer: Side | undefined,
  ) {}

  add(stepMatch: StepMatch): void {
    const { lists, prefer } = this;
    const present = SIDES.filter((side) => stepMatch[side].length > 0);
    if (present.length === 1 && stepMatch.base.length > 0) {
      const [side] = present;
      if (!isEdited(lists, stepMatch, side)) return;
      this.addConflict(stepMatch, `is changed in the ${side} and dropped in the ${otherSide(side)}`);
      if (prefer !== side) return;
    }
    const isRecut = present.length === 2 && isCutDifferently(lists, stepMatch);
    if (isRecut) this.addConflict(stepMatch, 'is split or joined with its neighbours in another way on each side');
    const keepsGuideCut = isRecut
      ? prefer === 'guide'
      : stepMatch.repo.length === stepMatch.base.length && stepMatch.guide.length !== stepMatch.base.length;
    const shape = present.length === 1 ? present[0] : keepsGuideCut ? 'guide' : 'repo';
    const merged = this.treeOf(stepMatch, present);
    for (const { path, reason, isDrawn } of merged.conflicts)
      this.addConflict(stepMatch, `${path} ${reason}`, path, isDrawn);
    // As in a rebase, a new commit goes whose change the guide has made already.
    const own = lists.repo[stepMatch.repo[0]];
    const isEmptied = present.length === 1 && own && own.tree.id !== own.parent.id && merged.tree.id === this.tree.id;
    if (isEmptied && stepMatch.base.length === 0 && merged.conflicts.length === 0 && own.tags.length === 0)
      return void this.emptied.push(own);
    const parts = stepMatch[shape].map((i) => lists[shape][i]);
    const messages = isRecut ? parts.map(({ message }) => message) : this.messagesOf(stepMatch, shape);
    const isAligned = stepMatch.guide.length === parts.length;
    const added = parts.map((part, n) => {
      const isLast = n === parts.length - 1;
      const parent = this.tree;
      const tree = isLast ? merged.tree : partOf(parent, part, parts.at(-1)!.tree, merged.tree);
      const sources = isAligned
        ? [stepMatch.guide[n]]
        : stepMatch.repo[n] === (stepMatch.main ?? stepMatch.repo[0])
          ? stepMatch.guide
          : [];
      const commit = lists.repo[stepMatch.repo[n] ?? stepMatch.repo[0]]?.commit;
      this.steps.push({
        message: messages[n],
        tree,
        parent,
        tags: [],
        sources,
        commit,
        conflicts: isLast && !prefer ? merged.textConflicts : [],
      });
      return this.steps.at(-1)!;
    });
    for (const side of ['base', 'guide', 'repo'] as const) {
      stepMatch[side].forEach((i, n) =>
        this.homes[side].set(i, added[stepMatch[side].length === added.length ? n : added.length - 1]),
      );
    }
  }

  /** A tag that a rebase left behind has not been removed on purpose. */
  addTags(stray: ReadonlySet<string>): void {
    const [base, guide, repo] = (['base', 'guide', 'repo'] as const).map(
      (side) =>
        new Map(
          this.lists[side].flatMap((step, i) =>
            step.tags.map((tag) => [tag.name, { tag, home: this.homes[side].get(i) }] as const),
          ),
        ),
    );
    type Placed = ReturnType<typeof base.get>;
    const same = (a: Placed, b: Placed): boolean => a?.home === b?.home && a?.tag.message === b?.tag.message;
    for (const name of new Set([...guide.keys(), ...repo.keys()])) {
      const sides = { guide: guide.get(name), repo: repo.get(name) };
      const keepsGuide = stray.has(name) || same(base.get(name), sides.repo);
      const isConflict = !keepsGuide && !same(base.get(name), sides.guide) && !same(sides.guide, sides.repo);
      if (isConflict) this.conflicts.push({ message: `the tag ${name} is changed on both sides`, isDrawn: false });
      const chosen = sides[isConflict ? (this.prefer ?? 'guide') : keepsGuide ? 'guide' : 'repo'];
      chosen?.home?.tags.push(chosen.tag);
    }
    for (const { tags } of this.steps) tags.sort(byName);
  }

  private get tree(): Tree {
    return this.steps.at(-1)?.tree ?? this.start;
  }

  private treeOf(stepMatch: StepMatch, present: readonly Side[]): MergedTree {
    const span = (side: keyof Lists): ReturnType<typeof spanOf> => spanOf(this.lists[side], stepMatch[side]);
    if (present.length === 1) return replaySpan(this.tree, span(present[0]), present[0], this.prefer);
    const spans = { guide: span('guide'), repo: span('repo') };
    return stepMatch.base.length === 0
      ? mergeCopies(this.tree, spans, this.prefer)
      : mergeSpans(this.tree, { ...spans, base: span('base') }, this.prefer);
  }

  private messagesOf(stepMatch: StepMatch, shape: Side): string[] {
    const other = otherSide(shape);
    const [base, kept, others] = (['base', shape, other] as const).map((side) =>
      stepMatch[side].map((i) => this.lists[side][i].message),
    );
    const merged = mergeMessages(base, kept, others);
    if (merged) return merged;
    this.addConflict(
      stepMatch,
      `its message is changed on both sides: "${subjectOf({ message: kept[0] })}" in the ${shape}`,
    );
    return this.prefer === other ? kept.map((message, i) => others[i] ?? message) : kept;
  }

  private addConflict(stepMatch: StepMatch, what: string, path?: string, isDrawn = false): void {
    const step = this.lists.guide[stepMatch.guide[0]] ?? this.lists.repo[stepMatch.repo[0]];
    this.conflicts.push({
      message: `step "${subjectOf(step)}"${what.startsWith('is ') ? '' : ':'} ${what}`,
      guideStep: stepMatch.guide.at(-1),
      path,
      isDrawn,
    });
  }
}

type MergedHistory = Pick<Merge, 'steps' | 'conflicts' | 'emptied'>;

function mergeByStep(lists: Lists, start: Tree, strayTags: ReadonlySet<string>, prefer?: Side): MergedHistory {
  const merge = new Merge(lists, start, prefer);
  const { order, isConflict } = orderStepMatches(stepMatchesOf(lists), prefer);
  if (isConflict)
    merge.conflicts.push({ message: 'the steps are put in a different order on each side', isDrawn: false });
  for (const stepMatch of order) merge.add(stepMatch);
  merge.addTags(strayTags);
  return { steps: merge.steps, conflicts: merge.conflicts, emptied: merge.emptied };
}

/** Merges the guide's steps and the repo's, from what they last agreed on. */
export function mergeHistories(
  lists: Lists,
  start: Tree,
  strayTags: ReadonlySet<string>,
  prefer?: Side,
): MergedHistory {
  const merged = mergeByStep(lists, start, strayTags, prefer);
  const [base, guide, repo, tip] = [lists.base, lists.guide, lists.repo, merged.steps].map(
    (steps) => steps.at(-1)?.tree ?? start,
  );
  const path = findLostWork({ base, guide, repo }, tip);
  if (path === undefined) return merged;
  // One side's steps stand as they are, and the other side's edits of the final code go into the last of them.
  const side = prefer ?? 'guide';
  const other = otherSide(side);
  const { steps } = mergeByStep({ ...lists, base: lists[other] }, start, strayTags, side);
  const { tree } = replaySpan({ guide, repo }[side], { parent: base, tree: { guide, repo }[other] }, other, side);
  const message = `both sides have moved changes between steps, and to merge the steps would lose lines of ${path}`;
  return { steps: steps.with(-1, { ...steps.at(-1)!, tree }), conflicts: [{ message, isDrawn: false }], emptied: [] };
}
