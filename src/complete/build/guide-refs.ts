import type { Guide } from '../../model/guide.js';
import { readerRefs } from '../../project/refs/reader-refs.js';
import { type ReservedRefs, type WantedRef, wantedRefs } from '../../project/refs/wanted-refs.js';
import type { Settings } from '../../project/settings.js';
import type { History } from '../replay/history.js';
import { endsStep, placeOf, programOf } from '../replay/program.js';

/** For a complete guide that is built on this branch. */
export function refsOfGuide(
  settings: Settings,
  guide: Guide,
  history: History,
  { branch, isPartial }: { branch: string; isPartial: boolean },
): { wanted: Map<string, WantedRef>; reserved: ReservedRefs } {
  const { steps } = history;
  const reserved = new Map<string, { step?: number; job: string }>([
    [`refs/heads/${branch}`, { job: 'the branch that holds the steps' }],
    ...steps.flatMap(({ tags }, step) =>
      tags.map(({ name }) => [`refs/tags/${name}`, { step, job: 'made by the guide at another step' }] as const),
    ),
  ]);
  const named = readerRefs(settings, steps).map((refs, at) => ({ ...refs, place: steps[at].place }));
  if (isPartial && stopsInChapter(guide, history)) named.at(-1)!.branches = [];
  return { wanted: wantedRefs(named, history.branches, reserved), reserved };
}

/** Whether `--until` has stopped before the last step of a file. */
export function stopsInChapter(guide: Guide, { steps, traces }: History): boolean {
  const ends = programOf(guide).actions.slice(traces.length).filter(endsStep);
  return ends.some((action) => placeOf(action).file === steps.at(-1)!.place.file);
}
