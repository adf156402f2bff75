import { withoutAccepted } from '../audit/accepted.js';
import { findingsIn } from '../audit/findings.js';
import type { Project } from '../project/project.js';
import type { AuditFinding, AuditResult } from '../project/results/audit.js';
import { engineFor } from './engines.js';

/** The result of an audit that writes nothing, and `all` its findings, with the accepted ones. */
export async function auditProject(project: Project): Promise<{ result: AuditResult; all: AuditFinding[] }> {
  project.requireResolved();
  const shown = await engineFor(project).shownSteps(project);
  const all = findingsIn(project, shown);
  const findings = withoutAccepted(project, all);
  const accepted = all.length - findings.length;
  return {
    all,
    result: { ok: findings.length === 0, findings, accepted, fixed: [], written: [], warnings: shown.warnings },
  };
}
