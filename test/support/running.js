// For commands that go on until they are stopped.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { BIN } from './desk.js';

const PATIENCE_MS = 60_000;

/** Polls until `test` gives something true, and gives that. */
export async function until(test, describe = () => String(test)) {
  for (const end = Date.now() + PATIENCE_MS; Date.now() < end; await sleep(25)) {
    const found = await test();
    if (found) return found;
  }
  throw new Error(`never came true: ${describe()}`);
}

/** Starts the command line. `stop` sends Ctrl-C, and gives the exit code. */
export function startCli(t, desk, args, env) {
  const child = spawn(process.execPath, [BIN, ...args], { cwd: desk.path('book'), env: { ...process.env, ...env } });
  const closed = once(child, 'close');
  const running = {
    stdout: '',
    stderr: '',
    stop: async () => (child.kill('SIGINT'), (await closed)[0]),
    prints: (pattern) =>
      until(
        () => pattern.exec(running.stdout + running.stderr),
        () => `${pattern} in\n${running.stdout}${running.stderr}`,
      ),
  };
  for (const stream of ['stdout', 'stderr']) child[stream].on('data', (bytes) => (running[stream] += bytes));
  t.teardown(running.stop);
  return running;
}
