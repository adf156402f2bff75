import { lineGroups } from '../code/line-groups.js';
import { GUESS, readCode, wordCountOf } from '../code/tokens.js';
import type { CodeBlock } from '../guide/linked-pages.js';
import { changesBetween } from '../model/changes.js';
import { groupBy } from '../model/groups.js';
import type { Link, LinkLock, Piece, SourceStep, Tie, WatchedRange } from '../model/link.js';
import type { Notice } from '../model/problem.js';
import { subjectOf } from '../model/step.js';
import type { Tree } from '../model/tree.js';
import { sameLines } from '../text/lines.js';
import { type BlockState, followLink, isEditedInGuide, isEditedInRepo } from './block-state.js';
import { type BlockEdit, editsFromBlock } from './carry/into-file.js';
import { followCopies, type FollowedCopies, type RangeChange } from './copies/follow-copies.js';
import { watchedRanges } from './copies/watch.js';
import { showsResult, StepChanges, withFolded } from './fold.js';
import { followPiece, type RepoNow } from './follow.js';
import { fitsPin, type Found, isLink, isTie, locateBlocks, pinOf, relink } from './locate/locate.js';
import { RepoIndex } from './locate/repo-index.js';
import { showsOtherCode } from './other-code.js';
import { pairLockedBlocks, pairLockedSteps } from './pair-up.js';
import { changeOf } from './prove/block.js';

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
  /** The lines that are new to their blocks, by their keys. */
  private gained?: Map<string, { key: string; block: CodeBlock }[]>;
  private ownNumbers?: number[];
  private knownCopies?: FollowedCopies;
  private guideLines?: Map<string, { line: string; block: CodeBlock }[]>;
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
  follow(block: CodeBlock, link: Link, warnings: Notice[]): BlockState {
    const { steps } = this;
    const repo = {
      steps,
      stepOf: (this.ownNumbers ??= [...steps.keys()]),
      isNewStep: [],
      index: () => this.index(),
      formerTree: () => undefined,
    };
    return followLink(block, link, repo, warnings);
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
  editOf({ block, link }: Pick<BlockState, 'block' | 'link'>, lines = block.lines, steps = this.steps): BlockEdit {
    const locked = this.gained ? undefined : new Set(this.lock?.blocks);
    const gained = (this.gained ??= groupBy(
      this.blocks.flatMap(({ block: other, base }) => {
        const old = new Set(typeof base === 'object' && locked!.has(base) ? base.text : []);
        const fresh = typeof base === 'string' ? [] : other.lines.filter((line) => !old.has(line));
        return readCode(
          fresh.map((line) => line.replace(/^[-+]/, '')),
          GUESS,
        ).map(({ key }) => ({ key, block: other }));
      }),
      ({ key }) => key,
    ));
    const elsewhere = { has: (key: string) => gained.get(key)?.some((line) => line.block !== block) === true };
    return editsFromBlock({ ...block, lines }, link!, steps, elsewhere);
  }

  /** What the repo's changes mean for the lines of blocks that no link covers. */
  get copies(): FollowedCopies {
    if (this.knownCopies) return this.knownCopies;
    const ranges = [
      ...(this.lock?.watched ?? []).map((range): Piece => ({ ...range, side: 'new', start: 0, end: 0 })),
      ...this.blocks.flatMap((one) => (isEditedInRepo(one) && !one.stuck ? (one.base as Link).pieces : [])),
    ];
    const changes = ranges.flatMap((old): RangeChange[] => {
      const step = old.blob === '' ? undefined : this.stepOf[old.step];
      const now = step === undefined ? undefined : followPiece(old, {}, this)?.piece;
      return step === undefined || (now && sameLines(now.lines, old.lines)) ? [] : [{ old, step, now }];
    });
    const blocks = this.blocks.map((one) => ({
      ...one,
      isOpen: one.base !== undefined && !one.stuck && !one.places,
      mayWrite: !isEditedInGuide(one),
    }));
    return (this.knownCopies = followCopies(changes, blocks, this));
  }

  /** The lines of the repo that these blocks have outside their links. */
  watchedFor(blocks: readonly CodeBlock[], found: readonly (Found | Tie | undefined)[]): WatchedRange[] {
    const open = [...blocks.keys()].filter((at) => !isTie(found[at]));
    const links = open.map((at) => (isLink(found[at]) ? found[at] : undefined));
    return watchedRanges(
      open.map((at) => blocks[at]),
      links,
      this.steps.length,
      () => this.index(),
    );
  }

  /** Every block's link, with those that have none sought in the repo. `codeBlocks` are the same blocks after a sync. */
  findLinks(codeBlocks = this.codeBlocks): Found[] {
    const { blocks, steps } = this;
    const isRetry = (at: number): boolean => blocks[at].base !== undefined;
    return locateBlocks(codeBlocks, steps, () => this.index(), {
      known: blocks.map(({ link }) => link),
      isRetry,
      ...this.reading,
    });
  }

  /** The new steps at the tip that change shown lines, where no new block shows the result. */
  undecidedSteps(links: () => readonly Found[]): { step: number; blocks: BlockState[] }[] {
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
        const line = one.stuck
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

  private isReached({ link, stuck }: BlockState, step: number): boolean {
    return !stuck && link !== undefined && link.pieces.some((piece) => this.changesAt(step).reaches(piece));
  }

  private compare(): { blocks: BlockState[]; removed: Link[] } {
    const locked = this.lock?.blocks ?? [];
    const pairing = pairLockedBlocks(locked, this.codeBlocks);
    // A new block that stands where an unlinked one has gone is an edit of that.
    const edited = new Set(
      pairing.gaps().flatMap(({ old, now }) => (old.some((at) => typeof locked[at] === 'string') ? now : [])),
    );
    const blocks = this.codeBlocks.map((block, at): BlockState => {
      // An include is no text of the repo, however like a linked block it looks.
      const base = block.includes.length > 0 ? '' : locked[pairing.oldOf[at] ?? -1];
      if (isTie(base)) return base.pin === pinOf(block) ? this.followTie(block, base) : { block };
      if (!isLink(base)) return { block, base, wasUnlinked: edited.has(at) };
      const state = followLink(block, base, this, this.warnings);
      const other =
        isEditedInGuide(state) && !state.stuck ? showsOtherCode(block, base, state.link!, this.steps) : undefined;
      if (other) this.warnings.push(other);
      if (other) return { block, base: '' };
      // New attributes that do not fit the old link say that it was wrong.
      return base.pin === pinOf(block) || fitsPin(block, state.link!, this.steps) ? state : { block };
    });
    const removed = locked.filter((block, at): block is Link => isLink(block) && !pairing.takenOld.has(at));
    const parents = [...removed, ...blocks.filter(isEditedInGuide).map(({ base }) => base as Link)];
    return {
      blocks: blocks.map((one) =>
        one.base === undefined && parents.length > 0 ? { ...one, ...this.splitFrom(one.block, parents) } : one,
      ),
      removed,
    };
  }

  /** A tie follows as long as all its places change alike. */
  private followTie(block: CodeBlock, base: Tie): BlockState {
    const remarks: Notice[] = [];
    const places = base.places.map((pieces) =>
      followLink(block, { text: base.text, pin: base.pin, pieces }, this, remarks),
    );
    const changed = places.find((one) => one.stuck ?? !sameLines(one.link!.text, base.text));
    if (places.every((one) => !one.stuck && sameLines(one.link!.text, places[0].link!.text))) {
      this.warnings.push(...remarks.slice(0, 1));
      return { block, base, places };
    }
    this.warnings.push({
      place: block.place,
      message: `this block's code stands in several places, and they have not changed alike: see ${changed!.link!.pieces[0].path}`,
      detail: changed!.stuck ? changed!.stuck.detail : changeOf([[base.text, changed!.link!.text]]),
      hint: 'If the block shows that place, make the change by hand, and say which file it is with file=PATH.',
    });
    return { block, base, places: [] };
  }

  /** A new block may be lines that were cut out of another. Then those lines are its base, so an edit of them travels. */
  private splitFrom(block: CodeBlock, parents: readonly Link[]): BlockState {
    const lines = readCode(block.lines, GUESS);
    const all = (this.guideLines ??= groupBy(
      this.codeBlocks.flatMap((one) => one.lines.map((line) => ({ line, block: one }))),
      ({ line }) => line,
    ));
    const unique = new Set(block.lines.filter((line) => all.get(line)!.every((found) => found.block === block)));
    for (const parent of pinOf(block) === undefined ? parents : []) {
      if (!parent.text.some((line) => unique.has(line))) continue;
      const alike = lineGroups(readCode(parent.text, GUESS), lines).filter(({ isAlike }) => isAlike);
      const text = parent.text.slice(alike[0]?.start, alike.at(-1)?.end ?? 0);
      const cutOut = lines.filter(({ wordCount, text: own }) => wordCount > 0 && text.includes(own) && unique.has(own));
      if (wordCountOf(cutOut) * 3 < Math.max(wordCountOf(lines), wordCountOf(readCode(text, GUESS)), 9)) continue;
      const followed = followLink(block, parent, this, []);
      const link =
        followed.stuck || isEditedInRepo(followed) ? undefined : relink(block, text, followed.link!.pieces, this.steps);
      if (link) return { block, base: link, link };
    }
    return { block };
  }
}
