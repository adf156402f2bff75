import { type Notice, Problem } from '../model/problem.js';
import { unexpectedFailure } from '../workflows/project/errors.js';
import { err, noticeLines, plain, printError, printJson } from './terminal.js';

export interface Failure extends Notice {
  readonly exitCode: number;
  readonly related: readonly Notice[];
}

function problemOf(error: Error & { oclif?: unknown }): Problem {
  if (!error.oclif) return unexpectedFailure(error);
  const message = error.message.replace(/\nSee more help.*/, '').replace(/\s*\n\s*/g, ' ');
  return new Problem(message, { hint: 'Add --help to see what the command takes.' });
}

/** Any error as a user should see it. */
export function failureOf(error: unknown): Failure {
  const { message, place, detail, hint, related, exitCode } =
    error instanceof Problem ? error : problemOf(error as Error);
  return { message, place, detail, hint, related, exitCode };
}

export function failureLines({ related, hint, ...notice }: Failure): string[] {
  return [
    ...noticeLines(notice, err.red('error:'), err),
    ...related.flatMap((other) => noticeLines(other, '', err).map((line) => `  ${line}`)),
    ...(hint ? [`  ${err.cyan(plain(hint))}`] : []),
  ];
}

export function printFailure(failure: Failure, asJson: boolean): void {
  printError(failureLines(failure));
  if (asJson) printJson({ ok: false, error: failure });
  process.exitCode = failure.exitCode;
}
