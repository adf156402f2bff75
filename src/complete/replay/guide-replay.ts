import { rulesOf } from '../../forms/index.js';
import type { Guide } from '../../model/guide.js';
import { type Notice, OverLimit, type Place, Problem, showPlace, throwAll } from '../../model/problem.js';
import { warningsOfFoldedHeadings } from './folded-headings.js';
import type { History } from './history.js';
import { historyOf } from './history.js';
import { warningAboutRoot } from './layout.js';
import type { Machine } from './machine.js';
import { type Action, endsStep, namesStep, placeOf, type Program, programOf } from './program.js';

export interface Replaying {
  /** Ends the replay after a step. */
  readonly isLast?: (machine: Machine) => boolean;
  /** The errors of blocks that could not be read, to be thrown together with those of the replay. */
  readonly readingFaults?: readonly Problem[];
}

/** A replay of a whole guide, in memory or live. It goes on after each error, so that one run reports them all. */
export class GuideReplay {
  readonly program: Program;
  private readonly faults: Problem[];
  private readonly rootWarnings: Notice[];
  private readonly firstByPath = new Map<string, Place | undefined>();
  /** A command that failed may have left any file wrong. */
  private firstOfAnyPath?: Place;
  private warningsBefore = 0;

  constructor(
    private readonly guide: Guide,
    private readonly machine: Machine,
    root: string | undefined,
    private readonly how: Replaying,
  ) {
    this.program = programOf(guide);
    this.faults = [...(how.readingFaults ?? [])];
    const warning = root === undefined && warningAboutRoot(this.program.actions, machine.setup);
    this.rootWarnings = warning ? [warning] : [];
  }

  get hasFailed(): boolean {
    return this.faults.length > 0;
  }

  /** The actions up to the step at which `isLast` stops, with that step's tags and branches. */
  *actions(): Generator<Action> {
    for (const action of this.program.actions) {
      if (this.machine.steps > 0 && this.how.isLast?.(this.machine) && !namesStep(action)) return;
      yield action;
    }
  }

  /** Takes what an action has thrown. */
  fail(fault: unknown, action: Action): void {
    if (!(fault instanceof Problem)) throw fault;
    const path = action.kind === 'file' ? action.path : undefined;
    const cause = (path && this.firstByPath.get(path)) || this.firstOfAnyPath;
    const caveat = cause
      ? `This may only follow from the error at ${showPlace(cause)}.`
      : this.machine.isBlind && this.hasFailed && 'This may only be because a command before it was not run.';
    if (caveat) fault.hint = `${caveat} ${fault.hint ?? ''}`.trim();
    fault.code ??= path ? 'block-failed' : 'command-failed';
    if (!this.hasFailed) {
      const warnings = this.warnings();
      this.warningsBefore = warnings.length;
      // An earlier warning about the same file is often why a block does not fit.
      fault.related = [...fault.related, ...warnings.filter(({ message }) => path && message.includes(path)).slice(-3)];
    }
    if (!path) this.firstOfAnyPath ??= fault.place;
    else if (!this.firstByPath.has(path)) this.firstByPath.set(path, fault.place);
    this.faults.push(fault);
    if (fault instanceof OverLimit) this.throwFaults();
  }

  /** Throws the errors, if there are any, with every warning. `more` are warnings that the machine does not know. */
  throwFaults(more: readonly Notice[] = []): void {
    if (!this.hasFailed) return;
    this.faults[0].related = [...this.rootWarnings, ...this.faults[0].related];
    // What a commit warns of after an error, such as that it is empty, is only that error again.
    const commits = new Set(this.program.actions.filter(endsStep).map(placeOf));
    const own = this.warnings().filter(({ place }, i) => i < this.warningsBefore || !commits.has(place!));
    throwAll(this.faults, [...this.guide.warnings, ...own, ...more]);
  }

  /** The history that a machine has reached, with all the guide's warnings. */
  result(reached = this.machine): { history: History; warnings: Notice[] } {
    const history = historyOf(reached);
    const warnings = [...this.guide.warnings, ...this.rootWarnings, ...history.warnings];
    warnings.push(...warningsOfFoldedHeadings(this.guide, history));
    const uncommitted = this.program.rest.find((action) => action.kind === 'file' && !rulesOf(action).onlyQuotes);
    if (uncommitted && !this.how.isLast && reached === this.machine)
      warnings.push({
        place: placeOf(uncommitted),
        message: 'no commit follows this block, so it is in no step',
        hint: 'Add a marker after it, or mark it `skip`. For a step under each heading, set "stepsBy" to "headings".',
      });
    return { history, warnings };
  }

  private warnings(): Notice[] {
    return this.machine.eventsSince().flatMap((event) => (event.kind === 'warning' ? [event.notice] : []));
  }
}
