import type { GuideFile } from '../model/format.js';
import type { Notice, Place } from '../model/problem.js';
import type { View } from '../preview/view.js';
import type { Project } from './project.js';
import type { ShownSteps } from './results/audit.js';
import type { BuildOptions, BuildResult } from './results/build.js';
import type { Checked, CheckOptions } from './results/check.js';
import type { ReaderSteps } from './results/reader-steps.js';
import type { SyncOptions, SyncResult } from './results/sync.js';
import type { VerifyResult } from './results/verify.js';
import type { Plan } from './results/watch.js';
import type { StepPlan } from './verify/step-plan.js';

/** What the commands need of one kind of guide. Each method loads its own code, so that a hook pays only for `check`. */
export interface Engine {
  /** Reads one page into the project's cache, so that long work can stop between pages. */
  readPage(project: Project, file: GuideFile): void;
  check(project: Project, options: CheckOptions, notes: readonly Notice[]): Promise<Checked>;
  build(project: Project, options: BuildOptions): Promise<BuildResult>;
  sync(project: Project, options: SyncOptions): Promise<SyncResult>;
  verify(project: Project, plan: StepPlan): Promise<VerifyResult>;
  /** What the preview shows. `files` have no conflict markers, and `findPlace` leads from them to the saved ones. */
  view(project: Project, files: readonly GuideFile[], findPlace: (place: Place) => Place): Promise<View>;
  /** Throws what no edit of the guide can correct, and so must stop a preview from starting. */
  requireViewable(project: Project): Promise<void>;
  /** What `audit` reads. */
  shownSteps(project: Project): Promise<ShownSteps>;
  readerSteps(project: Project): Promise<ReaderSteps>;
  /** What `watch` should do. `followed` is the branch that it began with. */
  planTurn(project: Project, followed: string | undefined): Promise<Plan>;
}
