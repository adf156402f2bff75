import type { Job } from '../../../model/external-command.js';
import { Problem } from '../../../model/problem.js';
import type { Machine } from '../machine.js';
import type { Call } from './call.js';

// These only change the machine's list of jobs. Whoever really runs commands ends the programs that have left it.

/** `$!` is a name and no process id, so that it is the same in every run and can never reach another process. */
export function nameOfJob({ id }: Pick<Job, 'id'>): string {
  return `%job${id}`;
}

/** Notes a new job. `shown` are the lines under its command, where a shell's `[1] 4242` may stand. */
export function addJob(machine: Machine, command: string, isServer: boolean, shown: readonly string[]): Job {
  const shownId = shown.map((line) => /^\[\d+\] (\d+)\s*$/.exec(line)?.[1]).find(Boolean);
  const job = { id: ++machine.startedJobs, number: (machine.jobs.at(-1)?.number ?? 0) + 1, command, isServer, shownId };
  machine.jobs = [...machine.jobs, job];
  return job;
}

function jobNamed({ jobs }: Machine, operand: string): Job | undefined {
  const name = operand.replace(/^-/, '');
  if (/^%job\d+$/.test(name)) return jobs.find((job) => nameOfJob(job) === name);
  if (/^%\d+$/.test(name)) return jobs.find(({ number }) => `%${number}` === name);
  if (/^%[%+-]?$/.test(name)) return (name === '%-' ? jobs.at(-2) : undefined) ?? jobs.at(-1);
  if (name.startsWith('%?')) return jobs.findLast(({ command }) => command.includes(name.slice(2)));
  if (name.startsWith('%')) return jobs.findLast(({ command }) => command.startsWith(name.slice(1)));
  // A process id that is printed in a guide was the author's.
  return jobs.find(({ shownId }) => shownId === name) ?? jobs.at(-1);
}

/** A job that is gone is no error: it may have been skipped, or ended with its step. */
export function jobsNamed(machine: Machine, operands: readonly string[]): Job[] {
  return operands.flatMap((operand) => jobNamed(machine, operand) ?? []);
}

export function removeJobs(machine: Machine, ended: readonly Job[]): void {
  machine.jobs = machine.jobs.filter((job) => !ended.includes(job));
}

function readKill(args: readonly string[]): { signal: string; operands: string[] } {
  const count = /^(-s|-n|--signal)$/.test(args[0]) ? 2 : /^-\w/.test(args[0] ?? '') ? 1 : 0;
  const signal = (args[count - 1] ?? 'TERM').toUpperCase().replace(/^-?(SIG)?/, '');
  return { signal, operands: args.slice(count).filter((arg) => arg !== '--') };
}

/** Whether the arguments of `kill`, as written, may all name jobs. Any other `kill` is the real program. */
export function mayKillJobs(args: readonly string[]): boolean {
  const { signal, operands } = readKill(args);
  return signal !== 'L' && operands.every((operand) => /^-?(%|\$[\w!{]|\$\(jobs |\d+$)/.test(operand));
}

/** Whether a variable or a file has given `kill` the id of a real process. */
export function killsProcess(written: readonly string[], words: readonly string[]): boolean {
  const isProcess = (operand: string): boolean => !/^-?%/.test(operand) && !written.includes(operand);
  return words[0] === 'kill' && readKill(words.slice(1)).operands.some(isProcess);
}

export function kill({ machine, args }: Call): void {
  const { signal, operands } = readKill(args);
  const jobs = jobsNamed(machine, operands);
  if (/^(TERM|INT|KILL|QUIT|15|2|9|3)$/.test(signal)) removeJobs(machine, jobs);
  else if (signal !== '0' && jobs.length > 0)
    throw new Problem(`the built-in kill can end a background command, but cannot send it ${signal}`, {
      hint: 'End the command and start it again, or skip this one.',
    });
}

/** `pkill` and `killall` would reach all of the user's processes. A job's children may have any name. */
export function killByName({ machine, args }: Call): void {
  const named = machine.jobs.filter(({ command }) => args.some((arg) => arg[0] !== '-' && command.includes(arg)));
  removeJobs(machine, named.length > 0 ? named : machine.jobs);
}

/** A reader brings a server to the foreground to press Ctrl-C. */
export function fg({ machine, args }: Call): void {
  removeJobs(machine, jobsNamed(machine, [`%${(args[0] ?? '').replace(/^%/, '')}`]));
}

export function jobs({ machine, args }: Call): string {
  const line = (job: Job): string =>
    args.includes('-p') ? nameOfJob(job) : `[${job.number}] Running ${job.command} &`;
  return machine.jobs.map((job) => `${line(job)}\n`).join('');
}
