// isomorphic-git is asynchronous and its callers are not, so it runs in a worker thread while this one waits.
import { join } from 'node:path';
import type { MessagePort } from 'node:worker_threads';
import { Problem } from '../../../model/problem.js';
import { packageFolder } from '../../templates.js';
import type { LIBRARY } from './library.js';

type Library = typeof LIBRARY;

export interface Wires {
  readonly calls: MessagePort;
  /** Counts up whenever there is a message to read. */
  readonly bell: Int32Array;
}

export interface Answer {
  readonly value?: unknown;
  readonly failure?: Omit<NodeJS.ErrnoException, 'name'>;
}

/** A waiting thread gets no events, so a second one starts the worker and reports its end, even for lack of memory. */
const SUPERVISOR = `
  const { Worker, workerData: { file, calls, ends, bell } } = process.getBuiltinModule('node:worker_threads');
  const ring = () => (Atomics.add(bell, 0, 1), Atomics.notify(bell, 0));
  const report = (cause) => (ends.postMessage(cause), ring());
  ring();
  try {
    new Worker(file, { workerData: { calls, bell }, transferList: [calls], execArgv: [] })
      .on('error', (error) => report(String(error?.message ?? error)))
      .on('exit', (code) => report('its thread ended with code ' + code));
  } catch (error) {
    report(error.message);
  }`;
const START_MS = 60_000;

/** Starts a worker, and gives the function that sends it a call and waits. That gives a text where the worker has ended. */
export function startThread(file: string): (call: unknown) => Answer | string {
  const { MessageChannel, receiveMessageOnPort, Worker } = process.getBuiltinModule('node:worker_threads');
  const [calls, ends, bell] = [new MessageChannel(), new MessageChannel(), new Int32Array(new SharedArrayBuffer(4))];
  const workerData = { file, calls: calls.port2, ends: ends.port2, bell };
  new Worker(SUPERVISOR, { eval: true, workerData, transferList: [calls.port2, ends.port2], execArgv: [] })
    // Its failure to start is reported below.
    .on('error', () => undefined)
    .unref();
  let end = Atomics.wait(bell, 0, 0, START_MS) === 'timed-out' ? 'its thread did not start' : undefined;
  return (call) => {
    calls.port1.postMessage(call);
    while (end === undefined) {
      const rings = Atomics.load(bell, 0);
      const answer = receiveMessageOnPort(calls.port1);
      if (answer) return answer.message as Answer;
      end = receiveMessageOnPort(ends.port1)?.message;
      if (end === undefined) Atomics.wait(bell, 0, rings);
    }
    return end;
  };
}

let send: ReturnType<typeof startThread> | undefined;

/** Calls the library. The first call loads it, from the same file for the bundle as for the API. */
export function ask<Name extends keyof Library>(
  name: Name,
  ...args: Parameters<Library[Name]>
): Awaited<ReturnType<Library[Name]>> {
  send ??= startThread(join(packageFolder(), 'dist/lib/io/git/isomorphic/worker.js'));
  const answer = send([name, args]);
  if (typeof answer === 'string') {
    send = undefined;
    throw new Problem(`isomorphic-git stopped: ${answer}`, { hint: 'Install git, or install repo-builder again.' });
  }
  const { value, failure } = answer;
  if (!failure) return value as Awaited<ReturnType<Library[Name]>>;
  if (failure.syscall) throw Object.assign(new Error(), failure);
  const subject = name === 'read' ? `git object ${args[1]} cannot be read` : 'isomorphic-git failed';
  throw new Problem(`${subject}: ${failure.message}`, {
    hint: 'Install git and run git fsck in the repo, or clone it again.',
  });
}
