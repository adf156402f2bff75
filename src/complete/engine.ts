import { surveyPage } from '../guide/read.js';
import { attempt } from '../model/problem.js';
import type { Engine } from '../project/engine.js';

/** For a guide that says everything, and builds its repo alone. */
export const COMPLETE: Engine = {
  readPage: ({ settings }, file) => void attempt(() => surveyPage(file, settings)),
  check: async (...args) => (await import('./check/check.js')).checkComplete(...args),
  build: async (...args) => (await import('./build/build.js')).buildComplete(...args),
  sync: async (...args) => (await import('./sync/sync.js')).syncComplete(...args),
  verify: async (...args) => (await import('./verify/verify.js')).verifyComplete(...args),
  view: async (project, files) => (await import('./view.js')).completeView(project, files),
  // It can be shown with no repo and no lock.
  requireViewable: async () => {},
  shownSteps: async (project) => (await import('./shown-steps.js')).completeShownSteps(project),
  readerSteps: async (...args) => (await import('./reader-steps.js')).completeSteps(...args),
  planTurn: async (...args) => (await import('./watch-plan.js')).planCompleteTurn(...args),
};
