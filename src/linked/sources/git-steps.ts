import { textFileAt } from '../../code/file-text.js';
import { requireIdle } from '../../io/git/location.js';
import { NewObjects } from '../../io/git/new-objects.js';
import type { Commit, Repository } from '../../io/git/repository.js';
import { applyChanges, changesBetween } from '../../model/changes.js';
import type { SourceStep } from '../../model/link.js';
import { Problem, Refusal } from '../../model/problem.js';
import { chained } from '../../model/target.js';
import { Tree } from '../../model/tree.js';
import { spreadChange } from '../spread/spread.js';
import type { Committing, SourceChange, SourceSettings } from './source.js';

// What the three layouts that live in git share.

export function requireRepository({ repository, repoName }: SourceSettings): Repository {
  if (repository) return repository;
  throw new Problem('there is no git repo here', {
    place: { file: repoName },
    hint: 'Check the path, or clone the repo. For steps that are folders, set "steps" in the config, as in {"folders": "step*"}.',
  });
}

/** A fresh clone has most branches only under `origin/`. */
export function branchTip({ refs }: Repository, name: string): string | undefined {
  return refs.get(`refs/heads/${name}`) ?? refs.get(`refs/remotes/origin/${name}`);
}

/** The named branch, or else the one that is checked out. A detached HEAD has no name. */
export function mainLine(settings: SourceSettings): { branch?: string; tip?: string } {
  const repository = requireRepository(settings);
  const branch = repository.branchFor(settings.branch);
  requireIdle(repository.location, branch);
  return { branch, tip: branch === undefined ? repository.detachedHead : branchTip(repository, branch) };
}

export function stepsAt(
  settings: SourceSettings,
  named: readonly (readonly [name: string, commit: string])[],
): SourceStep[] {
  settings.repository?.objects.load(named.map(([, commit]) => commit));
  const steps = named.map(([name, commit]) => {
    const tree = settings.withoutExcluded(settings.repository!.commit(commit).tree);
    return { name, commit, message: name, tags: [], tree };
  });
  return chained(Tree.EMPTY, steps);
}

/** The commit's whole tree, with its excluded files, after the change from one step tree to another. */
export function changedTree(commit: Commit, from: Tree, to: Tree): Tree {
  return applyChanges(commit.tree, changesBetween(from, to));
}

/** The commit's tree with the change that was made to its parent. Where the commit rewrites those lines, it wins. */
function following(commit: Commit, parent: Tree, newParent: Tree): Tree {
  let { tree } = commit;
  for (const { path } of changesBetween(parent, newParent)) {
    const [from, to] = [parent, newParent].map((own) => textFileAt(own, path));
    if (!from || !to) continue;
    const { trees, failures } = spreadChange([parent, tree], { step: 0, path }, from, to);
    for (const { reason } of failures.values())
      throw new Refusal(
        `commit ${commit.id.slice(0, 7)} cannot take the edit of ${path}, because ${reason}, so nothing was written`,
        {
          hint: 'Make the change in the repo yourself, and then run sync.',
        },
      );
    tree = trees[1];
  }
  return tree;
}

/** Adds one commit to the branch, which makes the last step's change there. */
function appended(
  settings: SourceSettings,
  steps: readonly SourceStep[],
  trees: readonly Tree[],
  { author, message }: Committing,
): SourceChange {
  const [repository, { branch, tip }] = [requireRepository(settings), mainLine(settings)];
  if (branch === undefined || tip === undefined)
    throw new Problem('no branch is checked out in the repo', { hint: 'Name one with --branch.' });
  const [old, objects] = [repository.commit(tip), new NewObjects(repository, author)];
  const [last, tree] = [settings.withoutExcluded(old.tree), trees.at(-1)!];
  const now = trees.length > steps.length ? changedTree(old, last, tree) : following(old, steps.at(-1)!.tree, tree);
  if (now.id === old.tree.id)
    throw new Refusal('the last commit no longer has the edited lines, so --append has nothing to add', {
      hint: 'Leave --append out to correct the step that has them, or undo the edit.',
    });
  const id = objects.commit({ tree: now, parent: tip, author: objects.author, message });
  const moves = [{ ref: `refs/heads/${branch}`, id, trees: [old.tree, now] as const }];
  return { git: { objects, moves, commits: steps.map(({ commit }) => commit!) } };
}

/** Rewrites the steps' commits and those after them. Each keeps its author, message, tags and other parents. */
export function rewritten(
  settings: SourceSettings,
  steps: readonly SourceStep[],
  trees: readonly Tree[],
  how: Committing,
): SourceChange {
  if (how.append) return appended(settings, steps, trees, how);
  const [repository, { branch, tip }] = [requireRepository(settings), mainLine(settings)];
  const objects = new NewObjects(repository, how.author);
  if (tip !== undefined) repository.readAhead(tip);
  const stepAt = new Map(steps.map(({ commit }, at) => [commit!, at]));
  const done = new Map<string, { id: string; tree: Tree; old: Commit }>();
  const starts = new Set([
    ...repository.shallowEnds,
    steps[trees.findIndex((tree, at) => tree.id !== steps[at].tree.id)].commit,
  ]);
  for (const end of [...steps.map(({ commit }) => commit), tip]) {
    const line: Commit[] = [];
    for (let id = end; id !== undefined && !done.has(id); id = starts.has(id) ? undefined : line.at(-1)!.parent)
      line.push(repository.commit(id));
    for (const old of line.reverse()) {
      const [at, parent] = [stepAt.get(old.id), done.get(old.parent ?? '')];
      const hasNewParent = parent !== undefined && parent.id !== old.parent;
      const tree =
        at !== undefined
          ? changedTree(old, steps[at].tree, trees[at])
          : hasNewParent
            ? following(old, parent.old.tree, parent.tree)
            : old.tree;
      const isSame = !hasNewParent && tree.id === old.tree.id;
      done.set(old.id, {
        old,
        tree,
        id: isSame ? old.id : objects.commit({ ...old, tree, parent: parent?.id ?? old.parent, replaces: old }),
      });
    }
  }
  const moved = (id: string | undefined): ReturnType<typeof done.get> =>
    done.get(id ?? '')?.id === id ? undefined : done.get(id ?? '');
  const head = moved(tip);
  if (head && branch === undefined)
    throw new Problem('no branch is checked out in the repo', { hint: 'Name one with --branch.' });
  if (head && settings.ownPaths.some((path) => head.old.tree.get(path)))
    throw new Refusal(`the guide is committed on ${branch}, and build never rewrites that branch`, {
      hint: 'Add --append, which puts the edits into one new commit.',
    });
  const tags = repository
    .tags()
    .flatMap(({ tag, target }) =>
      moved(target) ? { ref: `refs/tags/${tag.name}`, id: objects.tag(tag, moved(target)!.id) } : [],
    );
  const branches = head
    ? [
        { ref: `refs/repo-builder/previous/${branch}`, id: tip! },
        { ref: `refs/heads/${branch}`, id: head.id, trees: [head.old.tree, head.tree] as const },
      ]
    : [];
  const commits = steps.map(({ commit }) => moved(commit)?.id ?? commit!);
  return { git: { objects, moves: [...tags, ...branches], commits }, warnings: objects.warnings };
}
