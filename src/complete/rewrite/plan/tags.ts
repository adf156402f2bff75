import type { Edit } from '../../../editing/edit.js';
import type { Unit } from '../../../guide/shell/units.js';
import { sameTags } from '../../../model/step.js';
import type { Target } from '../../../model/target.js';
import { quotingIn, removal, tagWords } from '../new-text/git-words.js';
import type { Trial } from './trial.js';

/** Keeps the guide's tag commands that are still right, and adds the tags that are then missing. */
export class TagKeeper {
  private readonly made = new Set<string>();
  private readonly commitOf = new Map<Target, Unit>();

  constructor(private readonly targets: readonly Target[]) {}

  /** A new marker brings its step's tags along; the guide's own commit may need some added. */
  noteStep(target: Target, commit: Unit | undefined): void {
    if (commit) this.commitOf.set(target, commit);
    else for (const { name } of target.tags) this.made.add(name);
  }

  check(trial: Trial, unit: Unit): Edit[] {
    const fork = trial.fork();
    if (!fork.attempt(unit)) return [removal(unit)];
    const [event] = fork.machine.eventsSince(trial.machine).filter((found) => found.kind === 'tag');
    if (!event) return [];
    const isWanted = this.targets[event.step ?? -1]?.tags.some((tag) => sameTags([tag], [event.tag]));
    if (!isWanted || this.made.has(event.tag.name)) return [removal(unit)];
    this.made.add(event.tag.name);
    return [];
  }

  missing(): [Target, Edit][] {
    return [...this.commitOf].flatMap(([target, unit]) =>
      target.tags
        .filter(({ name }) => !this.made.has(name))
        .map((tag): [Target, Edit] => [
          target,
          { kind: 'beside', unit, side: 'after', text: tagWords(tag, quotingIn(unit)) },
        ]),
    );
  }
}
