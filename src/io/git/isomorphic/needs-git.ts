import { Problem } from '../../../model/problem.js';

/** For what isomorphic-git cannot do, or would do wrongly. */
export function needsGit(what: string): Problem {
  return new Problem(`${what} needs the git program`, {
    hint: process.env.REPO_BUILDER_GIT
      ? 'Install git, and unset REPO_BUILDER_GIT.'
      : 'Install git, then run the same command again.',
  });
}
