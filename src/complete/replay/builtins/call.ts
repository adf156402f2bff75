import type { Blob } from '../../../model/blob.js';
import { addTo } from '../../../model/groups.js';
import { memoized } from '../../../model/memo.js';
import { Problem } from '../../../model/problem.js';
import { quoteWord } from '../../../text/shell/quote.js';
import { CommandFailure, type Machine, OffTheLine } from '../machine.js';

export interface Call {
  readonly machine: Machine;
  readonly name: string;
  readonly args: readonly string[];
  readonly input?: Blob;
  /** What has been printed so far, and the file that it is bound for. */
  readonly output: Blob[];
  readonly outputFile?: string;
}

/** Gives the text that it prints, or adds to `output`. */
export type Builtin = (call: Call) => string | void;

/** As real tools do, goes on after an operand that fails, and fails at the end. */
export function eachOf<T>(operands: readonly T[], act: (operand: T) => void): void {
  let failure: CommandFailure | undefined;
  for (const operand of operands) {
    try {
      act(operand);
    } catch (error) {
      if (!(error instanceof CommandFailure)) throw error;
      failure ??= error;
    }
  }
  if (failure) throw failure;
}

/** Git reads all its operands first: a command that fails has changed nothing. */
export function allOrNothing(machine: Machine, act: () => void): void {
  const { disk, index } = machine;
  try {
    act();
  } catch (error) {
    Object.assign(machine, { disk, index });
    throw error;
  }
}

export function offTheLine({ name, args }: Call, why: string, hint: string): OffTheLine {
  const command = [name, ...args.map((arg) => quoteWord(arg))].join(' ');
  return new OffTheLine(`${command}: ${why}`, { hint: `${hint} To skip it: --skip ${quoteWord(command)}` });
}

export interface Options {
  readonly operands: string[];
  /** By an option's first spelling. */
  has(option: string): boolean;
  values(option: string): string[];
}

const specsIn = memoized((known: string): ReadonlyMap<string, { key: string; takesValue: boolean }> => {
  const specs = known.split(' ').flatMap((entry) => {
    const spellings = entry.replace('=', '').split('|');
    return spellings.map((spelling) => [spelling, { key: spellings[0], takesValue: entry.endsWith('=') }] as const);
  });
  return new Map(specs.reverse());
});

/** Reads options as GNU tools do. `known` is like `r|R|recursive m|message=`, where `=` takes a value. */
export function readOptions({ name, args }: Call, known: string, leastOperands = 0): Options {
  const found = new Map<string, string[]>();
  const operands: string[] = [];
  let at = 0;
  const take = (spelling: string, attached: string | undefined): boolean => {
    const spec = specsIn(known).get(spelling);
    if (!spec) {
      throw new Problem(`the built-in ${name} has no option ${spelling.length > 1 ? '--' : '-'}${spelling}`, {
        hint: name.startsWith('git')
          ? 'Leave the option out, or skip the command.'
          : `Leave the option out, or map the command to a real program in the config: "commands": { "${name}": { "as": "env ${name}" } }.`,
      });
    }
    const value = spec.takesValue ? (attached ?? args[++at]) : '';
    if (value === undefined)
      throw new CommandFailure(`${name}: ${args[at - 1]} needs a value`, { hint: 'Add it after the option.' });
    addTo(found, spec.key, value);
    return spec.takesValue;
  };
  for (; at < args.length && args[at] !== '--'; at++) {
    const arg = args[at];
    const long = arg[1] === '-' ? /^--([^=]+)(?:=(.*))?$/s.exec(arg) : null;
    if (long) take(long[1], long[2]);
    else if (arg[0] !== '-' || arg === '-') operands.push(arg);
    else for (let i = 1; i < arg.length && !take(arg[i], arg.slice(i + 1) || undefined);) i++;
  }
  const all = operands.concat(args.slice(at + 1));
  if (all.length < leastOperands)
    throw new CommandFailure(`${name} needs ${leastOperands > 1 ? 'a source and a destination' : 'a path'}`, {
      hint: 'Add what is missing.',
    });
  return { operands: all, has: (option) => found.has(option), values: (option) => found.get(option) ?? [] };
}
