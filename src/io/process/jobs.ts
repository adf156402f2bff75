import fs from 'node:fs';
import type { ExternalRequest, Job } from '../../model/external-command.js';
import { counted, type Notice, Problem } from '../../model/problem.js';
import { quotable, terminalLines } from '../../text/output/compare.js';
import { statOf } from '../files.js';
import { BackgroundProcess, isListening } from './background.js';
import type { Chunk, Ending, Launch } from './run.js';

/** With nothing to wait for, a short command still gets the time to finish, and a server to start. */
const HEAD_START_SECONDS = 2;
const READY_SECONDS = 60;

interface Running {
  readonly request: ExternalRequest;
  readonly process: BackgroundProcess;
  /** The real file that its output is redirected to. */
  readonly logPath?: string;
  /** Whether its exit status has become that of a command. */
  isAccountedFor?: boolean;
}

function lastLinesOf(chunks: readonly Chunk[]): string {
  const printed = Buffer.concat(chunks.map(({ bytes }) => bytes)).toString();
  return quotable(terminalLines(printed.trimEnd()), 'end');
}

function warningsAbout({ request, process, isAccountedFor }: Running, endsStep: boolean): Notice[] {
  const [{ command, place, starts }, { status, chunks }] = [request, process];
  // From 128 on a signal has ended it, most likely that of the guide's own `kill`.
  if (status && status < 128 && !isAccountedFor)
    return [
      { place, message: `${command} failed in the background with status ${status}`, detail: lastLinesOf(chunks) },
    ];
  if (!endsStep || status !== undefined || starts!.job.isServer) return [];
  return [
    {
      place,
      message: `${command} was still running in the background at the end of its step, and was ended`,
      hint: 'If it is a server, put ready-port or ready-text on its block. If the step needs its files, take the & away.',
    },
  ];
}

/** The guide's background commands that really run, by their job's id. */
export class Jobs {
  readonly warnings: Notice[] = [];
  private readonly running = new Map<number, Running>();

  /** Starts the request's job, and returns when it is ready. The ending has what it has printed so far. */
  async start(request: ExternalRequest, launch: Launch, logPath?: string): Promise<Ending & { isPartial: boolean }> {
    const { command, place } = request;
    const { job, ready } = request.starts!;
    if (ready?.port && (await isListening(ready.port)))
      throw new Problem(`port ${ready.port.number} is in use before ${command} starts`, {
        place,
        hint: 'Stop the program that has it. If the guide started that one in this step, end it first with kill %1.',
      });
    const process = await BackgroundProcess.start(launch, job.isServer);
    const running: Running = { request, process, logPath };
    this.running.set(job.id, running);
    if (!ready) await process.ends(Math.min(HEAD_START_SECONDS, launch.seconds));
    else {
      const seconds = ready.seconds ?? Math.min(READY_SECONDS, launch.seconds);
      const missing = await process.missing(ready, seconds);
      if (missing) {
        const sign = missing === 'port' ? `open port ${ready.port!.number}` : `print "${ready.text}"`;
        const { status, chunks } = process;
        running.isAccountedFor = true;
        const address =
          missing === 'port' ? ` If it listens on IPv6 only, write ready-port=localhost:${ready.port!.number}.` : '';
        throw new Problem(
          status === undefined
            ? `${command} did not ${sign} within ${counted(seconds, 'second')}, and was stopped`
            : `${command} ended with status ${status}, and did not ${sign}`,
          {
            place,
            detail: lastLinesOf(chunks) || 'It printed nothing.',
            hint: `Fix the command, or ready-${missing} on its block.${status === undefined ? ` If it is only slow, raise ready-timeout.${address}` : ''}`,
          },
        );
      }
    }
    const { status } = process;
    running.isAccountedFor = status !== undefined;
    return {
      status: status ?? 0,
      timedOut: false,
      chunks: process.takeOutput(),
      isPartial: !ready && status === undefined,
    };
  }

  /** Waits until these jobs end by themselves, as the shell's `wait` does. */
  async await(jobs: readonly Job[], seconds: number): Promise<Ending> {
    const awaited = jobs.flatMap(({ id }) => this.running.get(id) ?? []);
    for (const running of awaited) running.isAccountedFor = true;
    const processes = awaited.map(({ process }) => process);
    const ended = await Promise.all(processes.map((process) => process.ends(seconds)));
    return { status: processes.find(({ status }) => status)?.status ?? 0, timedOut: ended.includes(false), chunks: [] };
  }

  /** Adds what jobs have printed since their start to the files that they are redirected to. */
  writeLogs(): void {
    for (const { request, process, logPath } of this.running.values()) {
      if (logPath === undefined || !statOf(logPath)?.isFile()) continue;
      const chunks = process.takeOutput().filter(({ isError }) => !isError || request.captures === 'both');
      if (chunks.length > 0) fs.appendFileSync(logPath, Buffer.concat(chunks.map(({ bytes }) => bytes)));
    }
  }

  /** What each job has printed, which often tells why a command that talks to it has failed. */
  report(): string {
    return [...this.running.values()]
      .flatMap(({ request: { command }, process: { status, chunks } }) => {
        const state = status === undefined ? 'is running' : `has ended with status ${status}`;
        return [`In the background, ${command} ${state}.`, lastLinesOf(chunks) || []].flat();
      })
      .join('\n');
  }

  /** Ends every job but these. */
  async keepOnly(jobs: readonly Job[], endsStep = false): Promise<void> {
    const ended = [...this.running].filter(([id]) => !jobs.some((job) => job.id === id));
    for (const [id, running] of ended) {
      this.running.delete(id);
      this.warnings.push(...warningsAbout(running, endsStep));
    }
    await Promise.all(ended.map(([, { process }]) => process.stop()));
  }
}
