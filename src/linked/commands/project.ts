import { type CodeBlock, type Pages, readPages } from '../../guide/linked-pages.js';
import { Repository } from '../../io/git/repository.js';
import { formatLinkLock } from '../../io/lock/link-lock.js';
import type { Write } from '../../io/transaction.js';
import { Blob } from '../../model/blob.js';
import type { GuideFile } from '../../model/format.js';
import type { Layout, Link, LinkLock, LockedBlock, SourceStep, Tie } from '../../model/link.js';
import { ifPresent, Problem, Refusal } from '../../model/problem.js';
import { subjectOf } from '../../model/step.js';
import type { Tree } from '../../model/tree.js';
import type { Project } from '../../project/project.js';
import { branchBehindCheckedOut } from '../../project/refs/checked-out.js';
import { lockedRefs } from '../../project/refs/own-refs.js';
import { requireRepoPath } from '../../project/settings.js';
import { lostAfter } from '../../project/stale/lost.js';
import { differencesOf } from '../differences.js';
import { changedSinceLock, fileChanges, type Files, filesOf, type Fix, lockedFiles, waitingFixes } from '../fixes.js';
import { verdictOn } from '../kind.js';
import { type Found, isLink, isTie } from '../locate/locate.js';
import { withLaterCopies } from '../other-steps.js';
import { fingerprintOf, proseAbove } from '../pair-up.js';
import { branchTip } from '../sources/git-steps.js';
import { SOURCES } from '../sources/index.js';
import type { StepSource } from '../sources/source.js';
import { replacedSinceLock } from '../stale.js';
import { LinkState } from '../state.js';
import { linkAtTip } from '../strict.js';
import { sideFor } from './lock-side.js';

const FORMER_STATES = 20;

export function openSource(
  project: Project,
  setting: object | undefined = project.settings.steps,
  repository = project.repository,
  branch = project.settings.branch,
): StepSource {
  const { settings, linkLock, ownPaths, withoutExcluded } = project;
  const [[layout, patterns] = ['commits' as const, []]] = Object.entries(setting ?? {}) as [
    Layout,
    string | string[],
  ][];
  const repoPath = requireRepoPath(settings);
  const remembered =
    linkLock?.branch !== undefined && repository && branchTip(repository, linkLock.branch)
      ? linkLock.branch
      : undefined;
  return SOURCES[layout]({
    ...{ repoPath, repository, ownPaths, withoutExcluded, repoName: settings.nameOf(repoPath), files: settings.source },
    patterns: [patterns].flat(),
    branch: branch ?? remembered ?? (layout === 'commits' ? branchBehindCheckedOut(project) : undefined),
    from: layout === 'commits' ? project.from?.id : undefined,
  });
}

/** Tells one state of a git repo's steps from another. Folders have none. */
function fingerprintOfSteps(steps: readonly SourceStep[]): string[] {
  return steps[0].commit === undefined ? [] : [fingerprintOf(steps.map(({ commit }) => commit!))];
}

/** What both sides now agree on. `fixes` are remembered for `--carry`. */
interface Agreed extends Pick<LinkState, 'folded' | 'codeBlocks'>, Pick<LinkLock, 'watched' | 'includes' | 'refs'> {
  readonly links: readonly (Found | Tie | undefined)[];
  readonly fixes: readonly Fix[];
  /** The pages as a sync leaves them. */
  readonly files?: readonly GuideFile[];
  /** Whether all blocks have been sought anew. */
  readonly isAnew?: boolean;
}

/** A lock without its hints, which are no reason to write it. In a lock that has none, ties and watched lines are none either. */
function essenceOf(lock: LinkLock, isLean: boolean): string {
  const bare = (pieces: Tie['places'][number]): typeof pieces =>
    pieces.map((piece) => ({ ...piece, repeats: undefined, copies: undefined }));
  const blocks = lock.blocks.map((block): LockedBlock => {
    if (typeof block === 'string') return block;
    const { text, pin } = block;
    if (isLink(block)) return { text, pin, pieces: bare(block.pieces) };
    return isLean ? fingerprintOf(text) : { text, pin, places: block.places.map(bare) };
  });
  return formatLinkLock({ ...lock, blocks, lost: undefined, watched: isLean ? [] : lock.watched });
}

/** A linked guide with its pages read and its steps found. */
export class LinkedProject {
  readonly pages: Pages;
  private tip?: [SourceStep | undefined];

  constructor(
    readonly project: Project,
    files: readonly GuideFile[] = project.files,
    readonly source: StepSource = openSource(project),
  ) {
    this.pages = readPages(files, project.settings);
    if (project.lockSides.length > 0) project.linkLock = sideFor(project, source.steps);
  }

  /** For the commands that carry changes, which only a lock of the same layout can tell. */
  static open(project: Project, files?: readonly GuideFile[]): LinkedProject {
    const { linkLock, settings } = project;
    const [layout = 'commits'] = Object.keys(settings.steps ?? {});
    if (!linkLock)
      throw new Refusal('the config has "steps", so this is a linked guide, but it has not been linked yet', {
        hint: `Run ${settings.commandLine('link')}${project.lock ? ' --force' : ''}`,
      });
    if (linkLock.layout !== layout)
      throw new Problem(
        `the guide was linked to the repo's ${linkLock.layout}, but the config now names its ${layout}`,
        {
          hint: `Correct "steps" in the config, or run ${settings.commandLine('link')}`,
        },
      );
    return new LinkedProject(project, files);
  }

