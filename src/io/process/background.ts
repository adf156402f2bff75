import { connect } from 'node:net';
import { setTimeout as pause } from 'node:timers/promises';
import type { Readiness } from '../../model/guide.js';
import { LIMITS } from '../../model/limits.js';
import { terminalLines } from '../../text/output/compare.js';
import { type Chunk, type Launch, signalGroup, type Started, startProcess } from './run.js';

const POLL_MS = 25;
/** Lines that are printed together with the sign of readiness still belong to the start. */
const TRAILING_OUTPUT_MS = 200;
const SHUTDOWN_MS = 2000;

function accepts(host: string, port: number): Promise<boolean> {
  return new Promise((resolve) => {
    const socket = connect({ host, port, timeout: 1000 });
    const answer = (isOpen: boolean) => (): void => {
      socket.destroy();
      resolve(isOpen);
    };
    socket.on('connect', answer(true)).on('error', answer(false)).on('timeout', answer(false));
  });
}

export async function isListening({ number, hosts }: NonNullable<Readiness['port']>): Promise<boolean> {
  for (const host of hosts) if (await accepts(host, number)) return true;
  return false;
}

/** Whether the condition came true in time. */
async function until(condition: () => boolean | Promise<boolean>, milliseconds: number): Promise<boolean> {
  const deadline = performance.now() + milliseconds;
  while (!(await condition())) {
    if (performance.now() >= deadline) return false;
    await pause(POLL_MS);
  }
  return true;
}

/** A program that runs on, in a process group of its own, while later commands run. */
export class BackgroundProcess {
  /** The latest of its output, in the order of arrival. */
  readonly chunks: Chunk[] = [];
  /** Undefined while it runs. */
  status?: number;
  private taken = 0;
  private size = 0;
  /** Whether its children, which share its pipes, have ended too. */
  private isClosed = false;

  private constructor(private readonly started: Started) {
    const { child } = started;
    for (const stream of [child.stdout, child.stderr])
      stream?.on('data', (bytes: Buffer) => this.keep({ isError: stream === child.stderr, bytes }));
    child.on('exit', (code) => (this.status = code ?? 128)).on('close', () => (this.isClosed = true));
  }

  /** Some development servers stop when their input ends, so a server's stays open. */
  static start(launch: Omit<Launch, 'seconds'>, isServer: boolean): Promise<BackgroundProcess> {
    // Into a pipe, Python would hold back the line that says it is ready.
    const variables = { PYTHONUNBUFFERED: '1', ...launch.variables };
    return startProcess({ ...launch, variables }, isServer || launch.input !== undefined, async (started) => {
      const [{ child }, running] = [started, new BackgroundProcess(started)];
      child.stdin?.on('error', () => undefined);
      if (launch.input) child.stdin?.end(launch.input);
      await new Promise((resolve, reject) => child.on('spawn', resolve).on('error', reject));
      return running;
    });
  }

  /** What it has printed since this was last asked. */
  takeOutput(): Chunk[] {
    const fresh = this.chunks.slice(this.taken);
    this.taken = this.chunks.length;
    return fresh;
  }

  /** Whether it ended within that time. */
  async ends(seconds: number): Promise<boolean> {
    if (!(await until(() => this.status !== undefined, seconds * 1000))) return false;
    await until(() => this.isClosed, TRAILING_OUTPUT_MS);
    return true;
  }

  /** Waits for all that is asked, and gives what is still missing when the time is up or the program has died. */
  async missing({ port, text }: Readiness, seconds: number): Promise<'port' | 'text' | undefined> {
    let lacking: 'port' | 'text' | undefined;
    let searched: Chunk | undefined;
    let hasText = !text;
    await until(async () => {
      // A launcher may exit with 0 and leave the server to its child.
      const isDead = this.isClosed || Boolean(this.status);
      if (!hasText && searched !== this.chunks.at(-1)) {
        searched = this.chunks.at(-1);
        const printed = Buffer.concat(this.chunks.map(({ bytes }) => bytes)).toString();
        hasText = terminalLines(printed.replaceAll('\r', '\n')).some((line) => line.includes(text!.trim()));
      }
      lacking = !hasText ? 'text' : port && !(await isListening(port)) ? 'port' : undefined;
      return !lacking || isDead;
    }, seconds * 1000);
    await until(() => this.isClosed, TRAILING_OUTPUT_MS);
    return lacking;
  }

  /** Asks the whole group to stop, and kills what is left. Its port is free afterwards. */
  async stop(): Promise<void> {
    const { child, end } = this.started;
    signalGroup(child, 'SIGTERM');
    await until(() => this.isClosed, SHUTDOWN_MS);
    end();
    await until(() => this.isClosed, SHUTDOWN_MS);
    for (const stream of [child.stdin, child.stdout, child.stderr]) stream?.destroy();
  }

  private keep(chunk: Chunk): void {
    this.chunks.push(chunk);
    this.size += chunk.bytes.length;
    for (; this.size > LIMITS.backgroundBytes; this.taken = Math.max(this.taken - 1, 0))
      this.size -= this.chunks.shift()!.bytes.length;
  }
}
