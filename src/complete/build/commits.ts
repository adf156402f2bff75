import type { NewObjects } from '../../io/git/new-objects.js';
import type { Commit } from '../../io/git/repository.js';
import { asStated, splitIdentity } from '../../model/authorship.js';
import { applyChanges, type Change, changesBetween } from '../../model/changes.js';
import { LIMITS } from '../../model/limits.js';
import { ifPresent, type Notice, type Place, Refusal } from '../../model/problem.js';
import { type CommittedStep, commonStart, sameCommit, type Step, subjectOf } from '../../model/step.js';
import { Tree } from '../../model/tree.js';
import type { Project } from '../../project/project.js';
import { holdsGuide } from '../branch/branch.js';
import type { Branch } from '../branch/true-base.js';
import { pairSteps } from '../merge/pairing.js';

/** The commits of a build, made in memory. */
export interface NewHistory {
  readonly steps: readonly CommittedStep[];
  /** How many leading commits of the branch stay. */
  readonly kept: number;
  readonly tip: Pick<Commit, 'id' | 'tree'>;
}

/** What `git fsck` takes as an author. A lock or an imported history may hold anything. */
const IDENTITY = /^[^<>\n]* <[^<>\n]*> (0|[1-9]\d{0,17}) [+-]\d{4}$/;

/** Excluded files are no part of a step, but the commits that are rewritten keep them. */
function withExcluded({ withoutExcluded }: Project, tree: Tree, excluded: readonly Change[]): Tree {
  const whole = applyChanges(tree, excluded);
  const [hidden] = excluded.length > 0 ? changesBetween(withoutExcluded(whole), tree) : [];
  if (!hidden) return whole;
  throw new Refusal(`the guide needs the path ${hidden.path}, where the branch has excluded files`, {
    hint: 'Move those with git, or give the file in the guide another name.',
  });
}

/** The commit that the lock names for a step, where the repo still has it and it is that step. */
function commitAtHand({ repository, withoutExcluded }: Project, id: string, step: Step): Commit | undefined {
  const commit = repository?.objects.has(id) ? ifPresent(() => repository.commit(id)) : undefined;
  return commit?.message === step.message && withoutExcluded(commit.tree).id === step.tree.id ? commit : undefined;
}

/** By message, the authors of steps that the last bases had and the branch lacks, as after a sync of an older repo. */
function authorsOfLostSteps({ repository, writtenLock }: Project, present: readonly Step[]): Map<string, string> {
  const former = (writtenLock?.formerTips ?? []).slice(0, 1).filter((id) => repository?.objects.has(id));
  for (const id of former) repository!.readAhead(id);
  const commits = former
    .flatMap((id) => ifPresent(() => repository!.backend.firstParents(id, LIMITS.steps)) ?? [])
    .flatMap((id) => ifPresent(() => repository!.commit(id)) ?? []);
  const authors = new Map([...commits, ...(writtenLock?.steps ?? [])].map(({ message, author }) => [message, author]));
  for (const { message } of present) authors.delete(message);
  return authors;
}

/** Whether a commit is the guide's step, also in the author and date that the guide states. */
function isCommitOf(committed: Step, step: Step): boolean {
  const { author } = committed as CommittedStep;
  return sameCommit(committed, step) && asStated(author, step.authorship) === author;
}