  /** The same pages, with the steps as a build has just left them. */
  reopened(): LinkedProject {
    const { project } = this;
    return new LinkedProject(
      project,
      this.pages.files,
      openSource(project, undefined, Repository.open(project.settings.repoPath!)),
    );
  }

  state(folds?: ReadonlyMap<number, number>): LinkState {
    const { linkLock, repository, settings, withoutExcluded } = this.project;
    const treeOf = (commit: string): Tree | undefined =>
      repository && ifPresent(() => withoutExcluded(repository.commit(commit).tree));
    const lock = linkLock?.layout === this.source.layout ? linkLock : undefined;
    return new LinkState(this.pages.blocks, lock, this.source.steps, {
      folds,
      treeOf,
      onProgress: settings.onProgress,
    });
  }

  /** Whether the repo's steps are ones that the lock has left behind, as in a clone that has not fetched. */
  get isBehind(): boolean {
    const [now] = fingerprintOfSteps(this.source.steps);
    return (this.project.linkLock?.states.indexOf(now) ?? -1) > 0;
  }

  /** Whether `--strict` objects to the block. It leaves a stage alone, and an edit that was appended after the tags. */
  hasDrifted(block: CodeBlock, link: Link, state: LinkState): boolean {
    const { steps, codeBlocks, blocks } = state;
    if (verdictOn(block, link, { steps, codeBlocks, linkAt: (at) => blocks[at].link })?.kind !== 'drift') return false;
    const tip = (this.tip ??= [this.source.tip?.()])[0];
    const atTip = tip && linkAtTip(block, link, [...steps, tip]);
    return atTip === undefined || differencesOf(block, atTip, [...steps, tip!]).length > 0;
  }

  findBlob = (id: string): Blob | undefined => {
    const bytes = this.project.repository?.findBlob(id);
    return bytes && Blob.of(bytes);
  };

  /** In branches or folders: the files that have changed since the lock, and the fixes among them that later steps lack. */
  changedFiles({ lock, stepOf }: LinkState): { changes: Fix[]; fixes: Fix[] } {
    const { steps, hasCopies } = this.source;
    if (!lock || !hasCopies || steps.length < 2) return { changes: [], fixes: [] };
    const base: (Files | undefined)[] = steps.map(() => undefined);
    lockedFiles(lock.steps).forEach(
      (files, old) => stepOf[old] !== undefined && lock.steps[old].files && (base[stepOf[old]] = files),
    );
    const trees = steps.map(({ tree }) => tree);
    const now = trees.map(filesOf);
    const changes = changedSinceLock(now, base);
    return { changes, fixes: changes.length > 0 ? waitingFixes(trees, now, base, this.findBlob) : [] };
  }

  /** The write of the lock, or none where it says so already. */
  lockWrites(agreed: Agreed): Write[] {
    const {
      folded,
      codeBlocks,
      links,
      watched,
      fixes,
      includes = this.project.linkLock?.includes,
      refs = lockedRefs(this.project),
    } = agreed;
    const { layout, branch, steps, hasCopies } = this.source;
    const { project } = this;
    const files = hasCopies && steps.length > 1 ? steps.map(({ tree }) => filesOf(tree)) : undefined;
    for (const { step, path, was } of fixes) {
      if (was === undefined) files![step].delete(path);
      else files![step].set(path, was);
    }
    const last = steps.at(-1)!.tree;
    const lock: LinkLock = {
      ...{ layout, branch, watched, includes, refs, from: layout === 'commits' ? project.from?.id : undefined },
      lost: lostAfter(
        project.linkLock?.lost,
        () => replacedSinceLock(project, links.filter(isLink), last),
        last,
        { original: this.pages.files, files: agreed.files ?? this.pages.files },
        project.settings,
      ),
      states: [...new Set([...fingerprintOfSteps(steps), ...(project.linkLock?.states ?? [])])].slice(0, FORMER_STATES),
      steps: steps.map((step, at) => ({
        name: step.name,
        subject: step.message === step.name ? undefined : subjectOf(step),
        date: step.date,
        foldedFrom: folded.has(at) ? folded.get(at)! + 1 : undefined,
        files: files && fileChanges(files[at - 1] ?? new Map(), files[at]),
      })),
      blocks: links.map((link, at) =>
        isLink(link) || isTie(link)
          ? { ...(isLink(link) && files ? withLaterCopies(link, steps) : link), prose: proseAbove(codeBlocks[at]) }
          : fingerprintOf(codeBlocks[at].lines),
      ),
    };
    const [writes, old] = [this.writesOf(lock), project.linkLock];
    if (writes.length === 0 || !old || project.lockSides.length > 0) return writes;
    const isLean = !agreed.isAnew && !old.watched?.length && !old.blocks.some(isTie);
    return essenceOf(old, isLean) === essenceOf(lock, isLean) ? [] : writes;
  }

  writesOf(lock: LinkLock): Write[] {
    const [{ project }, text] = [this, formatLinkLock(lock)];
    return project.hasLock(text) ? [] : [{ path: project.settings.lockPath, bytes: Buffer.from(text) }];
  }
}

/** A step as messages name it. */
export function stepName(steps: readonly SourceStep[], at: number): string {
  return `step ${at + 1} (${subjectOf(steps[at])})`;
}
