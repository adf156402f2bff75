import { relative, resolve, sep } from 'node:path';
import { counted, type Notice } from '../model/problem.js';
import type { CheckResult, Finding } from '../project/results/check.js';
import { noticeLines, out, plain } from './terminal.js';

const SIDES = {
  guide: 'changed in the guide',
  repo: 'changed in the repo',
  both: 'changed on both sides',
  unknown: 'no lock tells which side changed',
};

function noticeOf({ kind, place, message, side, diff, mend, isOnlyStaged }: Finding): Notice {
  const cause = isOnlyStaged
    ? 'only as staged: the files on disk agree with the repo'
    : kind === 'block' && side === 'unknown'
      ? 'as it did when it was linked'
      : SIDES[side];
  return {
    place,
    message: kind === 'lock' ? message : `${message} (${cause})`,
    detail: diff,
    hint: `Fix it with: ${mend}`,
  };
}

function verdict({ ok, guideOnly, isPushed, steps, findings }: CheckResult): string {
  if (isPushed === false) return "The guide's branch is not in this push.";
  if (isPushed && ok) return 'The guide has all that this push publishes.';
  if (guideOnly) return `Found nothing that would stop a build: ${counted(steps, 'step')}.`;
  return ok
    ? `${out.green('In sync')}: ${counted(steps, 'step')}.`
    : `${out.red('Out of sync')}: ${counted(findings.length, 'difference')}.`;
}

export function checkLines(result: CheckResult): string[] {
  return [...result.findings.flatMap((finding) => [...noticeLines(noticeOf(finding), '', out), '']), verdict(result)];
}

/** GitHub finds an annotation's file from the top of the workspace, whatever folder the step runs in. */
function inWorkspace(file: string): string {
  const workspace = process.env.GITHUB_WORKSPACE;
  const path = workspace ? relative(workspace, resolve(file)).replaceAll(sep, '/') : file;
  return path.startsWith('../') ? file : path;
}

/** A workflow command of GitHub Actions. Its text cannot end the line or add a property. */
export function annotation(level: 'error' | 'warning', { place, message, detail, hint }: Notice): string {
  const escape = (text: string, special: RegExp): string => text.replace(special, encodeURIComponent);
  const where = place ? ` file=${escape(plain(inWorkspace(place.file)), /[%:,]/g)},line=${place.line ?? 1}` : '';
  const lines = [message, ...(detail?.split('\n') ?? []), ...(hint ? [hint] : [])];
  return `::${level}${where}::${lines.map((line) => escape(plain(line), /%/g)).join('%0A')}`;
}

export function annotationLines(result: CheckResult): string[] {
  return [
    ...result.warnings.map((warning) => annotation('warning', warning)),
    ...result.findings.map((finding) => annotation('error', noticeOf(finding))),
    verdict(result),
  ];
}
