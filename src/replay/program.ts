import { type FileBlock, fileOf, type Guide, type Heading } from '../model/guide.js';
import { LIMITS } from '../model/limits.js';
import { type Place, Problem } from '../model/problem.js';
import { commits, nameOfUnit, type Unit, unitsOf } from './shell/units.js';

/** In a guide with no commits: the end of what stands under a heading. */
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

function cutAtHeadings(guide: Guide): Action[] {
  const actions: Action[] = [];
  let open: SectionEnd | undefined;
  let heading: Heading | undefined;
  for (const element of guide.elements) {
    if (element.kind === 'heading') {
      if (open) actions.push(open);
      [heading, open] = [element, undefined];
    } else {
      open ??= {
        kind: 'section-end',
        heading,
        message: heading?.text || fileOf(element).name.replace(/.*[/\\]/, ''),
        place: (heading ?? element).place,
      };
      actions.push(...(element.kind === 'file' ? [element] : unitsOf(element)));
    }
  }
  return open ? [...actions, open] : actions;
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
  const end = all.findLastIndex((action) => action.kind === 'unit' && commits(action)) + 1;
  if (end === 0) return { actions: cutAtHeadings(guide), rest: [], byHeadings: true };
  const isTag = (action: Action): boolean => action.kind === 'unit' && nameOfUnit(action) === 'git tag';
  const after = all.slice(end);
  return {
    actions: [...all.slice(0, end), ...after.filter(isTag)],
    rest: after.filter((action) => !isTag(action)),
    byHeadings: false,
  };
}

/** The actions after which the last step is not final, because the next commit amends it. */
export function awaitingAmend({ actions }: Program): Set<Action> {
  const awaiting = new Set<Action>();
  let amends = false;
  for (const action of actions.toReversed()) {
    if (amends) awaiting.add(action);
    if (action.kind === 'unit' && commits(action)) amends = action.commands.some((words) => words.includes('--amend'));
  }
  return awaiting;
}
