import { dirname, relative, sep } from 'node:path';
import { groupBy } from '../model/groups.js';
import { Problem } from '../model/problem.js';
import type { Project } from '../project/project.js';
import type { AuditFinding } from '../project/results/audit.js';

// The file of accepted findings. Each line has a page, a code and a subject, and no line number.

const HEAD = '# Findings that repo-builder audit accepts. Delete a line to see its finding again.\n';

function lineOf({ files, settings }: Project, { place, code, subject }: AuditFinding): string {
  const page = relative(dirname(settings.acceptedPath), files.find(({ name }) => name === place.file)!.path);
  return [page.replaceAll(sep, '/'), code, subject].map((text) => text.replace(/[\s\p{Cc}]+/gu, ' ').trim()).join('\t');
}

export function formatAccepted(project: Project, findings: readonly AuditFinding[]): string {
  return (
    HEAD +
    findings
      .map((finding) => `${lineOf(project, finding)}\n`)
      .sort()
      .join('')
  );
}

function readAccepted({ settings: { acceptedPath, source, nameOf } }: Project): string[] {
  const lines = String(source.read(acceptedPath) ?? '')
    .replace(/^\uFEFF/, '')
    .split(/\r?\n/);
  const isEntry = (line: string): boolean => !/^(# |\s*$)/.test(line);
  const damaged = lines.findIndex((line) => isEntry(line) && line.split('\t').length !== 3);
  if (damaged < 0) return lines.filter(isEntry);
  throw new Problem('this line is no accepted finding', {
    place: { file: nameOf(acceptedPath), line: damaged + 1 },
    hint: 'Delete it. Each line has a page, a code and a subject, with tabs between them.',
  });
}

/** Each line accepts one finding: on its own page if there is one, and otherwise on any, since text moves between pages. */
export function withoutAccepted(project: Project, findings: readonly AuditFinding[]): AuditFinding[] {
  let [lines, left] = [readAccepted(project), [...findings]];
  for (const keyOf of [(line: string) => line, (line: string) => line.slice(line.indexOf('\t'))]) {
    const open = groupBy(lines, keyOf);
    left = left.filter((finding) => open.get(keyOf(lineOf(project, finding)))?.pop() === undefined);
    lines = [...open.values()].flat();
  }
  return left;
}
