import { type Diagnostic, diagnosticsOfProblem } from '../model/diagnostic.js';
import { type Notice, noticeOfProblem, Problem } from '../model/problem.js';
import { unexpectedFailure } from '../project/writing.js';
import { didYouMean } from '../text/suggestion.js';
import { accountLine } from './build-report.js';
import { err, noticeLines, plain, printError, printJson, printWarnings } from './terminal.js';

export interface Failure
  extends Notice, Pick<Problem, 'exitCode' | 'related' | 'others' | 'warnings' | 'advice' | 'blocks'> {
  readonly diagnostics: readonly Diagnostic[];
}

/** oclif's error for a wrong command line. `flags` are the unknown ones. */
interface UsageError extends Error {
  readonly oclif?: unknown;
  readonly flags?: readonly string[];
  readonly parse?: { readonly input?: { readonly flags?: object } };
}

function problemOf(error: UsageError): Problem {
  if (!error.oclif) return unexpectedFailure(error);
  const message = error.message.replace(/\nSee more help.*/, '').replace(/\s*\n\s*/g, ' ');
  const known = Object.keys(error.parse?.input?.flags ?? {}).map((name) => `--${name}`);
  const suggestion = error.flags?.length ? didYouMean(error.flags[0].split('=')[0], known) : '';
  return new Problem(message, { hint: `${suggestion}Add --help to see what the command takes.` });
}

/** Any error as a user should see it. */
export function failureOf(error: unknown): Failure {
  const problem = error instanceof Problem ? error : problemOf(error as Error);
  const { related, others, warnings, advice, blocks, exitCode } = problem;
  const diagnostics = diagnosticsOfProblem(problem);
  return { ...noticeOfProblem(problem), related, others, warnings, advice, blocks, exitCode, diagnostics };
}

export function failureLines({ related, hint, others, advice, ...notice }: Failure): string[] {
  return [
    ...noticeLines(notice, err.red('error:'), err),
    ...related.flatMap((other) => noticeLines(other, '', err).map((line) => `  ${line}`)),
    ...(hint ? [`  ${err.cyan(plain(hint))}`] : []),
    ...others.flatMap((other) => noticeLines(other, err.red('error:'), err)),
    ...(others.length > 0 ? [`${others.length + 1} errors.`] : []),
    ...(advice ? noticeLines(advice, err.yellow('note:'), err) : []),
  ];
}

export function printFailure(failure: Failure, asJson: boolean): void {
  printWarnings(failure.warnings);
  printError([...failureLines(failure), ...(failure.blocks ? [accountLine(failure.blocks, '--json', err)] : [])]);
  if (asJson) printJson({ ok: false, error: failure });
  process.exitCode = failure.exitCode;
}
