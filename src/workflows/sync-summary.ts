import { type GuideFile, placeIn } from '../model/guide.js';
import { keptLines } from '../model/line-diff.js';
import type { Place } from '../model/problem.js';
import { subjectOf } from '../model/step.js';
import type { Target } from '../model/target.js';
import type { History } from '../replay/history.js';
import { placeOf } from '../replay/program.js';
import type { Rewritten } from '../rewrite/rewrite.js';

/** What a sync did to one step of the guide. */
export interface StepChange {
  readonly kind: 'added' | 'updated' | 'reworded' | 'moved' | 'squashed' | 'marked' | 'dropped';
  readonly subject: string;
  /** In the new guide. */
  readonly place: Place;
  /** Whether the step's prose may no longer be true, or is still to be written. */
  readonly reviewProse: boolean;
}

/** Finds where a line of the old files, or the nearest one above it, stands in the new. */
export function placeFinder(before: readonly GuideFile[], after: readonly GuideFile[]): (place: Place) => Place {
  const kept = new Map<number, (number | undefined)[]>();
  return (place) => {
    const i = before.findIndex(({ name }) => name === place.file);
    if (i < 0 || before[i] === after[i]) return place;
    if (!kept.has(i)) kept.set(i, keptLines(after[i].lines, before[i].lines));
    return placeIn(after[i], kept.get(i)!.findLast((line, at) => at < place.line! && line !== undefined) ?? 0);
  };
}

export function changesIn(
  old: History,
  targets: readonly Target[],
  { history, edited, moved }: Rewritten,
  findPlace: (place: Place) => Place,
): StepChange[] {
  const endingAt = new Map(old.steps.map((step) => [step.end, step]));
  const taken = new Set<unknown>();
  const changes = targets.flatMap((target, i): StepChange[] => {
    const { range } = target;
    const sources = range
      ? old.traces.slice(range.start, range.end).flatMap((_, n) => endingAt.get(range.start + n + 1) ?? [])
      : [];
    for (const source of sources) taken.add(source);
    const [own, isEdited] = [range && endingAt.get(range.end), edited.has(target)];
    const isMarked =
      range &&
      (!own ||
        (old.traces[range.end - 1].action.kind === 'section-end' &&
          history.traces.at(-1)?.action.kind !== 'section-end'));
    const keepsFiles = own?.tree.id === target.tree.id;
    const kinds = {
      added: !range,
      moved: moved.has(target),
      marked: isMarked,
      squashed: sources.length > 1,
      reworded: keepsFiles && own.message !== target.message,
      updated: isEdited,
    };
    const kind = Object.entries(kinds).find(([, applies]) => applies)?.[0] as StepChange['kind'] | undefined;
    return kind
      ? [
          {
            kind,
            subject: subjectOf(target),
            place: history.steps[i].place,
            reviewProse: kind === 'moved' || (kind !== 'marked' && !keepsFiles),
          },
        ]
      : [];
  });
  const dropped = old.steps.filter((step) => !taken.has(step));
  return [
    ...changes,
    ...dropped.map((step): StepChange => ({
      kind: 'dropped',
      subject: subjectOf(step),
      place: findPlace(placeOf(old.traces[step.start].action)),
      reviewProse: true,
    })),
  ];
}
