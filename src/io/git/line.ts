import type { TreeFilter } from '../../model/files/exclusion.js';
import { LIMITS } from '../../model/limits.js';
import { Problem } from '../../model/problem.js';
import type { CommittedStep, Tag } from '../../model/step.js';
import { byName, Tree } from '../../model/tree.js';
import type { Commit, Repository } from './repository.js';

export interface RepoStep extends CommittedStep {
  /** Its commit, or the last of those after it that touch only excluded files. */
  readonly last: Commit;
}

/** A branch's first-parent line, as steps. */
export interface Line {
  readonly tip?: Commit;
  /** The commit before the first step, if any. */
  readonly start?: Commit;
  readonly steps: readonly RepoStep[];
  /** False where `from` is not among the branch's first parents. */
  readonly hasFrom: boolean;
  /** Tags that name no commit of the line, as a rebase leaves them. */
  readonly strayTags: ReadonlySet<string>;
  /** Those of them that are on the line, and only count as stray because they are kept for readers. */
  readonly readerTags?: ReadonlySet<string>;
}

export const NO_LINE: Line = { steps: [], hasFrom: true, strayTags: new Set() };

function tooManySteps(): Problem {
  return new Problem(`the branch is over the limit of ${LIMITS.steps} steps`, { hint: 'Start later, with --from.' });
}

function commitsAfter(repository: Repository, tip: string | undefined, from: string | undefined): Commit[] {
  const cuts = new Set(repository.shallowEnds);
  const commits: Commit[] = [];
  if (tip !== undefined) repository.readAhead(tip);
  for (let id = tip; id !== undefined && id !== from; id = commits.at(-1)!.parent) {
    commits.push(repository.commit(id));
    if (cuts.has(id) && commits.at(-1)!.parent !== undefined) {
      throw new Problem('the repo is a shallow clone, and its first steps are cut off', {
        hint: 'Run git fetch --unshallow in it. With actions/checkout, set fetch-depth: 0.',
      });
    }
    // Some commits may be no steps.
    if (commits.length > 2 * LIMITS.steps) throw tooManySteps();
  }
  return commits.reverse();
}

export function readLine(
  repository: Repository,
  tip: string | undefined,
  from: Commit | undefined,
  withoutExcluded: TreeFilter,
): Line {
  const commits = commitsAfter(repository, tip, from?.id);
  const steps: (Omit<RepoStep, 'last' | 'tags'> & { last: Commit; tags: Tag[] })[] = [];
  const stepOf = new Map<string, (typeof steps)[number] | undefined>();
  let start = from;
  let parent = withoutExcluded(from?.tree ?? Tree.EMPTY);
  for (const [i, commit] of commits.entries()) {
    const { id, author, message } = commit;
    const tree = withoutExcluded(commit.tree);
    const touchesOnlyExcluded =
      tree.id === parent.id && commit.tree.id !== ((commits[i - 1] ?? from)?.tree ?? Tree.EMPTY).id;
    if (!touchesOnlyExcluded) steps.push({ commit: id, author, message, tree, parent, tags: [], last: commit });
    else if (steps.length > 0) steps.at(-1)!.last = commit;
    else start = commit;
    stepOf.set(commit.id, steps.at(-1));
    parent = tree;
  }
  if (steps.length > LIMITS.steps) throw tooManySteps();
  const strayTags = new Set<string>();
  for (const { tag, target } of repository.tags().sort((a, b) => byName(a.tag, b.tag))) {
    if (!stepOf.get(target)?.tags.push(tag)) strayTags.add(tag.name);
  }
  const hasFrom = commits.length === 0 || commits[0].parent === from?.id;
  return { tip: commits.at(-1) ?? (tip === undefined ? undefined : from), start, steps, hasFrom, strayTags };
}
