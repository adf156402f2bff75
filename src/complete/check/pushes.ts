import type { Project } from '../../project/project.js';
import { baseRefFor, readSteps } from '../../project/refs/own-refs.js';
import type { Push } from '../../project/results/check.js';
import { requireBranch } from '../branch/branch.js';
import type { Branch } from '../branch/true-base.js';

/** Where nothing names the guide's branch, the checked-out one is not assumed: it may be any topic branch. */
function branchNames({ settings, storedLock, repository }: Project): string[] {
  const named = settings.branch ?? storedLock?.branch;
  if (named !== undefined) return [named];
  const heads = [...(repository?.refs.keys() ?? [])].flatMap((ref) => /^refs\/heads\/(.+)/.exec(ref)?.[1] ?? []);
  const built = heads.filter((name) => repository?.refs.has(baseRefFor(name)));
  return built.length > 0 ? built : ['main', 'master'];
}

/** The guide's branch as the remote would have it, or undefined where the push leaves it alone. */
export function pushedBranch(project: Project, pushes: readonly Push[]): Branch | undefined {
  const { repository } = project;
  const refs = branchNames(project).map((name) => `refs/heads/${name}`);
  const push = pushes.find(({ ref, commit }) => refs.includes(ref) && repository?.objects.has(commit));
  if (!push || !repository) return undefined;
  const branch = requireBranch(project, false, push.ref.slice('refs/heads/'.length));
  return { ...branch, ...readSteps(project, push.commit), isBehind: false };
}
