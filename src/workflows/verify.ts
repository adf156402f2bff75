import { Project } from '../project/project.js';
import type { VerifyOptions, VerifyResult } from '../project/results/verify.js';
import { settingsFor } from '../project/settings.js';
import { planOf } from '../project/verify/step-plan.js';
import { explaining } from '../project/writing.js';
import { engineFor } from '../workspace/engines.js';

/** Follows the guide, compares the output that it shows, and runs a command at every step. Writes no file of the user's. */
export function verify(options: VerifyOptions = {}): Promise<VerifyResult> {
  return explaining(async () => {
    const project = new Project(await settingsFor(options));
    const plan = planOf(options, project.settings);
    project.requireResolved();
    return engineFor(project).verify(project, plan);
  });
}
