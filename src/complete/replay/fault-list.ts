import { type Notice, OverLimit, type Place, type Problem, showPlace, throwAll } from '../../model/problem.js';
import type { Machine } from './machine.js';
import type { Action } from './program.js';

/** The errors of a replay that goes on after each, so that one run reports them all. */
export class FaultList {
  private readonly faults: Problem[];
  private readonly firstByPath = new Map<string, Place | undefined>();
  /** A command that failed may have left any file wrong. */
  private firstOfAnyPath?: Place;
  private warningsBefore = 0;

  constructor(readingFaults: readonly Problem[] = []) {
    this.faults = [...readingFaults];
  }

  get isEmpty(): boolean {
    return this.faults.length === 0;
  }

  add(fault: Problem, action: Action, machine: Machine): void {
    const path = action.kind === 'file' ? action.path : undefined;
    const cause = (path && this.firstByPath.get(path)) || this.firstOfAnyPath;
    const doubt = cause
      ? `This may only follow from the error at ${showPlace(cause)}.`
      : machine.isBlind && !this.isEmpty && 'This may only be because a command before it was not run.';
    if (doubt) fault.hint = `${doubt} ${fault.hint ?? ''}`.trim();
    if (this.isEmpty) {
      const warnings = warningsOf(machine);
      this.warningsBefore = warnings.length;
      // An earlier warning about the same file is often why a block does not fit.
      fault.related = [...fault.related, ...warnings.filter(({ message }) => path && message.includes(path)).slice(-3)];
    }
    if (!path) this.firstOfAnyPath ??= fault.place;
    else if (!this.firstByPath.has(path)) this.firstByPath.set(path, fault.place);
    this.faults.push(fault);
    if (fault instanceof OverLimit) this.throwAll(machine, []);
  }

  /** `suspects` are notices that may explain the first error. */
  throwAll(machine: Machine, warnings: readonly Notice[], suspects: readonly Notice[] = []): void {
    if (this.isEmpty) return;
    this.faults[0].related = [...suspects, ...this.faults[0].related];
    // What a commit warns of after an error, such as that it is empty, is only that error again.
    const fileBlocks = new Set(
      machine
        .eventsSince()
        .map((event) => event.kind === 'trace' && event.trace.action.kind === 'file' && event.trace.action.place),
    );
    const trusted = warningsOf(machine).filter(({ place }, i) => i < this.warningsBefore || fileBlocks.has(place!));
    throwAll(this.faults, [...warnings, ...trusted]);
  }
}

function warningsOf(machine: Machine): Notice[] {
  return machine.eventsSince().flatMap((event) => (event.kind === 'warning' ? [event.notice] : []));
}
