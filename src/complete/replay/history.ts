import type { CommandRecord } from '../../model/lock.js';
import { type Notice, type Place, Problem } from '../../model/problem.js';
import type { Step, Tag } from '../../model/step.js';
import { byName } from '../../model/tree.js';
import type { GuideBranch } from '../../project/refs/wanted-refs.js';
import { allBranches } from './builtins/git-branches.js';
import { type Event, type Machine, projectIn, type Trace } from './machine.js';
import { placeOf } from './program.js';

export interface GuideStep extends Step {
  /** The line by which reports name the step: its first block or command that changes anything. */
  readonly opening: Place;
  /** Its commit command, or its heading. */
  readonly place: Place;
  /** Its traces: from after the step before, to its commit. */
  readonly start: number;
  readonly end: number;
}

/** What a guide evaluates to. */
export interface History {
  readonly steps: readonly GuideStep[];
  readonly branches: readonly GuideBranch[];
  readonly traces: readonly Trace[];
  readonly records: readonly CommandRecord[];
  readonly warnings: readonly Notice[];
  /** The project's folder within each trace's disk. */
  readonly root: string;
}

function branchesOf(machine: Machine, warnings: Notice[]): GuideBranch[] {
  const counts = allBranches(machine);
  return [...(machine.branches.stated ?? [])].flatMap(([name, { place, amended }]) => {
    const isAmended = Number.isNaN(counts.get(name));
    const count = (isAmended ? amended : counts.get(name)) ?? 0;
    const message =
      count === 0
        ? `the branch ${name} names no step, so the repo does not get it`
        : `the branch ${name} moves to the amended commit, though git would leave it behind`;
    if (count === 0 || isAmended)
      warnings.push({ place, message, hint: 'Make the branch after the last commit that it should have.' });
    return count === 0 ? [] : { name, step: count - 1, place };
  });
}

export function historyOf(machine: Machine): History {
  const steps: (GuideStep & { tags: Tag[] })[] = [];
  const traces: Trace[] = [];
  const warnings: Notice[] = [];
  const tags = new Map<string, { tag: Tag; step?: number }>();
  let waiting: Extract<Event, { kind: 'commit' }>[] = [];
  for (const event of machine.eventsSince()) {
    if (event.kind === 'warning') warnings.push(event.notice);
    else if (event.kind === 'commit') waiting.push(event);
    else if (event.kind === 'tag') {
      if (!event.force && tags.get(event.tag.name)?.step !== undefined) {
        throw new Problem(`the tag ${event.tag.name} already exists`, {
          place: event.place,
          hint: 'Choose another name, or use git tag -f.',
        });
      }
      tags.set(event.tag.name, event);
    } else {
      traces.push(event.trace);
      for (const { message, tree, amends, authorship } of waiting) {
        if (amends) steps.pop();
        for (const { tag, step } of amends ? tags.values() : []) {
          if (step === steps.length)
            warnings.push({
              place: placeOf(event.trace.action),
              message: `the tag ${tag.name} moves to the amended commit, though git would leave it behind`,
              hint: 'Tag the step after the amend.',
            });
        }
        const last = steps.at(-1);
        const parent = last?.tree ?? machine.setup.withoutExcluded(machine.setup.from);
        steps.push({
          message,
          tree,
          parent,
          tags: [],
          ...(authorship && { authorship }),
          place: placeOf(event.trace.action),
          opening: placeOf(
            (traces.slice(last?.end).find(({ before, after }) => before !== after) ?? event.trace).action,
          ),
          start: last?.end ?? 0,
          end: traces.length,
        });
      }
      waiting = [];
    }
  }
  for (const { tag, step } of [...tags.values()].sort((a, b) => byName(a.tag, b.tag)))
    if (step !== undefined) steps[step]?.tags.push(tag);
  const [branches, records] = [branchesOf(machine, warnings), traces.flatMap((trace) => trace.records)];
  return { steps, branches, traces, warnings, records, root: machine.setup.root };
}

/** The last action up to the end of a step that wrote the path. */
export function writerOf({ traces, root }: History, step: GuideStep, path: string, start = 0): Trace | undefined {
  for (let at = step.end - 1; at >= start; at--) {
    const { before, after } = traces[at];
    if (before !== after && projectIn(before, root).get(path) !== projectIn(after, root).get(path)) return traces[at];
  }
  return undefined;
}

/** The line to show for a file at a step: the block in that step that wrote it, else the step's commit. */
export function placeOfFile(history: History, step: GuideStep, path: string): Place {
  const writer = writerOf(history, step, path, step.start);
  return writer ? placeOf(writer.action) : step.opening;
}
