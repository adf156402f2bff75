import { type Notice, noticeOfProblem, type Problem } from './problem.js';

/** Counted from 1. */
export interface Position {
  readonly line: number;
  readonly column: number;
}

/** What the product has to say about one place. Text, JSON and GitHub's annotations are all drawn from it. */
export interface Diagnostic extends Notice {
  readonly code: string;
  readonly severity: 'error' | 'warning' | 'note';
  /** In the file of `place`, without its end. */
  readonly range?: { readonly start: Position; readonly end: Position };
  readonly fix?: { readonly command: string };
}

/** Its range is the notice's line, and its code the severity where it has none of its own. */
export function diagnosticOf(severity: Diagnostic['severity'], notice: Notice): Diagnostic {
  const line = notice.place && (notice.place.line ?? 1);
  const range = line === undefined ? undefined : { start: { line, column: 1 }, end: { line: line + 1, column: 1 } };
  return { code: severity, severity, range, ...noticeOfProblem(notice) };
}

/** All that a failed run has to say. */
export function diagnosticsOfProblem(problem: Problem): Diagnostic[] {
  return [
    ...problem.warnings.map((warning) => diagnosticOf('warning', warning)),
    ...[problem, ...problem.related.filter(({ place }) => place), ...problem.others].map((error) =>
      diagnosticOf('error', error),
    ),
    ...(problem.advice ? [diagnosticOf('note', problem.advice)] : []),
  ];
}
