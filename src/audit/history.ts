import type { Commit, Repository } from '../io/git/repository.js';
import { groupBy } from '../model/groups.js';
import { memoized } from '../model/memo.js';
import { ifPresent, unlessProblem } from '../model/problem.js';
import { subjectOf } from '../model/step.js';
import type { AuditedGuide, Spot } from './guide.js';

export const COMMIT_ID = /^(?=.*\d)[\da-f]{7,64}$/;

/** What is wrong with a commit id or a ref. */
export interface Fault {
  readonly message: string;
  readonly replacement?: string;
}

/** Answers for links and git commands: which commit a name means, and whether that is still the guide's. */
export class History {
  readonly repository?: Repository;
  /** Branches and tags, without their prefixes. */
  readonly names = new Map<string, string | undefined>();
  private readonly stepOfCommit: ReadonlyMap<string | undefined, number>;
  private twins?: ReadonlyMap<string, readonly Commit[]>;

  constructor(private readonly guide: AuditedGuide) {
    this.repository = guide.project.repository;
    this.stepOfCommit = new Map(guide.steps.map(({ commit }, at) => [commit, at]));
    // A local ref wins, since that is what the author will push.
    for (const prefix of [/^refs\/remotes\/[^/]+\//, /^refs\/(heads|tags)\//])
      for (const [ref, id] of this.repository?.refs ?? [])
        if (prefix.test(ref)) this.names.set(ref.replace(prefix, ''), id);
    guide.shown.refs.forEach((names, at) => names.forEach((name) => this.names.set(name, guide.steps[at].commit)));
  }

  readonly commitOf = memoized((name: string): Commit | undefined => {
    const { repository } = this;
    const id = this.names.get(name) ?? (COMMIT_ID.test(name) ? repository?.resolve(name) : undefined);
    return id === undefined ? undefined : unlessProblem(() => repository?.commit(repository.peel(id).target));
  });

  stepOf(name: string): number | undefined {
    const named = this.guide.shown.refs.findIndex((names) => names.includes(name));
    return named >= 0 ? named : this.stepOfCommit.get(this.commitOf(name)?.id ?? '');
  }

  /** A rewrite keeps a commit's author and date, and by those its new version is found. */
  faultOfCommit(id: string): Fault | undefined {
    const [commit, { repository }] = [this.commitOf(id), this];
    if (!repository || this.stepOfCommit.has(commit?.id ?? '')) return undefined;
    if (!commit) return repository.shallowEnds.length > 0 ? undefined : { message: `the repo has no commit ${id}` };
    const commits = (): Commit[] =>
      this.guide.steps.flatMap((step) => (step.commit && ifPresent(() => repository.commit(step.commit!))) || []);
    const twins = (this.twins ??= groupBy(commits(), ({ author }) => author)).get(commit.author) ?? [];
    const same = twins.length > 1 ? twins.filter((twin) => subjectOf(twin) === subjectOf(commit)) : twins;
    if (same.length !== 1)
      return this.isOnSomeRef(commit.id) ? undefined : { message: `no branch or tag has commit ${id} any more` };
    const replacement = same[0].id.slice(0, id.length);
    const isSure = subjectOf(same[0]) === subjectOf(commit) || same[0].tree.id === commit.tree.id;
    if (!isSure && this.isOnSomeRef(commit.id)) return undefined;
    return {
      message: `commit ${id} was rewritten, and is now ${replacement}, step ${this.stepOfCommit.get(same[0].id)! + 1}`,
      replacement: isSure ? replacement : undefined,
    };
  }

  private reachable?: ReadonlySet<string>;

  private isOnSomeRef(id: string): boolean {
    if (!this.reachable) {
      const [repository, seen] = [this.repository!, new Set<string>()];
      const refs = [...repository.refs].filter(([ref]) => /^refs\/(heads|tags|remotes|pull)\//.test(ref));
      const waiting = refs.map(([, target]) => repository.peel(target).target);
      for (let next = waiting.pop(); next !== undefined; next = waiting.pop()) {
        if (seen.has(next)) continue;
        seen.add(next);
        const commit = unlessProblem(() => repository.commit(next));
        waiting.push(...(commit?.parent ? [commit.parent] : []), ...(commit?.otherParents ?? []));
      }
      this.reachable = seen;
    }
    return this.reachable.has(id);
  }

  /**
   * Of these mentions of refs, those that mean a step other than the one where they stand. That counts only in a guide
   * whose other mentions show that a ref goes with its own step.
   */
  misplaced<T extends Spot & { readonly name: string }>(mentions: readonly T[]): (T & Fault)[] {
    const placed = mentions.flatMap((mention) => {
      const step = this.stepOf(mention.name);
      if (step === undefined || COMMIT_ID.test(mention.name) || !/\d/.test(mention.name)) return [];
      const onPage = this.guide.blocks.flatMap((one) =>
        one.block.frame.file === mention.file ? (one.step ?? []) : [],
      );
      const around = this.guide.stepsAround(mention);
      // A chapter may open with the ref of its end, or of its start. A page with no code may list all refs.
      const fitting = [around[0] - 1, ...around, Math.max(...onPage), Math.min(...onPage) - 1];
      return onPage.length === 0 ? [] : { mention, step, around, fits: fitting.includes(step) };
    });
    const wrong = placed.filter(({ fits }) => !fits);
    if (placed.length - wrong.length < Math.max(2, wrong.length / 2)) return [];
    return wrong
      .filter(
        ({ mention, step, around }) =>
          step > around[0] || !/previous|earlier|back/i.test(mention.file.lines[mention.span.line]),
      )
      .map(({ mention, step, around }) => ({
        ...mention,
        message: `${mention.name} is step ${step + 1}, but this part of the guide is at step ${around[0] + 1}`,
      }));
  }
}
