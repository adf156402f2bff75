import { Project } from '../project/project.js';
import type { BuildOptions, BuildResult } from '../project/results/build.js';
import { settingsFor } from '../project/settings.js';
import { orphanedLinks } from '../project/stale/commit-links.js';
import { exclusively, explaining } from '../project/writing.js';
import { engineFor } from '../workspace/engines.js';

/** Makes or updates the repo from the guide, one commit a step. */
export function build(options: BuildOptions = {}): Promise<BuildResult> {
  return explaining(async () => {
    const settings = await settingsFor(options);
    return exclusively(settings, options.dryRun ?? false, async () => {
      const project = new Project(settings, { mergesLock: true });
      const result = await engineFor(project).build(project, options);
      const orphaned = result.changed && !result.dryRun ? orphanedLinks(project, result.branch) : [];
      return { ...result, warnings: [...result.warnings, ...orphaned] };
    });
  });
}
