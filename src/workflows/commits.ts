import type { NewObjects } from '../io/git/new-objects.js';
import type { Commit } from '../io/git/repository.js';
import { pairSteps } from '../merge/pairing.js';
import { applyChanges, type Change, changesBetween } from '../model/changes.js';
import { Refusal } from '../model/problem.js';
import { type CommittedStep, commonStart, sameCommit, type Step } from '../model/step.js';
import { Tree } from '../model/tree.js';
import type { Branch } from './branch.js';
import type { Project } from './project.js';

/** The commits of a build, made in memory. */
export interface NewHistory {
  readonly steps: readonly CommittedStep[];
  /** How many leading commits of the branch stay. */
  readonly kept: number;
  readonly tip: Pick<Commit, 'id' | 'tree'>;
}

export function makeCommits(
  project: Project,
  branch: Branch,
  guide: readonly Step[],
  objects: NewObjects,
  identity: string,
): NewHistory {
  const { repository, withoutExcluded } = project;
  const repo = branch.hasFrom ? branch.steps : [];
  const base = project.lock?.from === project.from?.id ? (project.lock?.steps ?? []) : [];
  const kept = commonStart(repo, guide, sameCommit);
  if (kept < repo.length && project.ownPaths.some((path) => branch.tip!.tree.get(path))) {
    throw new Refusal(`the guide is committed on ${branch.name}, and build never rewrites that branch`, {
      hint: 'Make the change with git, or build another branch with --branch.',
    });
  }
  const steps: CommittedStep[] = repo.slice(0, kept).map(({ commit, author }, i) => ({ ...guide[i], commit, author }));
  let tip: NewHistory['tip'] | undefined =
    repo[kept - 1]?.last ?? (branch.hasFrom ? branch.start : undefined) ?? project.from;

  const old = repo.length > 0 && !branch.isBehind ? repo : base;
  const formerOf = new Map(
    kept < guide.length
      ? pairSteps(old.slice(kept), guide.slice(kept)).map(({ old: [i], main }) => [main + kept, i + kept])
      : [],
  );
  const unchanged = commonStart(base, guide, sameCommit);
  // Excluded files are no part of a step, but the commits that are rewritten keep them.
  const excludedIn = (tree: Tree): Change[] => changesBetween(withoutExcluded(tree), tree);
  let excluded = excludedIn(tip?.tree ?? Tree.EMPTY);
  for (let i = kept; i < guide.length; i++) {
    const former = formerOf.get(i) ?? -1;
    const holder =
      i === guide.length - 1 && repo.length > 0 ? branch.tip : old === repo ? repo[former]?.last : undefined;
    if (holder) excluded = excludedIn(holder.tree);
    const known =
      i < unchanged && repository?.objects.has(base[i].commit) ? repository.commit(base[i].commit) : undefined;
    const author = (i < unchanged ? base[i] : old[former])?.author ?? identity;
    const tree = applyChanges(guide[i].tree, excluded);
    // A first build commits as its author, so the same again gives a lost commit its old id.
    tip =
      known && known.parent === tip?.id
        ? known
        : {
            tree,
            id: objects.commit(
              { tree, parent: tip?.id, author, message: guide[i].message },
              i < unchanged ? author : identity,
            ),
          };
    steps.push({ ...guide[i], commit: tip.id, author });
  }
  return { steps, kept, tip: tip! };
}

/** The tag refs to set, and with undefined to delete, so that the repo has the guide's tags. */
export function tagUpdates(
  { repository, lock }: Project,
  branch: Branch,
  history: NewHistory,
  objects: NewObjects,
  force: boolean,
): [string, string | undefined][] {
  const present = new Map(repository?.tags().map((found) => [found.tag.name, found]));
  const onKept = new Set(
    branch.steps.slice(0, history.kept).flatMap(({ tags }, i) => tags.map(({ name }) => `${i} ${name}`)),
  );
  const inBase = new Map(lock?.steps.flatMap(({ tags, commit }) => tags.map(({ name }) => [name, commit] as const)));
  const updates = history.steps.flatMap(({ tags, commit }, i) =>
    tags.flatMap((tag): [string, string][] => {
      const old = present.get(tag.name);
      if (old && old.tag.message === tag.message && (old.target === commit || onKept.has(`${i} ${tag.name}`)))
        return [];
      if (old && !inBase.has(tag.name) && !force) {
        throw new Refusal(`the repo has a tag ${tag.name} that the guide did not make`, {
          hint: 'Rename one of them, or pass --force.',
        });
      }
      return [[`refs/tags/${tag.name}`, objects.tag(tag, commit)]];
    }),
  );
  const wanted = new Set(history.steps.flatMap(({ tags }) => tags.map(({ name }) => name)));
  const gone = [...inBase].filter(
    ([name, commit]) =>
      !wanted.has(name) && present.get(name)?.target === commit && branch.steps.some((step) => step.commit === commit),
  );
  return [...updates, ...gone.map(([name]): [string, undefined] => [`refs/tags/${name}`, undefined])];
}