export function makeCommits(project: Project, branch: Branch, guide: readonly Step[], objects: NewObjects): NewHistory {
  const { withoutExcluded } = project;
  const repo = branch.hasFrom ? branch.steps : [];
  const locked = project.writtenLock?.steps ?? [];
  const base = project.writtenLock?.from === project.from?.id ? locked : [];
  const alike = commonStart(repo, guide, sameCommit);
  const asAuthored = commonStart(repo, guide, isCommitOf);
  const kept = asAuthored < alike && holdsGuide(project, branch) ? alike : asAuthored;
  if ((kept < repo.length || !branch.hasFrom) && holdsGuide(project, branch)) {
    throw new Refusal(`the guide is committed on ${branch.name}, and build never rewrites that branch`, {
      hint: "Make the change with git, or build another branch with --branch. To give up the guide's edits, delete the lock and run repo-builder sync --prefer repo.",
    });
  }
  const steps: CommittedStep[] = repo.slice(0, kept).map(({ commit, author }, i) => ({ ...guide[i], commit, author }));
  let tip: NewHistory['tip'] | undefined =
    repo[kept - 1]?.last ?? (branch.hasFrom ? branch.start : undefined) ?? project.from;

  const old = repo.length > 0 && !branch.isBehind ? repo : locked;
  const formerOf = new Map(
    kept < guide.length
      ? pairSteps(old.slice(kept), guide.slice(kept)).map(({ old: [i], main }) => [main + kept, i + kept])
      : [],
  );
  const unchanged = commonStart(base, guide, isCommitOf);
  project.repository?.objects.load(base.slice(kept, unchanged).map(({ commit }) => commit));
  let formerAuthors: Map<string, string> | undefined;
  const excludedIn = (tree: Tree): Change[] => changesBetween(withoutExcluded(tree), tree);
  let excluded = excludedIn(tip?.tree ?? Tree.EMPTY);
  for (let i = kept; i < guide.length; i++) {
    const { message, parent, authorship } = guide[i];
    const former = formerOf.get(i) ?? -1;
    const holder =
      i === guide.length - 1 && repo.length > 0 ? branch.tip : old === repo ? repo[former]?.last : undefined;
    // An empty step that changed excluded files would no longer read as a step.
    if (holder && guide[i].tree.id !== parent.id) excluded = excludedIn(holder.tree);
    const recorded =
      (i < unchanged ? base[i] : old[former])?.author ??
      (formerAuthors ??= authorsOfLostSteps(project, old)).get(message) ??
      '';
    const author = asStated(IDENTITY.test(recorded) ? recorded : objects.author, authorship);
    const known = i < unchanged ? commitAtHand(project, base[i].commit, guide[i]) : undefined;
    if (known && known.parent === tip?.id) {
      tip = known;
      excluded = excludedIn(known.tree);
    } else {
      const tree = withExcluded(project, guide[i].tree, excluded);
      // A first build commits as its author, so the same again gives a lost commit its old id.
      // Where the guide states the author, the committer shares only the date.
      const committer = authorship
        ? asStated(objects.committer, { date: splitIdentity(author).date })
        : i < unchanged
          ? author
          : undefined;
      const replaces = old === repo && former >= 0 ? project.repository!.commit(repo[former].commit) : undefined;
      tip = { tree, id: objects.commit({ tree, parent: tip?.id, author, message, committer, replaces }) };
    }
    steps.push({ ...guide[i], commit: tip.id, author: tip === known ? known.author : author });
  }

  // Where no new commit could take the tip's excluded files, as when the last steps are dropped, one more does.
  const isOutdated = branch.isBehind && branch.tip?.id === repo.at(-1)?.commit && kept < guide.length;
  if (repo.length > 0 && !isOutdated && tip!.id !== branch.tip!.id) {
    const tree = withExcluded(project, guide.at(-1)!.tree, excludedIn(branch.tip!.tree));
    if (tree.id !== tip!.tree.id)
      tip = {
        tree,
        id: objects.commit({ tree, parent: tip!.id, author: objects.author, message: 'Keep excluded files' }),
      };
  }
  return { steps, kept, tip: tip! };
}

/** A commit of only excluded files is no step, so a rewrite keeps its files and not the commit. */
export function warningsOfExcluded({ steps }: Branch, { kept }: NewHistory): Notice[] {
  return steps
    .slice(kept)
    .filter(({ commit, last }) => last.id !== commit)
    .map(({ last }) => ({
      message: `the commit "${subjectOf(last)}" has only excluded files, and they are now part of the step before it`,
    }));
}

/** The guide's `--author` and `--date` win, also over what someone has given the commit since the lock was written. */
export function warningsOfAuthors(
  { writtenLock }: Project,
  branch: Branch,
  guide: readonly (Step & { readonly place: Place })[],
  { kept }: NewHistory,
): Notice[] {
  const [old, rebuilt] = [branch.steps.slice(kept), guide.slice(kept)];
  if (branch.isBehind || !rebuilt.some(({ authorship }) => authorship)) return [];
  const locked = new Set(writtenLock?.steps.map(({ author, message }) => `${author}\n${message}`));
  return pairSteps(old, rebuilt).flatMap(({ old: [i], main }) => {
    const [{ author, message, commit }, { authorship, place }] = [old[i], rebuilt[main]];
    const stated = asStated(author, authorship);
    if (stated === author || locked.has(`${author}\n${message}`)) return [];
    const [was, now] = [splitIdentity(author).person, splitIdentity(stated).person];
    const change = was === now ? 'another date' : `the author ${was}`;
    return {
      place,
      message: `the commit "${subjectOf(old[i])}" has ${change} in the repo, and build puts back what the guide states`,
      hint: `To keep the repo's, change --author or --date in the guide. The commit was ${commit.slice(0, 7)}.`,
    };
  });
}
