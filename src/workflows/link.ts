import { Project } from '../project/project.js';
import type { LinkOptions, LinkResult } from '../project/results/link.js';
import { settingsFor } from '../project/settings.js';
import { exclusively, explaining } from '../project/writing.js';
import { linkProject } from '../workspace/engines.js';

/** Ties each code block to the place in the repo that it shows. Writes only the lock. */
export function link(options: LinkOptions = {}): Promise<LinkResult> {
  return explaining(async () => {
    const settings = await settingsFor(options);
    return exclusively(settings, options.dryRun ?? false, async () =>
      linkProject(new Project(settings, { mayBeDamaged: options.force }), options),
    );
  });
}
