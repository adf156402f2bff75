import { mainLine, requireRepository, rewritten, stepsAt } from './git-steps.js';
import { chooseNames } from './names.js';
import type { SourceSettings, StepSource } from './source.js';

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
  return { layout: 'tags', steps, hasCopies: false, plan: (trees, how) => rewritten(settings, steps, trees, how) };
}
