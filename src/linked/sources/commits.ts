import { readLine } from '../../io/git/line.js';
import { Problem } from '../../model/problem.js';
import { mainLine, requireRepository, rewritten } from './git-steps.js';
import type { SourceSettings, StepSource } from './source.js';

/** Each commit of the branch's first-parent line is a step. */
export function openCommits(settings: SourceSettings): StepSource {
  const [repository, { branch, tip }] = [requireRepository(settings), mainLine(settings)];
  const place = { file: settings.repoName };
  const from = settings.from === undefined ? undefined : repository.commit(settings.from);
  const line = readLine(repository, tip, from, settings.withoutExcluded);
  if (!line.hasFrom)
    throw new Problem(`${settings.from} is not on the first-parent line of ${branch ?? 'HEAD'}`, {
      place,
      hint: 'Check "from" and "branch".',
    });
  if (line.steps.length === 0)
    throw new Problem(`the branch ${branch} has no commits`, { place, hint: 'Check --branch.' });
  const steps = line.steps.map((step) => ({ ...step, name: step.commit, date: step.author.replace(/^.*> /, '') }));
  return {
    layout: 'commits',
    branch,
    steps,
    hasCopies: false,
    plan(trees, how) {
      const change = rewritten(settings, steps, trees, how);
      if (!how.append) return change;
      // Here the appended commit is a step too.
      const git = change.git!;
      return { ...change, git: { ...git, commits: [...git.commits, git.moves[0].id!], addedMessage: how.message } };
    },
  };
}
