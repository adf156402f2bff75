import { uncommittedIn } from '../../io/git/checkout.js';
import { requireIdle, worktreeOf } from '../../io/git/location.js';
import type { RefMove } from '../../io/git/move-refs.js';
import { isStandIn, type NewObjects } from '../../io/git/new-objects.js';
import { nextRefFor, type WantedRefs } from '../../io/git/refs.js';
import type { Repository } from '../../io/git/repository.js';
import { hasHeld, type MadeRefs, madeRefsAfter, shownRef } from '../../model/made-refs.js';
import { type Notice, Refusal, someOf } from '../../model/problem.js';
import { quoteWord } from '../../text/shell/quote.js';
import type { Project } from '../project.js';
import { lockedRefs, markRefFor, marksIn } from './own-refs.js';
import type { ReservedRefs, WantedRef } from './wanted-refs.js';

/** What a build does to a tag or branch that it keeps for readers. */
export interface BuiltRef {
  /** Its full name, such as `refs/tags/step-1`. */
  readonly ref: string;
  readonly change: 'created' | 'moved' | 'removed' | 'kept';
  /** The number of its step. Absent where it is removed. */
  readonly step?: number;
  /** Absent where it is removed, and in a dry run where the commit is new. */
  readonly commit?: string;
  /** What it held before it was moved or removed. */
  readonly was?: string;
}

export interface RefRequest {
  /** The branch that is built, or a linked guide's layout where that has none. */
  readonly owner: string;
  readonly wanted: ReadonlyMap<string, WantedRef>;
  readonly reserved: ReservedRefs;
  /** Each step's commit after the build, and those before it. */
  readonly commits: readonly string[];
  readonly oldCommits: readonly string[];
  /** What the build does to refs in any case. */
  readonly others: WantedRefs;
  readonly force: boolean;
}

/** Keeps what `--force` overwrote. */
export function forcedRefFor(id: string): string {
  return `refs/repo-builder/forced/${isStandIn(id) ? '…' : id}`;
}

function branchOf(ref: string): string | undefined {
  return /^refs\/heads\/(.+)/.exec(ref)?.[1];
}

/** Brings the readers' refs to their steps, and touches no other ref unasked. Nothing is written. */
export class RefPlan {
  readonly moves: RefMove[] = [];
  /** What the refs held that `force` takes over. */
  readonly overwritten: string[] = [];
  readonly warnings: Notice[] = [];
  private readonly locked: MadeRefs;
  private readonly marks: ReadonlyMap<string, string>;
  private readonly before: ReadonlyMap<string, string>;
  private readonly others: ReadonlyMap<string, string | undefined>;
  private readonly oldCommits: ReadonlySet<string>;
  /** The refs that are build's own afterwards, with their commits. */
  private readonly own = new Map<string, string>();
  /** Those that should go, but are checked out. */
  private readonly waiting = new Set<string>();
  private readonly foreign: Notice[] = [];
  private readonly borrowed: string[] = [];
  private readonly takenBack: string[] = [];
  private readonly takenOver: string[] = [];

  constructor(
    private readonly project: Project,
    private readonly repository: Repository | undefined,
    private readonly objects: NewObjects,
    private readonly request: RefRequest,
  ) {
    const { owner, wanted, reserved } = request;
    this.locked = new Map([...lockedRefs(project)].filter(([ref]) => !reserved.has(ref)));
    this.marks = new Map(marksIn(project).flatMap((mark) => (mark.owner === owner ? [[mark.ref, mark.id]] : [])));
    this.before = repository?.refs ?? new Map();
    this.others = new Map(request.others);
    this.oldCommits = new Set(request.oldCommits);
    for (const [ref, place] of wanted) this.keep(ref, place);
    for (const ref of new Set([...this.locked.keys(), ...this.marks.keys()]))
      if (!wanted.has(ref) && !reserved.has(ref)) this.remove(ref);
    this.requireNoneForeign();
    this.warnOf(
      this.takenBack,
      'moved back to their steps, though someone had set them by hand',
      'Give a ref of your own another name.',
    );
    this.warnOf(this.takenOver, 'taken over by --force', 'From now on, build moves and removes them.');
    this.warnOf(
      this.borrowed,
      'at the right steps, but not made by build, which leaves them alone',
      `To have build keep them current, run ${project.settings.commandLine('build')} --force`,
    );
  }

