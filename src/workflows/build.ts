import { Project } from '../project/project.js';
import type { BuildOptions, BuildResult } from '../project/results/build.js';
import { settingsFor } from '../project/settings.js';
import { exclusively, explaining } from '../project/writing.js';
import { engineFor } from '../workspace/engines.js';

/** Makes or updates the repo from the guide, one commit a step. */
export function build(options: BuildOptions = {}): Promise<BuildResult> {
  return explaining(async () => {
    const settings = await settingsFor(options);
    return exclusively(settings, options.dryRun ?? false, () => {
      const project = new Project(settings, { mergesLock: true });
      return engineFor(project).build(project, options);
    });
  });
}
