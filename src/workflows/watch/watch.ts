import { isDeepStrictEqual } from 'node:util';
import { attempt, type Notice, Problem, Refusal } from '../../model/problem.js';
import type { Options, Permissions } from '../../project/options.js';
import type { Project } from '../../project/project.js';
import type { BuildResult } from '../../project/results/build.js';
import type { SyncResult } from '../../project/results/sync.js';
import { type Plan, waiting } from '../../project/results/watch.js';
import { requireRepoPath, settingsFor } from '../../project/settings.js';
import { explaining } from '../../project/writing.js';
import { engineFor } from '../../workspace/engines.js';
import {
  type Observation,
  observe,
  operationAroundGuide,
  operationInRepo,
  sameSides,
} from '../../workspace/observe.js';
import { openWorkspace, Workspace } from '../../workspace/workspace.js';
import { build } from '../build.js';
import { sync } from '../sync.js';
import { asProblem, follow, type Running } from './follow.js';

export type WatchEvent =
  | { readonly event: 'watching'; readonly guide: readonly string[]; readonly repo: string }
  | { readonly event: 'built'; readonly result: BuildResult }
  | { readonly event: 'synced'; readonly result: SyncResult }
  /** `waiting` is for git to finish, and `paused` for a conflict in the guide to be resolved. */
  | { readonly event: 'waiting' | 'paused'; readonly notice: Notice }
  | { readonly event: 'failed'; readonly error: Problem };

export interface WatchOptions extends Options, Omit<Permissions, 'decide'> {
  readonly onEvent?: (event: WatchEvent) => void;
}

const GONE: Notice = {
  message: 'the repo or its branch is gone',
  hint: 'Bring it back, or save the guide to build it anew.',
};

/** Takes turns for the two sides. The repo's changes always go into the guide before the guide is built. */
class Keeper {
  /** The state that was last dealt with, and whether putting work away in the repo may change the answer. */
  private handled?: Observation & { readonly isHeldUp: boolean };
  private branch?: string;
  private hasHadCommits = false;
  /** What was last told. A build that changes nothing is only news at the start, or after trouble. */
  private last?: WatchEvent;

  constructor(
    private readonly workspace: Workspace,
    private readonly options: Options & Permissions,
    private readonly onEvent: (event: WatchEvent) => void,
  ) {}

  async react(now: Observation): Promise<void> {
    const { handled } = this;
    if (handled && sameSides(handled, now) && !(handled.isHeldUp && handled.index !== now.index)) return;
    this.handled = { ...now, isHeldUp: false };
    try {
      await this.takeTurn(handled?.guide !== now.guide);
    } catch (error) {
      const problem = asProblem(error);
      const [after, isHeldUp] = [await observe(this.workspace), problem instanceof Refusal];
      // A failure that a newer save or commit has overtaken is left to the next turn.
      if (after.guide !== this.handled.guide || (isHeldUp && after.repo !== this.handled.repo)) return;
      this.handled = { ...this.handled, isHeldUp };
      this.tell({ event: 'failed', error: problem });
    }
  }

  private tell(event: WatchEvent): void {
    this.last = event;
    this.onEvent(event);
  }

  private async plan(): Promise<Plan> {
    return planFor(await this.workspace.project(), this.branch);
  }

  private hold(event: 'waiting' | 'paused', notice: Notice): void {
    this.handled = { ...this.handled!, isHeldUp: true };
    if (!isDeepStrictEqual(this.last, { event, notice })) this.tell({ event, notice });
  }

  /** What such a turn writes brings about one more turn, which finds nothing to do. */
  private async syncAndBuild(): Promise<void> {
    const synced = await sync(this.options);
    if (synced.changes.length > 0 || !synced.ok || (synced.written.length > 0 && synced.warnings.length > 0))
      this.tell({ event: 'synced', result: synced });
    if (!synced.ok) return;
    const result = await build(this.options);
    const isTold =
      [...result.unresolved!, ...result.warnings].length > 0 &&
      !isDeepStrictEqual(this.last, { event: 'built', result });
    if (result.edits!.length > 0 || isTold || !(this.last && 'result' in this.last))
      this.tell({ event: 'built', result });
  }

  private async takeTurn(isSaved: boolean): Promise<void> {
    const { options } = this;
    let plan = await this.plan();
    if (plan.kind !== 'go') return this.hold(plan.kind, plan.notice);
    if (this.hasHadCommits && !plan.hasCommits && !isSaved) return this.hold('waiting', GONE);
    this.hasHadCommits ||= plan.hasCommits;
    this.branch = plan.branch;
    if (plan.alwaysSyncs) return this.syncAndBuild();

    if (plan.needsSync) {
      const result = await sync(options);
      const after = await observe(this.workspace);
      if (result.written.length > 0) this.tell({ event: 'synced', result });
      plan = await this.plan();
      // Where the branch has moved again meanwhile, the next turn starts over.
      if (plan.kind === 'go' && plan.needsSync && after.repo !== this.handled!.repo) return;
      this.handled = { ...after, isHeldUp: false };
      if (plan.kind !== 'go') return this.hold(plan.kind, plan.notice);
    }
    const result = await build(options);
    this.hasHadCommits = true;
    const after = await observe(this.workspace);
    if (result.changed || !(this.last && 'result' in this.last)) this.tell({ event: 'built', result });
    // What the build wrote needs no answer. A commit that slipped in just after it does.
    plan = await this.plan();
    if (plan.kind === 'go' && !plan.needsSync) this.handled = { ...this.handled!, repo: after.repo };
  }
}

/** Builds when the guide is saved, and syncs when the branch moves. It never forces, and never picks a side. */
export function watch({ onEvent = () => undefined, ...given }: WatchOptions = {}): Promise<Running> {
  return explaining(async () => {
    // Named one by one, so that no `force` or `prefer` of a caller can reach build or sync.
    const { cwd, guide, repo, branch, from, root, config, allow, skip, allowAll, onProgress } = given;
    const options = { cwd, guide, repo, branch, from, root, config, allow, skip, allowAll, onProgress };
    const settings = await settingsFor({ ...options, onWarning: given.onWarning });
    const { guidePaths, nameOf } = settings;
    const repoPath = requireRepoPath(settings);
    const workspace = openWorkspace(options);
    // A guide that cannot even be opened is a mistake in the command, and no draft.
    await workspace.project();
    onEvent({ event: 'watching', guide: guidePaths.map(nameOf), repo: nameOf(repoPath) });
    const keeper = new Keeper(workspace, options, onEvent);
    return follow(workspace, given, (now) => keeper.react(now));
  });
}

/** `followed` is the branch that watch began with. Another one that is checked out is not an edit to it. */
async function planFor(project: Project, followed: string | undefined): Promise<Plan> {
  const { repository, settings } = project;
  const inRepo = repository && operationInRepo(repository.location, settings);
  const inGuide = operationAroundGuide(settings);
  if (inRepo || inGuide)
    return waiting(
      `a ${inRepo ?? inGuide} is in progress in ${inRepo ? 'the repo' : "the guide's repository"}`,
      'Finish it or abort it.',
    );
  const error = attempt(() => project.requireResolved());
  if (error instanceof Problem) {
    const hint = 'Keep the right lines, delete the three marker lines, and save.';
    return { kind: 'paused', notice: { message: error.message, place: error.place, hint } };
  }
  return engineFor(project).planTurn(project, followed);
}
