import { Project } from '../project/project.js';
import type { SyncOptions, SyncResult } from '../project/results/sync.js';
import { refuseStrayWord, settingsFor } from '../project/settings.js';
import { undoSync } from '../project/undo.js';
import { exclusively, explaining } from '../project/writing.js';
import { engineFor } from '../workspace/engines.js';

/** Brings the repo's changes into the guide, or writes a guide where there is none. Never moves a branch. */
export function sync(options: SyncOptions = {}): Promise<SyncResult> {
  return explaining(async () => {
    const settings = await settingsFor(options);
    if (!options.undo) refuseStrayWord(settings);
    return exclusively(settings, options.dryRun ?? false, async () => {
      if (options.undo) return undoSync(settings, options);
      const project = new Project(settings, { mayBeNew: true, mergesLock: true });
      return engineFor(project).sync(project, options);
    });
  });
}
