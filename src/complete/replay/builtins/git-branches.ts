// A guide is one line of steps. Branches may name places on it, and be merged by fast-forward.
import { isRefName } from '../../../model/files/paths.js';
import { type Branches, CommandFailure, type Machine } from '../machine.js';
import { type Call, offTheLine, readOptions } from './call.js';
import { requireCommit, resetHard, restorePaths } from './git-undo.js';
import { matchesOf } from './pathspec.js';

/** What a guide may call its first branch, whose name is the reader's own setting. */
const FIRST_NAMES = /^(main|master|trunk)$/;

export function allBranches({ branches, steps }: Machine): Map<string | undefined, number> {
  return new Map(branches.others).set(branches.current, branches.behindAt ?? steps);
}

function keyOf(machine: Machine, name: string): string | undefined {
  return FIRST_NAMES.test(name) && !allBranches(machine).has(name) ? undefined : name;
}

/** How many steps a branch has, or undefined where there is no such branch. */
export function stepsAt(machine: Machine, name: string): number | undefined {
  return name === 'HEAD'
    ? (machine.branches.behindAt ?? machine.steps)
    : allBranches(machine).get(keyOf(machine, name));
}

/** Also takes `HEAD~2` and `HEAD^`. */
export function stepsAtRevision(machine: Machine, revision: string): number | undefined {
  const back = /^(?:HEAD|@)(?:~(\d+)|([~^]*))$/.exec(revision);
  return back ? stepsAt(machine, 'HEAD')! - Number(back[1] ?? back[2].length) : stepsAt(machine, revision);
}

export function afterAmend({ branches, steps }: Machine): Branches {
  const stated = new Map(branches.stated);
  for (const [name, made] of stated)
    if (branches.others.get(name) === steps) stated.set(name, { ...made, amended: steps });
  const others = new Map([...branches.others].map(([name, at]) => [name, at === steps ? NaN : at]));
  return { ...branches, stated, others };
}

function requireSteps(call: Call, name: string): number {
  const steps = stepsAt(call.machine, name);
  if (steps === undefined)
    throw offTheLine(call, `the guide has made no branch ${name}`, 'A guide is one line of steps, and cannot go back.');
  if (Number.isNaN(steps))
    throw offTheLine(call, `an amend has replaced the last commit of ${name}`, 'Amend before you branch.');
  return steps;
}

function create(call: Call, name: string, start = 'HEAD', force = false): void {
  const { machine } = call;
  if (!isRefName(name) || name === 'HEAD')
    throw new CommandFailure(`"${name}" is not a valid branch name`, { hint: 'See git check-ref-format.' });
  if (!force && allBranches(machine).has(name))
    throw new CommandFailure(`the branch ${name} already exists`, { hint: 'Choose another name.' });
  const back = stepsAtRevision(machine, start) ?? 0;
  const others = new Map(machine.branches.others).set(name, back > 0 ? back : requireSteps(call, start));
  machine.branches = { ...machine.branches, others };
}

/** The files stay as they are: nothing may touch them until a merge has caught up. */
function switchTo(call: Call, written: string): void {
  const { machine } = call;
  const name = written === '-' ? (machine.branches.previous ?? 'main') : written;
  const steps = requireSteps(call, name);
  if (name === 'HEAD') return;
  const others = allBranches(machine);
  others.delete(keyOf(machine, name));
  const { current: previous } = machine.branches;
  const behindAt = steps < machine.steps ? steps : undefined;
  machine.branches = { ...machine.branches, current: name, previous, others, behindAt };
}

export function gitSwitch(call: Call): void {
  const options = readOptions(call, 'c|create= C|force-create= q|quiet');
  const [name] = [...options.values('c'), ...options.values('C')];
  if (name !== undefined) create(call, name, options.operands[0], options.has('C'));
  switchTo(call, name ?? options.operands[0] ?? '');
}

export function checkout(call: Call): void {
  const { machine, args } = call;
  const options = readOptions(call, 'b= B= f|force q|quiet');
  const [name] = [...options.values('b'), ...options.values('B')];
  const [first, ...others] = options.operands;
  const pathCount = args.includes('--') ? args.length - args.indexOf('--') - 1 : undefined;
  const namesPlace =
    first !== undefined &&
    (pathCount === undefined
      ? stepsAt(machine, first) !== undefined || (others.length === 0 && !isPath(machine, first))
      : pathCount < options.operands.length);
  const paths = namesPlace ? others : options.operands;
  if (name === undefined && paths.length > 0)
    return restorePaths(call, paths, { source: namesPlace ? first : undefined, staged: namesPlace, overlays: true });
  if (options.has('f')) {
    requireCommit(call);
    resetHard(call);
  }
  if (name !== undefined) create(call, name, first, options.has('B'));
  switchTo(call, name ?? first ?? 'HEAD');
}

function isPath(machine: Machine, word: string): boolean {
  return /^\.\.?$|[*?]/.test(word) || matchesOf(machine, word, [machine.index, machine.project]).length > 0;
}

export function branch(call: Call): void {
  const { machine } = call;
  const options = readOptions(call, 'm|M|move d|D|delete f|force a|all r|remotes v|verbose q|quiet show-current');
  const { operands } = options;
  const others = new Map(machine.branches.others);
  const stated = new Map(machine.branches.stated);
  if (options.has('d')) {
    for (const name of options.has('r') ? [] : operands) if (others.delete(keyOf(machine, name))) stated.delete(name);
    machine.branches = { ...machine.branches, others, stated };
  } else if (options.has('m')) {
    const old = operands.length > 1 ? keyOf(machine, operands[0]) : machine.branches.current;
    const isCurrent = old === machine.branches.current;
    if (!isCurrent) others.set(operands[1], requireSteps(call, operands[0])).delete(old);
    if (old !== undefined && stated.delete(old) && isRefName(operands.at(-1) ?? ''))
      stated.set(operands.at(-1)!, { place: machine.place });
    const current = isCurrent ? operands.at(-1) : machine.branches.current;
    machine.branches = { ...machine.branches, others, stated, current };
  } else if (operands.length > 0) {
    create(call, operands[0], operands[1], options.has('f'));
    machine.branches = { ...machine.branches, stated: stated.set(operands[0], { place: machine.place }) };
  }
}

export function merge(call: Call): void {
  const { machine } = call;
  const options = readOptions(call, 'ff ff-only no-ff squash no-edit m|message= q|quiet');
  if (options.has('no-ff') || options.has('squash') || options.operands.length !== 1)
    throw offTheLine(call, 'only a fast-forward keeps the steps on one line', 'Write it as: git merge BRANCH.');
  const name = options.operands[0] === '-' ? (machine.branches.previous ?? 'main') : options.operands[0];
  const steps = Math.max(requireSteps(call, name), requireSteps(call, 'HEAD'));
  machine.branches = { ...machine.branches, behindAt: steps < machine.steps ? steps : undefined };
}
