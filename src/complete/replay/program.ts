import { commits, nameOfUnit, type Unit, unitsOf } from '../../guide/shell/units.js';
import type { Heading } from '../../model/format.js';
import { type Block, type Element, type FileBlock, fileOf, type Guide } from '../../model/guide.js';
import { LIMITS } from '../../model/limits.js';
import { type Place, Problem } from '../../model/problem.js';

/** Where headings make the steps: the end of what stands under a heading. */
export interface SectionEnd {
  readonly kind: 'section-end';
  readonly heading?: Heading;
  readonly message: string;
  readonly place: Place;
}

export type Action = FileBlock | Unit | SectionEnd;

export interface Program {
  /** What a build does, in order. */
  readonly actions: readonly Action[];
  /** What follows the last commit, which a build does not do. */
  readonly rest: readonly Action[];
  readonly byHeadings: boolean;
}

export function placeOf(action: Action): Place {
  return action.kind === 'unit' ? action.block.place : action.place;
}

/** Whether it makes or deletes a local branch by name, and does nothing else. */
export function namesBranch(action: Action): boolean {
  if (action.kind !== 'unit' || nameOfUnit(action) !== 'git branch') return false;
  const [words] = action.commands;
  const args = words.slice(words.indexOf('branch') + 1);
  const [options, [name, start = '']] = [true, false].map((is) => args.filter((word) => word.startsWith('-') === is));
  const isKnown = options.every((word) => /^(-[dDfq]+|--(delete|force|quiet))$/.test(word));
  return isKnown && name !== undefined && !/^(origin|upstream)\//.test(start);
}

/** Whether it gives a name to the step before it. */
export function namesStep(action: Action): boolean {
  return (action.kind === 'unit' && nameOfUnit(action) === 'git tag') || namesBranch(action);
}

export function endsStep(action: Action): boolean {
  return action.kind === 'section-end' || (action.kind === 'unit' && commits(action));
}

function cutAtHeadings(guide: Guide): Action[] {
  const actions: Action[] = [];
  // A tag or branch after a commit names the step that the section will make.
  let tags: Action[] | undefined;
  let open: SectionEnd | undefined;
  let heading: Heading | undefined;
  for (const element of guide.elements) {
    if (element.kind === 'heading') {
      if (open) actions.push(open, ...(tags ?? []));
      [heading, open, tags] = [element, undefined, undefined];
    } else {
      open ??= {
        kind: 'section-end',
        heading,
        message: heading?.text || fileOf(element).name.replace(/.*[/\\]/, ''),
        place: (heading ?? element).place,
      };
      for (const action of element.kind === 'file' ? [element] : unitsOf(element)) {
        if (action.kind === 'unit' && commits(action)) tags ??= [];
        (tags && namesStep(action) ? tags : actions).push(action);
      }
    }
  }
  return open ? [...actions, open, ...(tags ?? [])] : actions;
}

export function programOf(guide: Guide): Program {
  const all = guide.elements.flatMap((element): Action[] =>
    element.kind === 'heading' ? [] : element.kind === 'file' ? [element] : unitsOf(element),
  );
  if (all.length > LIMITS.commands) {
    throw new Problem(`the guide is over the limit of ${LIMITS.commands} blocks and commands`, {
      place: placeOf(all[LIMITS.commands]),
      hint: 'Split it into several guides, each with `from`.',
    });
  }
  const end = all.findLastIndex(endsStep) + 1;
  if (guide.stepsBy ? guide.stepsBy === 'headings' : end === 0)
    return { actions: cutAtHeadings(guide), rest: [], byHeadings: true };
  const after = all.slice(end);
  return {
    actions: [...all.slice(0, end), ...after.filter(namesStep)],
    rest: after.filter((action) => !namesStep(action)),
    byHeadings: false,
  };
}

/** The actions after which the last step is not final, because the next commit amends it. */
export function awaitingAmend({ actions, byHeadings }: Program): Set<Action> {
  const awaiting = new Set<Action>();
  let amends = false;
  for (const action of byHeadings ? [] : actions.toReversed()) {
    if (amends) awaiting.add(action);
    if (action.kind === 'unit' && commits(action)) amends = action.commands.some((words) => words.includes('--amend'));
  }
  return awaiting;
}

export function blockOf(action: Action): Block | undefined {
  return action.kind === 'unit' ? action.block : action.kind === 'file' ? action : undefined;
}

export function hasCommit(element: Element): boolean {
  return element.kind === 'command' && unitsOf(element).some(commits);
}
