import type { CodeBlock } from '../guide/linked-pages.js';
import { changesBetween } from '../model/changes.js';
import type { Link, LinkLock, SourceStep } from '../model/link.js';
import type { Notice } from '../model/problem.js';
import { subjectOf } from '../model/step.js';
import type { Tree } from '../model/tree.js';
import { lineGroups } from '../code/line-groups.js';
import { readCode, wordCountOf } from '../code/tokens.js';
import { type BlockState, followLink, isEditedInGuide, isEditedInRepo } from './block-state.js';
import { type BlockEdit, editsFromBlock } from './carry/into-file.js';
import { showsResult, StepChanges, withFolded } from './fold.js';
import type { RepoNow } from './follow.js';
import { fitsPin, isLink, locateBlocks, pinOf, relink, type Unlinked } from './locate/locate.js';
import { RepoIndex } from './locate/repo-index.js';
import { pairLockedBlocks, pairLockedSteps } from './pair-up.js';

export interface Reading {
  readonly onProgress?: (activity: string) => void;
  /** The tree of a commit, if the repo still has it. */
  readonly treeOf?: (commit: string) => Tree | undefined;
  /** More steps to fold, each with the earliest step that it may correct. */
  readonly folds?: ReadonlyMap<number, number>;
}

/** A linked guide, its lock and its repo, compared. Only reads. */
export class LinkState implements RepoNow {
  /** The repo's steps as the guide shows them, with corrections folded in. */
  readonly steps: readonly SourceStep[];
  readonly stepOf: (number | undefined)[] = [];
  readonly isNewStep: readonly boolean[];
  readonly folded = new Map<number, number>();
  readonly warnings: Notice[] = [];
  /** The lines that are new to their blocks. */
  private gained?: { key: string; block: CodeBlock }[];
  private readonly stepChanges = new Map<number, StepChanges>();
  private knownIndex?: RepoIndex;
  private known?: { blocks: BlockState[]; removed: Link[] };

  constructor(
    readonly codeBlocks: readonly CodeBlock[],
    readonly lock: LinkLock | undefined,
    readonly sourceSteps: readonly SourceStep[],
    private readonly reading: Reading = {},
  ) {
    const pairs = pairLockedSteps(lock?.steps ?? [], sourceSteps);
    pairs.forEach((old, at) => old !== undefined && (this.stepOf[old] = at));
    this.isNewStep = pairs.map((old) => old === undefined);
    pairs.forEach((old, at) => {
      const earliest = lock?.steps[old ?? -1]?.foldedFrom;
      if (earliest !== undefined) this.folded.set(at, this.stepOf[earliest - 1] ?? 0);
    });
    for (const [at, earliest] of reading.folds ?? []) this.folded.set(at, earliest);
    this.steps = withFolded(sourceSteps, this.folded);
  }

  /** The state after a build has given the same steps new content, and perhaps appended some. */
  withSteps(steps: readonly SourceStep[], folds: ReadonlyMap<number, number>): LinkState {
    return new LinkState(this.codeBlocks, undefined, steps, {
      ...this.reading,
      folds: new Map([...this.folded, ...folds]),
    });
  }

  /** Takes the steps' changes into a link that counts its steps as they are now. */
  follow(block: CodeBlock, link: Link): BlockState {
    const { steps } = this;
    const repo = {
      steps,
      stepOf: [...steps.keys()],
      isNewStep: [],
      index: () => this.index(),
      formerTree: () => undefined,
    };
    return followLink(block, link, repo, []);
  }

  /** The steps that lack a folded correction in the repo. */
  get uncorrectedSteps(): number[] {
    const { steps, sourceSteps } = this;
    return [...steps.keys()].filter((at) => changesBetween(sourceSteps[at].tree, steps[at].tree).length > 0);
  }

  index(): RepoIndex {
    return (this.knownIndex ??= new RepoIndex(this.steps, this.reading.onProgress));
  }

  formerTree(step: number): Tree | undefined {
    return this.reading.treeOf?.(this.lock!.steps[step].name);
  }

  get blocks(): readonly BlockState[] {
    return (this.known ??= this.compare()).blocks;
  }

  /** The links whose blocks the guide no longer has. */
  get removed(): readonly Link[] {
    return (this.known ??= this.compare()).removed;
  }

  /** What the author's edit of a block, or these lines in its place, changes in the repo. */
  editOf({ block, link }: Pick<BlockState, 'block' | 'link'>, lines = block.lines): BlockEdit {
    this.gained ??= this.blocks.flatMap((other) => {
      const old = new Set(isLink(other.base) && this.lock!.blocks.includes(other.base) ? other.base.text : []);
      const fresh = typeof other.base === 'string' ? [] : other.block.lines.filter((line) => !old.has(line));
      return readCode(fresh.map((line) => line.replace(/^[-+]/, ''))).map(({ key }) => ({ key, block: other.block }));
    });
    const elsewhere = new Set(this.gained.filter((line) => line.block !== block).map(({ key }) => key));
    return editsFromBlock({ ...block, lines }, link!, this.steps, elsewhere);
  }

