import type { Repository } from '../../io/git/repository.js';
import type { SourceStep } from '../../model/link.js';
import { Refusal, someOf } from '../../model/problem.js';
import { branchTip, mainLine, requireRepository, rewritten, stepsAt } from './git-steps.js';
import { chooseNames } from './names.js';
import type { SourceSettings, StepSource } from './source.js';

/** Whether the last step is the first step that the branch's first parents lead to. */
function followsSteps(repository: Repository, branch: string, steps: readonly SourceStep[]): boolean {
  const [commits, ends] = [new Set(steps.map(({ commit }) => commit)), new Set(repository.shallowEnds)];
  let id = branchTip(repository, branch);
  if (id !== undefined && !commits.has(id)) repository.readAhead(id);
  while (id !== undefined && !commits.has(id)) id = ends.has(id) ? undefined : repository.commit(id).parent;
  return id === steps.at(-1)!.commit;
}

/** The settings with the branch that the tags are on, which need not be the one that is checked out. */
function onOwnBranch(settings: SourceSettings, steps: readonly SourceStep[]): SourceSettings {
  if (settings.branch !== undefined) return settings;
  const repository = requireRepository(settings);
  const local = [...repository.refs.keys()].flatMap((ref) => /^refs\/heads\/(.*)/.exec(ref)?.[1] ?? []);
  const fits = (name: string | undefined): boolean => name !== undefined && followsSteps(repository, name, steps);
  const usual = ['main', 'master', repository.branchFor()].find((name) => local.includes(name!) && fits(name));
  const found = usual === undefined ? local.filter(fits) : [usual];
  if (found.length > 1)
    throw new Refusal(`several branches have the last step's tag, so nothing was written: ${someOf(found)}`, {
      hint: 'Name the one that should get the edit with --branch.',
    });
  return { ...settings, branch: found[0] };
}

/** Each chosen tag is a step. The commits between two tags are none, but a rewrite takes them along. */
export function openTags(settings: SourceSettings): StepSource {
  mainLine(settings);
  const targets = new Map(
    requireRepository(settings)
      .tags()
      .map(({ tag, target }) => [tag.name, target]),
  );
  const names = chooseNames(settings.patterns, 'tag', () => [...targets.keys()]);
  const steps = stepsAt(
    settings,
    names.map((name) => [name, targets.get(name)!]),
  );
  return {
    ...{ layout: 'tags', steps, hasCopies: false },
    tip() {
      const { branch, tip } = mainLine(onOwnBranch(settings, steps));
      return tip === undefined || tip === steps.at(-1)!.commit
        ? undefined
        : stepsAt(settings, [[branch ?? 'HEAD', tip]])[0];
    },
    plan: (trees, how) => rewritten(onOwnBranch(settings, steps), steps, trees, how),
  };
}
