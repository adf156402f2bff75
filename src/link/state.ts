import type { CodeBlock } from '../guide/code-blocks.js';
import type { Link, LinkLock, SourceStep } from '../model/link.js';
import type { Notice } from '../model/problem.js';
import type { Tree } from '../model/tree.js';
import { type BlockState, followLink } from './block-state.js';
import { changesShownLines, showsResult, withFolded } from './fold.js';
import type { RepoNow } from './follow.js';
import { isLink, locateBlocks, pinOf, type Unlinked } from './locate/locate.js';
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
    const fresh = [...steps.keys()].slice(this.isNewStep.lastIndexOf(false) + 1).filter((at) => !this.folded.has(at));
    const changing = fresh
      .map((step) => ({
        step,
        blocks: blocks.filter(
          ({ link, lost }) => !lost && link?.pieces.some((piece) => changesShownLines(steps, step, piece)),
        ),
      }))
      .filter((found) => found.blocks.length > 0);
    const newPieces =
      changing.length === 0 ? [] : links().flatMap((link, at) => (isLink(link) && !blocks[at].link ? link.pieces : []));
    return changing.filter(({ step }) => !newPieces.some((piece) => showsResult(steps, step, piece)));
  }

  private compare(): { blocks: BlockState[]; removed: Link[] } {
    const locked = this.lock?.blocks ?? [];
    const pairs = pairLockedBlocks(
      locked,
      this.codeBlocks.map(({ lines }) => lines),
    );
    const blocks = this.codeBlocks.map((block, at): BlockState => {
      const base = locked[pairs[at] ?? -1];
      if (!isLink(base)) return { block, base };
      // New attributes say that the old link was wrong.
      return base.pin === pinOf(block) ? followLink(block, base, this, this.warnings) : { block };
    });
    const paired = new Set(pairs);
    return { blocks, removed: locked.filter((block, at): block is Link => isLink(block) && !paired.has(at)) };
  }
}
