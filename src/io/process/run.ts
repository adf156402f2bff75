import { type ChildProcess, spawn as spawnPlain } from 'node:child_process';
import { LIMITS } from '../../model/limits.js';
import { Problem } from '../../model/problem.js';
import { atExit } from '../cleanup.js';
import { errorCodeOf } from '../files.js';
import { environmentWithoutRepository } from './environment.js';

export interface Launch {
  readonly words: readonly string[];
  readonly folder: string;
  readonly variables?: Readonly<Record<string, string>>;
  readonly input?: Buffer;
  readonly seconds: number;
}

export interface Chunk {
  readonly isError: boolean;
  readonly bytes: Buffer;
}

export interface Ending {
  readonly status: number;
  readonly timedOut: boolean;
  /** In the order of their arrival. */
  readonly chunks: readonly Chunk[];
}

export function signalGroup(child: ChildProcess, signal: NodeJS.Signals): void {
  try {
    if (process.platform === 'win32' || child.pid === undefined) child.kill(signal);
    else process.kill(-child.pid, signal);
  } catch (error) {
    if (!['ESRCH', 'EPERM'].includes(errorCodeOf(error) ?? '')) throw error;
  }
}

/** Waits for a group's id, and ends that group when its own input closes: that is, when this process is killed. */
function startWatchdog(): ChildProcess | undefined {
  if (process.platform === 'win32') return undefined;
  const watchdog = spawnPlain('/bin/sh', ['-c', 'read group || exit; read _; kill -s KILL -- "-$group"'], {
    stdio: ['pipe', 'ignore', 'ignore'],
    detached: true,
  });
  // The command can run without one.
  for (const emitter of [watchdog, watchdog.stdin]) emitter?.on('error', () => undefined);
  return watchdog;
}

export interface Started {
  readonly child: ChildProcess;
  /** Kills its whole group. If nothing calls this, it is done when this process exits. */
  readonly end: () => void;
}

function cannotStart(program: string, error: unknown): Problem {
  if (error instanceof Problem) return error;
  const cause = errorCodeOf(error) === 'ENOENT' ? 'no such program' : (error as Error).message;
  return new Problem(`cannot start ${program}: ${cause}`, {
    hint: 'Install it, skip it, or map it to another program with "as" in the config.',
  });
}

const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** A process that left the group may hold the pipes open for ever. */
const PIPE_GRACE_MS = 1000;

async function endingOf({ child, end }: Started, { words, input, seconds }: Launch): Promise<Ending> {
  const chunks: Chunk[] = [];
  let [size, timedOut] = [0, false];
  let timer = setTimeout(
    () => {
      timedOut = true;
      end();
    },
    Math.min(seconds * 1000, LONGEST_TIMER_MS),
  );
  for (const stream of [child.stdout, child.stderr]) {
    stream?.on('data', (bytes: Buffer) => {
      if ((size += bytes.length) > LIMITS.fileBytes) end();
      else chunks.push({ isError: stream === child.stderr, bytes });
    });
  }
  // A program need not read its input.
  child.stdin?.on('error', () => undefined).end(input);
  child.on('exit', () => {
    end();
    clearTimeout(timer);
    timer = setTimeout(() => [child.stdout, child.stderr].forEach((stream) => stream?.destroy()), PIPE_GRACE_MS);
  });
  try {
    const status = await new Promise<number>((resolve, reject) =>
      child.on('error', reject).on('close', (code) => resolve(code ?? 128)),
    );
    if (size > LIMITS.fileBytes)
      throw new Problem(`${words[0]} printed more than ${LIMITS.fileBytes >> 20} MiB, and was stopped`, {
        hint: 'Make it quieter, or skip it.',
      });
    return { status, timedOut, chunks };
  } finally {
    clearTimeout(timer);
    end();
  }
}

/** Starts a program in a process group of its own, and lends it to `watch` before any of its events. */
export async function startProcess<T>(
  { words, folder, variables }: Omit<Launch, 'seconds'>,
  hasInput: boolean,
  watch: (started: Started) => Promise<T>,
): Promise<T> {
  const { default: spawn } = await import('cross-spawn');
  const watchdog = startWatchdog();
  let child: ChildProcess | undefined;
  const end = atExit(() => {
    if (child) signalGroup(child, 'SIGKILL');
    if (watchdog?.pid !== undefined) watchdog.kill('SIGKILL');
  });
  try {
    child = spawn(words[0], words.slice(1), {
      cwd: folder,
      env: { ...environmentWithoutRepository(), PWD: folder, ...variables },
      stdio: [hasInput ? 'pipe' : 'ignore', 'pipe', 'pipe'],
      detached: process.platform !== 'win32',
    });
    if (child.pid !== undefined) watchdog?.stdin?.write(`${child.pid}\n`);
    return await watch({ child, end });
  } catch (error) {
    end();
    throw cannotStart(words[0], error);
  }
}

/** Runs a program to its end, and then ends its whole group. */
export function runProcess(launch: Launch): Promise<Ending> {
  return startProcess(launch, launch.input !== undefined, (started) => endingOf(started, launch));
}
