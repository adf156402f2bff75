import type * as Comparing from './compare/compare.js';
import type * as Exporting from './export/export.js';
import type * as Previewing from './preview/preview.js';
import type * as Watching from './watch/watch.js';

// These load their large libraries at the first call, so that importing the package stays quick.

export const preview: typeof Previewing.preview = async (options) =>
  (await import('./preview/preview.js')).preview(options);

export const exportPreview: typeof Previewing.exportPreview = async (options) =>
  (await import('./preview/preview.js')).exportPreview(options);

export const watch: typeof Watching.watch = async (options) => (await import('./watch/watch.js')).watch(options);

export const exportSteps: typeof Exporting.exportSteps = async (options) =>
  (await import('./export/export.js')).exportSteps(options);

export const compare: typeof Comparing.compare = async (options) =>
  (await import('./compare/compare.js')).compare(options);
