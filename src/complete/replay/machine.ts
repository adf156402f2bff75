import type { CommandRules } from '../../guide/shell/rules.js';
import type { Authorship } from '../../model/authorship.js';
import type { Blob } from '../../model/blob.js';
import { type ExternalRequest, type ExternalResult, type Job, REAL_PATH } from '../../model/external-command.js';
import type { TreeFilter } from '../../model/files/exclusion.js';
import type { FileBlock, Guide } from '../../model/guide.js';
import type { CommandRecord } from '../../model/lock.js';
import { type Notice, type Place, Problem } from '../../model/problem.js';
import type { Tag } from '../../model/step.js';
import { isTree, Tree } from '../../model/tree.js';
import type { Action } from './program.js';
import type { Layout } from './scratch-paths.js';

/** What stays the same during a replay. */
export interface Setup extends Layout {
  readonly rules: CommandRules;
  readonly from: Tree;
  /** Under `headings`, git commit ends no step. */
  readonly stepsBy?: Guide['stepsBy'];
  /** Who signs this message off, as `Name <email>`, in the step with this index. */
  readonly signerFor: (message: string, step: number) => string;
  readonly withoutExcluded: TreeFilter;
  readonly readAsset: (block: FileBlock, name: string) => Blob;
  /** Asked first about each block for a file that exists. Gives the file's new text, where the block is stale. */
  readonly reread?: (block: FileBlock, current: Blob, step: number) => string | undefined;
}

/** One action, with the scratch space around it. */
export interface Trace {
  readonly action: Action;
  readonly before: Tree;
  readonly after: Tree;
  /** What a terminal would have shown. Absent where a part of the command did not really run. */
  readonly shown?: readonly Blob[];
  readonly records: readonly CommandRecord[];
}

export type Event =
  | { readonly kind: 'trace'; readonly trace: Trace }
  | {
      readonly kind: 'commit';
      readonly message: string;
      readonly tree: Tree;
      readonly amends: boolean;
      readonly authorship?: Authorship;
    }
  | { readonly kind: 'tag'; readonly tag: Tag; readonly step?: number; readonly force: boolean; readonly place: Place }
  | { readonly kind: 'warning'; readonly notice: Notice };

interface Log {
  readonly event: Event;
  readonly earlier?: Log;
}

/** Work that pauses at each external command. The answer is undefined where nothing is known of it. */
export type Work<T = void> = Generator<ExternalRequest, T, ExternalResult | undefined>;

/** A command ended with a failing status, which `||` or `fails` may expect. */
export class CommandFailure extends Problem {}

/** A git command needs commits or branches that the guide's one line of steps does not have. */
export class OffTheLine extends Problem {}

/** Branches are names for places on the line of steps. */
export interface Branches {
  /** Undefined for the first branch, until the guide names it. */
  readonly current?: string;
  /** How many steps the current branch has, while that is not all of them. */
  readonly behindAt?: number;
  /** How many steps each other branch has; NaN where an amend has replaced its last. */
  readonly others: ReadonlyMap<string | undefined, number>;
  readonly previous?: string;
  /** Those that `git branch` made, which the repo gets. `amended` counts the steps up to one that an amend replaced. */
  readonly stated?: ReadonlyMap<string, { readonly place: Place; readonly amended?: number }>;
}

export interface Variable {
  readonly value: string;
  readonly exported: boolean;
}

/** What a subshell cannot change for the shell around it. */
export type ShellState = Pick<
  Machine,
  'folder' | 'linkedFolder' | 'previousFolder' | 'pushedFolders' | 'variables' | 'lastWord'
>;

const FIRST_VARIABLES = new Map([['PATH', { value: REAL_PATH, exported: true }]]);
const NO_BRANCHES: Branches = { others: new Map() };
const NO_OCCURRENCES = new Map<string, number>();
const NO_JOBS: readonly Job[] = [];
const NO_PATHS = new Set<string>();

/** The state of a reader who follows the guide. Every field is immutable, so a fork costs nothing. */
export class Machine {
  disk!: Tree;
  folder!: string;
  /** The folder as `cd` spelled it, where that was through a symlink. */
  linkedFolder?: string;
  previousFolder?: string;
  /** What `pushd` has left, the latest last. */
  pushedFolders: readonly string[] = [];
  /** `$_`: the last word of the command before. */
  lastWord?: string;
  /** Whether a command has failed, as expected, so that what `&&` joins to it does not run. */
  hasFailed = false;
  variables: ReadonlyMap<string, Variable> = FIRST_VARIABLES;
  /** The background commands that have not been ended, the latest last. */
  jobs = NO_JOBS;
  startedJobs = 0;
  /** Within a list before `&`, which is a subshell: what to go back to. */
  outerShell?: ShellState;
  index!: Tree;
  /** The last commit's tree, with excluded files. */
  committed!: Tree;
  /** The last step's tree and message. */
  head!: Tree;
  headMessage = '';
  headAuthorship?: Authorship;
  /** The tree of the step before the last. */
  headParent?: Tree;
  steps = 0;
  branches: Branches = NO_BRANCHES;
  occurrences: ReadonlyMap<string, number> = NO_OCCURRENCES;
  writtenBytes = 0;
  /** Set by an external command of which nothing is known: from there on, files may be missing. */
  isBlind = false;
  place: Place = { file: '' };
  lastAction?: Action;
  /** The paths that the last commit left out, so that each is reported once. */
  leftOut: ReadonlySet<string> = NO_PATHS;
  private log?: Log;

  constructor(
    readonly setup: Setup,
    original?: Machine,
  ) {
    if (original) return Object.assign(this, original);
    const folders = Tree.EMPTY.put('home', Tree.EMPTY).put(setup.start, Tree.EMPTY);
    this.disk = setup.from.isEmpty ? folders : folders.put(setup.root, setup.from);
    this.folder = setup.start;
    this.index = this.committed = setup.from;
    this.head = setup.withoutExcluded(setup.from);
  }

  get project(): Tree {
    return projectIn(this.disk, this.setup.root);
  }

  set project(tree: Tree) {
    this.disk = this.disk.put(this.setup.root, tree);
  }

  /** Oldest first: all of them, or those since the fork from `earlier`. */
  eventsSince(earlier?: Machine): Event[] {
    const events: Event[] = [];
    for (let log = this.log; log && log !== earlier?.log; log = log.earlier) events.push(log.event);
    return events.reverse();
  }

  get shellState(): ShellState {
    const { folder, linkedFolder, previousFolder, pushedFolders, variables, lastWord } = this;
    return { folder, linkedFolder, previousFolder, pushedFolders, variables, lastWord };
  }

  fork(): Machine {
    return new Machine(this.setup, this);
  }

  note(event: Event): void {
    this.log = { event, earlier: this.log };
  }

  warn(message: string, hint?: string): void {
    if (!this.isBlind) this.note({ kind: 'warning', notice: { message, hint, place: this.place } });
  }

  setVariable(name: string, value: string, exported = this.variables.get(name)?.exported ?? false): void {
    this.variables = new Map(this.variables).set(name, { value, exported });
  }
}

export function projectIn(disk: Tree, root: string): Tree {
  const node = disk.get(root);
  return isTree(node) ? node : Tree.EMPTY;
}
