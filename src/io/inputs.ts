import { hash } from 'node:crypto';
import { Stats } from 'node:fs';

// Notes all that a command reads from outside, so that a later run can tell whether any of it has changed.

/** A reader's name with its arguments, as JSON, and a digest of what it gave. */
export type Input = readonly [question: string, answer: string];

const readers = new Map<string, (...args: never[]) => unknown>();
let noted: Input[] | undefined;

/** Of a file's status, only its kind, permissions and size count. No answer may rest on a timestamp. */
function digestOf(value: unknown): string {
  if (value instanceof Stats) return `${value.mode} ${value.isFile() ? value.size : ''}`;
  return hash('sha1', Buffer.isBuffer(value) ? value : `\0${JSON.stringify(value)}`);
}

/** Makes a reader one whose calls are noted. It must change nothing, and its arguments must be plain data. */
export function noting<Args extends unknown[], Result>(name: string, read: (...args: Args) => Result): typeof read {
  readers.set(name, read as (...args: never[]) => unknown);
  return (...args) => {
    if (!noted) return read(...args);
    const list = args.some((arg) => Buffer.isBuffer(arg)) ? undefined : noted;
    // A reader that throws has given no answer to compare.
    noted = undefined;
    const result = read(...args);
    (noted = list)?.push([JSON.stringify([name, ...args]), digestOf(result)]);
    return result;
  };
}

export function startNoting(): void {
  noted = [];
}

/** For whatever reads in a way that cannot be noted, such as a config that is a program. */
export function cannotBeNoted(): void {
  noted = undefined;
}

/** Undefined where something could not be noted. */
export function stopNoting(): Input[] | undefined {
  const inputs = noted && [...new Map(noted.map((input) => [input.join(), input])).values()];
  noted = undefined;
  return inputs;
}

/** Asks in the first order and stops at the first difference, so that it reads only what the command would read. */
export function areUnchanged(inputs: readonly Input[]): boolean {
  return inputs.every(([question, answer]) => {
    const [name, ...args] = JSON.parse(question) as [string, ...unknown[]];
    return digestOf(readers.get(name)!(...(args.map((arg) => arg ?? undefined) as never[]))) === answer;
  });
}