  get updates(): WantedRefs {
    return this.moves.map(({ ref, id }) => [ref, id]);
  }

  /** This clone's marks. They are written along with other changes, and are none themselves. */
  get markUpdates(): WantedRefs {
    const set = [...this.own].filter(([ref, id]) => this.marks.get(ref) !== id);
    const gone = [...this.marks.keys()].filter((ref) => !this.own.has(ref) && !this.waiting.has(ref));
    return [...set, ...gone.map((ref) => [ref, undefined] as const)].map(([ref, id]) => [
      markRefFor(this.request.owner, ref),
      id,
    ]);
  }

  /** For the lock. This and the report have the real ids once the objects are saved. */
  get record(): MadeRefs {
    return madeRefsAfter(this.locked, new Map([...this.own].map(([ref, id]) => [ref, this.objects.idOf(id)])));
  }

  get report(): BuiltRef[] {
    const kept = [...this.own].map(([ref, planned]): BuiltRef => {
      const [id, old] = [this.objects.idOf(planned), this.before.get(ref)];
      const change = old === undefined ? 'created' : old === id ? 'kept' : 'moved';
      const step = this.request.wanted.get(ref)!.step + 1;
      return { ref, change, step, commit: isStandIn(id) ? undefined : id, was: change === 'moved' ? old : undefined };
    });
    const removed = this.moves.filter(({ id }) => id === undefined);
    return [...kept, ...removed.map(({ ref }): BuiltRef => ({ ref, change: 'removed', was: this.before.get(ref) }))];
  }

  private hasMade(ref: string, id: string): boolean {
    return this.marks.get(ref) === id || hasHeld(this.locked.get(ref), id);
  }

  private isListed(ref: string): boolean {
    return this.marks.has(ref) || this.locked.get(ref)?.isRemoved === false;
  }

  private keep(ref: string, { step, place, isStated }: WantedRef): void {
    const { commits, force } = this.request;
    const [id, local, branch] = [commits[step], this.before.get(ref), branchOf(ref)];
    // A new branch that left out origin's commits would drop them at the next push.
    const old = local ?? (branch && this.before.get(`refs/remotes/origin/${branch}`));
    // A tag that the guide no longer makes itself is free for the pattern.
    const isFreed = this.others.has(ref) && this.others.get(ref) === undefined;
    if (old !== undefined && !isFreed && !this.hasMade(ref, old)) {
      const isClaimed = isStated || this.isListed(ref);
      const isInPlace = (this.others.get(ref) ?? this.repository!.peel(old).target) === id;
      const isPlain = this.oldCommits.has(old) || old === id;
      if (isClaimed && isPlain && (isInPlace || this.isListed(ref))) {
        if (!isInPlace) this.takenBack.push(ref);
      } else if (force) {
        this.takenOver.push(ref);
        if (old !== id) this.overwritten.push(old);
      } else if (isInPlace) return void this.borrowed.push(ref);
      else {
        const name = local === undefined ? `branch origin/${branch}` : shownRef(ref);
        const fault = this.isListed(ref) ? 'has changed since build set it' : 'was not made by build';
        return void this.foreign.push({ place, message: `the ${name} ${fault}` });
      }
    }
    this.own.set(ref, id);
    if (local === undefined && !branch) this.warnOfAmbiguous(ref);
    if (local === id && !isFreed) return;
    if (branch && local) this.warnOfOrigin(ref, branch);
    this.moves.push({ ref, id, trees: branch && local ? this.treesToFollow(branch, local, id) : undefined });
  }

