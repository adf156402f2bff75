import { relative, resolve, sep } from 'node:path';
import type { Diagnostic } from '../model/diagnostic.js';
import { counted } from '../model/problem.js';
import type { CheckResult } from '../project/results/check.js';
import { noticeLines, out, plain } from './terminal.js';

function verdict({ ok, guideOnly, isPushed, steps, findings }: CheckResult): string {
  if (isPushed === false) return "The guide's branch is not in this push.";
  if (isPushed && ok) return 'The guide has all that this push publishes.';
  if (guideOnly) return `Found nothing that would stop a build: ${counted(steps, 'step')}.`;
  return ok
    ? `${out.green('In sync')}: ${counted(steps, 'step')}.`
    : `${out.red('Out of sync')}: ${counted(findings.length, 'difference')}.`;
}

export function checkLines(result: CheckResult): string[] {
  const errors = result.diagnostics.filter(({ severity }) => severity === 'error');
  return [...errors.flatMap((error) => [...noticeLines(error, '', out), '']), verdict(result)];
}

/** GitHub finds an annotation's file from the top of the workspace, whatever folder the step runs in. */
function inWorkspace(file: string): string {
  const workspace = process.env.GITHUB_WORKSPACE;
  const path = workspace ? relative(workspace, resolve(file)).replaceAll(sep, '/') : file;
  return path.startsWith('../') ? file : path;
}

/** A workflow command of GitHub Actions. Its text cannot end the line or add a property. */
export function annotation({ severity, place, message, detail, hint }: Diagnostic): string {
  const escape = (text: string, special: RegExp): string => text.replace(special, encodeURIComponent);
  const where = place ? ` file=${escape(plain(inWorkspace(place.file)), /[%:,]/g)},line=${place.line ?? 1}` : '';
  const lines = [message, ...(detail?.split('\n') ?? []), ...(hint ? [hint] : [])];
  return `::${severity === 'note' ? 'notice' : severity}${where}::${lines.map((line) => escape(plain(line), /%/g)).join('%0A')}`;
}

export function annotationLines(result: CheckResult): string[] {
  return [...result.diagnostics.map(annotation), verdict(result)];
}
