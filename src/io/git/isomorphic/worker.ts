// The thread in which isomorphic-git runs. It answers one call at a time.
import { workerData } from 'node:worker_threads';
import { LIBRARY } from './library.js';
import type { Answer, Wires } from './thread.js';

const { calls, bell } = workerData as Wires;

async function answerTo(name: keyof typeof LIBRARY, args: unknown[]): Promise<Answer> {
  try {
    return { value: await (LIBRARY[name] as (...args: unknown[]) => Promise<unknown>)(...args) };
  } catch (error) {
    // A message between threads keeps none of an error's own fields.
    const { message = String(error), code, syscall, path, data } = error as NodeJS.ErrnoException & { data?: Error };
    return { failure: { message: data?.message ?? message, code, syscall, path } };
  }
}

calls.on('message', async ([name, args]: [keyof typeof LIBRARY, unknown[]]) => {
  calls.postMessage(await answerTo(name, args));
  Atomics.add(bell, 0, 1);
  Atomics.notify(bell, 0);
});
