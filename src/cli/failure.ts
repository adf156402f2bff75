import { type Notice, Problem } from '../model/problem.js';
import { err, noticeLines, plain } from './terminal.js';

export interface Failure extends Notice {
  readonly exitCode: number;
  readonly related: readonly Notice[];
}

/** Any error as a user should see it. */
export function failureOf(error: unknown): Failure {
  if (error instanceof Problem) {
    const { message, place, detail, hint, related, exitCode } = error;
    return { message, place, detail, hint, related, exitCode };
  }
  const { message, stack, oclif } = error as Error & { oclif?: unknown };
  if (oclif)
    return {
      message: message.replace(/\nSee more help.*/, '').replace(/\s*\n\s*/g, ' '),
      hint: 'Add --help to see what the command takes.',
      related: [],
      exitCode: 2,
    };
  const detail = process.env.DEBUG ? stack : undefined;
  return {
    message: `unexpected failure: ${message}`,
    detail,
    hint: 'This is a fault in repo-builder. DEBUG=1 shows where it happened.',
    related: [],
    exitCode: 2,
  };
}

export function failureLines({ related, hint, ...notice }: Failure): string[] {
  return [
    ...noticeLines(notice, err.red('error:'), err),
    ...related.flatMap((other) => noticeLines(other, '', err).map((line) => `  ${line}`)),
    ...(hint ? [`  ${err.cyan(plain(hint))}`] : []),
  ];
}
