import { counted, showPlace } from '../model/problem.js';
import type { AuditFinding, AuditResult } from '../project/results/audit.js';
import { annotation } from './check-report.js';
import { noticeLines, out, plain } from './terminal.js';

function findingLines(finding: AuditFinding): string[] {
  const hint = finding.fix ? `--fix writes ${finding.fix.text}` : finding.hint;
  return noticeLines({ ...finding, hint }, out.yellow(`${finding.code}:`), out);
}

/** A log shows only an annotation's message, so that has the place too. */
function annotationOf(finding: AuditFinding): string {
  const { place, code, message } = finding;
  return annotation({ ...finding, message: `${showPlace(place)}: ${code}: ${message}` });
}

export function auditLines({ findings, fixed, accepted, written }: AuditResult, forGitHub: boolean): string[] {
  const fixable = findings.filter(({ fix }) => fix).length;
  const others = accepted > 0 ? `, apart from ${counted(accepted, 'accepted finding')}` : '';
  return [
    ...fixed.map(
      ({ place, message, fix }) =>
        `${plain(showPlace(place))}: ${out.green('fixed:')} ${plain(`${message}; wrote ${fix!.text}`)}`,
    ),
    ...(forGitHub ? findings.map(annotationOf) : findings.flatMap(findingLines)),
    ...(fixed.length + findings.length > 0 ? [''] : []),
    ...(written.length > 0
      ? [`Wrote ${plain(written.join(', '))}.${fixed.length > 0 ? ' sync --undo takes the fixes back.' : ''}`]
      : []),
    findings.length === 0
      ? `${out.green('Found nothing')} that would stop a reader${others}.`
      : `${out.red(counted(findings.length, 'finding'))}${others}. ${fixable > 0 ? `--fix corrects ${fixable}, and ` : ''}--accept records those that you leave.`,
  ];
}
