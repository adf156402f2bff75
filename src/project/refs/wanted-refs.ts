import { isRefName } from '../../model/files/paths.js';
import { shownRef } from '../../model/made-refs.js';
import { type Place, Problem } from '../../model/problem.js';
import type { ReaderRefs } from './reader-refs.js';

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

/** A branch that the guide makes with `git branch`, and still has at its end. */
export interface GuideBranch {
  readonly name: string;
  /** Counted from 0. */
  readonly step: number;
  readonly place: Place;
}
