import { isRefName } from '../../model/files/paths.js';
import type { Guide } from '../../model/guide.js';
import { type Place, Problem } from '../../model/problem.js';
import type { GuideBranch, History } from '../../replay/history.js';
import { endsStep, placeOf, programOf } from '../../replay/program.js';
import type { Settings } from '../project/settings.js';
import { type ReaderRefs, readerRefs } from './reader-refs.js';

/** A ref that a build should keep at a step. */
export interface WantedRef {
  /** Counted from 0. */
  readonly step: number;
  readonly place: Place;
  /** Whether a `git branch` of the guide asks for it, and not a pattern. */
  readonly isStated: boolean;
}

/** The refs that have another job, with the step that each names: the built branch, the guide's tags, a linked guide's steps. */
export type ReservedRefs = ReadonlyMap<string, { readonly step?: number; readonly job: string }>;

export function shownRef(ref: string): string {
  return ref.replace(/^refs\/heads\//, 'branch ').replace(/^refs\/tags\//, 'tag ');
}

/** By full name. A pattern gives way to a ref of the same name at the same step, and may clash with no other. */
export function wantedRefs(
  steps: readonly (ReaderRefs & { readonly place: Place })[],
  stated: readonly GuideBranch[],
  reserved: ReservedRefs,
): Map<string, WantedRef> {
  const wanted = new Map<string, WantedRef>();
  for (const { name, step, place } of stated)
    if (!reserved.has(`refs/heads/${name}`)) wanted.set(`refs/heads/${name}`, { step, place, isStated: true });
  const add = (key: string, folder: string, name: string, step: number): void => {
    const [ref, { place }] = [folder + name, steps[step]];
    const other =
      reserved.get(ref) ?? (wanted.has(ref) && { ...wanted.get(ref), job: 'made by the guide at another step' });
    if (other && other.step === step) return;
    const fault = other ? other.job : !isRefName(name) || name === 'HEAD' ? 'no name that git allows' : undefined;
    if (fault)
      throw new Problem(`"${key}" gives step ${step + 1} the ${shownRef(ref)}, which is ${fault}`, {
        place,
        hint: 'Change the pattern in the config, for example by putting a word before it.',
      });
    wanted.set(ref, { step, place, isStated: false });
  };
  steps.forEach(({ tags, branches }, step) => {
    for (const name of tags) add('stepTags', 'refs/tags/', name, step);
    for (const name of branches) add('chapterBranches', 'refs/heads/', name, step);
  });
  return wanted;
}

/** Whether `--until` has stopped before the last step of a file. */
function stopsInChapter(guide: Guide, { steps, traces }: History): boolean {
  const ends = programOf(guide).actions.slice(traces.length).filter(endsStep);
  return ends.some((action) => placeOf(action).file === steps.at(-1)!.place.file);
}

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