  /** Checks that a branch can move. Where it is checked out, gives the trees for its working tree. */
  private treesToFollow(branch: string, old: string, id: string): RefMove['trees'] {
    const repository = this.repository!;
    requireIdle(repository.location, branch);
    if (repository.branchFor(branch) !== branch)
      throw new Refusal(
        `the branch ${branch} is an alias of ${repository.branchFor(branch)}, so build cannot move it`,
        {
          hint: `Delete the alias with git symbolic-ref --delete ${quoteWord(`refs/heads/${branch}`)}, or choose another name.`,
        },
      );
    const worktree = worktreeOf(repository.location, branch);
    if (!worktree) return undefined;
    const { tree } = repository.commit(old);
    // An interrupted build leaves changes of its own. The checkout still tells those from a person's.
    const changed = this.before.has(nextRefFor(branch)) ? [] : uncommittedIn(repository, worktree, tree);
    if (changed.length === 0 && !this.overwritten.includes(old)) return [tree, this.objects.treeOf(id)];
    const why = changed.length > 0 ? `with uncommitted work in ${someOf(changed)}` : 'and has commits of its own';
    throw new Refusal(`the branch ${branch} must move, but it is checked out ${why}`, {
      place: { file: this.project.settings.nameOf(worktree.workDir) },
      hint: 'Take that to a branch of your own with git switch -c NAME, and commit it there. Then switch to the branch that has all the steps, and build again.',
    });
  }

  private remove(ref: string): void {
    const [id, branch] = [this.before.get(ref), branchOf(ref)];
    if (id === undefined) return;
    if (!this.hasMade(ref, id) || (branch && this.repository!.branchFor(branch) !== branch)) {
      if (this.isListed(ref))
        this.warnings.push({
          message: `the ${shownRef(ref)} names no step any more, but it stays, because it has changed since build set it`,
          hint: 'It is yours now. Delete it with git if you do not need it.',
        });
    } else if (branch && worktreeOf(this.repository!.location, branch)) {
      this.waiting.add(ref);
      this.warnings.push({
        message: `the ${shownRef(ref)} names no step any more, but it stays while it is checked out`,
        hint: 'Switch to another branch, and the next build removes it.',
      });
    } else {
      if (branch) requireIdle(this.repository!.location, branch);
      this.moves.push({ ref, id: undefined });
    }
  }

  private requireNoneForeign(): void {
    const [first, ...others] = this.foreign;
    if (!first) return;
    throw new Refusal(`${first.message}, so nothing was written`, {
      place: first.place,
      related: others.slice(0, 10),
      hint: 'Rename or delete it, or choose another name. Or pass --force, which keeps its commits under refs/repo-builder/.',
    });
  }

  /** `git push --force-with-lease` would drop commits that have been fetched. */
  private warnOfOrigin(ref: string, branch: string): void {
    const id = this.before.get(`refs/remotes/origin/${branch}`);
    if (id !== undefined && id !== this.before.get(ref) && !this.hasMade(ref, id) && !this.oldCommits.has(id))
      this.warnings.push({
        message: `origin/${branch} stands at ${id.slice(0, 7)}, which the lock does not know as build's work`,
        hint: 'Look for commits of others there before you push the branch.',
      });
  }

  private warnOfAmbiguous(ref: string): void {
    const name = ref.slice('refs/tags/'.length);
    const { wanted, reserved } = this.request;
    if ([this.before, wanted, reserved].some((refs) => refs.has(`refs/heads/${name}`)))
      this.warnings.push({
        place: wanted.get(ref)!.place,
        message: `the tag ${name} has the name of a branch, which git finds ambiguous`,
        hint: 'Put a word before the pattern, as in "step-{slug}".',
      });
  }

  private warnOf(refs: readonly string[], what: string, hint: string): void {
    if (refs.length > 0) this.warnings.push({ message: `these refs are ${what}: ${someOf(refs.map(shownRef))}`, hint });
  }
}
