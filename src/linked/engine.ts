import { readPages } from '../guide/linked-pages.js';
import type { Engine } from '../project/engine.js';

/** For a guide that shows parts of a repo that exists. */
export const LINKED: Engine = {
  readPage: ({ settings }, file) => void readPages([file], settings),
  check: async (...args) => (await import('./commands/check.js')).checkLinked(...args),
  build: async (...args) => (await import('./commands/build.js')).buildLinked(...args),
  sync: async (...args) => (await import('./commands/sync.js')).syncLinked(...args),
  verify: async (...args) => (await import('./commands/verify.js')).verifyLinked(...args),
  view: async (...args) => (await import('./commands/view.js')).linkedView(...args),
  requireViewable: async (project) => void (await import('./commands/project.js')).LinkedProject.open(project),
  shownSteps: async (project) => (await import('./commands/shown-steps.js')).linkedShownSteps(project),
  readerSteps: async (...args) => (await import('./commands/reader-steps.js')).linkedSteps(...args),
  planTurn: async () => ({ kind: 'go', hasCommits: true, needsSync: false, alwaysSyncs: true }),
};