  /** Every block's link, with those that have none sought in the repo. */
  findLinks(): (Link | Unlinked)[] {
    const { blocks, steps } = this;
    const isRetry = (at: number): boolean => typeof blocks[at].base === 'string';
    return locateBlocks(this.codeBlocks, steps, () => this.index(), {
      known: blocks.map(({ link }) => link),
      isRetry,
      ...this.reading,
    });
  }

  /** The new steps at the tip that change shown lines, where no new block shows the result. */
  undecidedSteps(links: () => readonly (Link | Unlinked)[]): { step: number; blocks: BlockState[] }[] {
    const { blocks, steps } = this;
    const changing = this.newSteps()
      .filter((step) => !this.folded.has(step))
      .map((step) => ({ step, blocks: blocks.filter((one) => this.isReached(one, step)) }))
      .filter((found) => found.blocks.length > 0);
    const newPieces =
      changing.length === 0 ? [] : links().flatMap((link, at) => (isLink(link) && !blocks[at].link ? link.pieces : []));
    return changing.filter(({ step }) => !newPieces.some((piece) => showsResult(steps, step, piece)));
  }

  /** The blocks that a new step may correct, and that no fold reaches. */
  untracedFixes(): Notice[] {
    return this.newSteps().flatMap((step) =>
      this.blocks.flatMap((one) => {
        const line = one.lost
          ? undefined
          : one.link?.pieces.map((piece) => this.changesAt(step).lookalikeIn(piece)).find(Boolean);
        if (!line || (!this.folded.has(step) && this.isReached(one, step))) return [];
        return {
          place: one.block.place,
          message: `"${subjectOf(this.sourceSteps[step])}" changes a line like one in this block, but the change cannot be traced back to the block's step`,
          detail: line.trim(),
          hint: 'If the block needs that change too, edit the block, and then run build.',
        };
      }),
    );
  }

  /** The steps at the tip that the lock does not know. */
  private newSteps(): number[] {
    return [...this.steps.keys()].slice(this.isNewStep.lastIndexOf(false) + 1);
  }

  private changesAt(step: number): StepChanges {
    // A folded step has changes only in the repo.
    const steps = this.folded.has(step) ? this.sourceSteps : this.steps;
    if (!this.stepChanges.has(step)) this.stepChanges.set(step, new StepChanges(steps, step));
    return this.stepChanges.get(step)!;
  }

  private isReached({ link, lost }: BlockState, step: number): boolean {
    return !lost && link !== undefined && link.pieces.some((piece) => this.changesAt(step).reaches(piece));
  }

  private compare(): { blocks: BlockState[]; removed: Link[] } {
    const locked = this.lock?.blocks ?? [];
    const pairs = pairLockedBlocks(
      locked,
      this.codeBlocks.map(({ lines }) => lines),
    );
    const blocks = this.codeBlocks.map((block, at): BlockState => {
      // An include is no text of the repo, however like a linked block it looks.
      const base = block.includes.length > 0 ? '' : locked[pairs[at] ?? -1];
      if (!isLink(base)) return { block, base };
      const state = followLink(block, base, this, this.warnings);
      // New attributes that do not fit the old link say that it was wrong.
      return base.pin === pinOf(block) || fitsPin(block, state.link!, this.steps) ? state : { block };
    });
    const paired = new Set(pairs);
    const removed = locked.filter((block, at): block is Link => isLink(block) && !paired.has(at));
    const parents = [...removed, ...blocks.filter(isEditedInGuide).map(({ base }) => base as Link)];
    return {
      blocks: blocks.map((one) =>
        one.base === undefined && parents.length > 0 ? this.splitFrom(one.block, parents) : one,
      ),
      removed,
    };
  }

  /** A new block may be lines that were cut out of another. Then those lines are its base, so an edit of them travels. */
  private splitFrom(block: CodeBlock, parents: readonly Link[]): BlockState {
    const lines = readCode(block.lines);
    const kept = new Set(this.codeBlocks.flatMap((other) => (other === block ? [] : other.lines)));
    for (const parent of pinOf(block) === undefined ? parents : []) {
      const alike = lineGroups(readCode(parent.text), lines).filter(({ isAlike }) => isAlike);
      const text = parent.text.slice(alike[0]?.start, alike.at(-1)?.end ?? 0);
      const cutOut = lines.filter(({ wordCount, text: own }) => wordCount > 0 && text.includes(own) && !kept.has(own));
      if (wordCountOf(cutOut) * 3 < Math.max(wordCountOf(lines), wordCountOf(readCode(text)), 9)) continue;
      const followed = followLink(block, parent, this, []);
      const link =
        followed.lost || isEditedInRepo(followed) ? undefined : relink(block, text, followed.link!.pieces, this.steps);
      if (link) return { block, base: link, link };
    }
    return { block };
  }
}
