// What sync has to say about the repo's .gitattributes.
import { foreignConversionOf } from '../../model/attributes/conversion.js';
import { attributesOf } from '../../model/attributes/rules.js';
import { storedDifferentlyIn } from '../../model/attributes/stored-steps.js';
import { type Notice, Problem, someOf } from '../../model/problem.js';
import { changesOf, type Step, subjectOf } from '../../model/step.js';
import type { Project } from '../../project/project.js';

/** A commit holds such a file as a pointer or in another encoding, which is not what a reader would type. */
export function requireShowable({ settings }: Project, repo: readonly Step[], guide: readonly Step[]): void {
  for (const step of repo) {
    for (const { path, after } of changesOf(step)) {
      const setting = after && foreignConversionOf(attributesOf(step.tree, path), after);
      if (!setting || guide.some(({ tree }) => tree.leaf(path)?.blob.id === after.blob.id)) continue;
      throw new Problem(
        `${path} has ${setting} in .gitattributes, so the commit "${subjectOf(step)}" does not hold it as readers see it`,
        {
          place: { file: settings.nameOf(settings.repoPath!) },
          hint: `Add ${JSON.stringify(path)}, or a glob, to "exclude" in .repo-builderrc. The repo keeps the file, and the guide leaves it out.`,
        },
      );
    }
  }
}

export function warningOfStorage({ settings }: Project, repo: readonly Step[], stored: readonly Step[]): Notice[] {
  const paths = storedDifferentlyIn(repo, stored).map(({ path }) => path);
  if (paths.length === 0) return [];
  const message = `the repo has not stored ${someOf(paths)} as .gitattributes asks`;
  return [{ message, hint: `${settings.commandLine('build')} corrects that, and so rewrites those commits.` }];
}
