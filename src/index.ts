export type { Config } from './io/config-schema.js';
export type { Folding } from './merge/fold.js';
export { type Notice, type Place, Problem, Refusal } from './model/problem.js';
export type { Undecided } from './replay/permissions.js';
export { build, type BuildOptions, type BuildResult, type BuiltStep } from './workflows/build.js';
export { check, type CheckOptions, type CheckResult, type Finding } from './workflows/check.js';
export { init, type InitOptions, type InitResult } from './workflows/init.js';
export type { Deed } from './workflows/narrate.js';
export type { Options, Permissions } from './workflows/options.js';
export type { StepChange } from './workflows/sync-summary.js';
export { sync, type SyncOptions, type SyncResult } from './workflows/sync.js';
export type { ShownOutput } from './workflows/claims.js';
export { verify, type VerifiedStep, type VerifyOptions, type VerifyResult } from './workflows/verify.js';
export {
  exportPreview,
  type ExportOptions,
  type ExportResult,
  type Preview,
  preview,
  type PreviewOptions,
} from './workflows/preview.js';
export { watch, type WatchEvent, type WatchOptions } from './workflows/watch.js';
export type { Running } from './workflows/follow.js';
