import { formatAccepted } from '../audit/accepted.js';
import { applySpans } from '../editing/apply-edits.js';
import { bytesOf, withLines } from '../guide/guide-file.js';
import { writeTogether } from '../io/transaction.js';
import { groupBy } from '../model/groups.js';
import { Project } from '../project/project.js';
import type { AuditFinding, AuditOptions, AuditResult } from '../project/results/audit.js';
import { type Settings, settingsFor } from '../project/settings.js';
import { writeUndoably } from '../project/undo.js';
import { exclusively, explaining } from '../project/writing.js';
import { auditProject } from '../workspace/auditing.js';

/** Makes the sure edits. Of two that overlap, the second waits for the next run. */
function fixFindings(
  project: Project,
  findings: readonly AuditFinding[],
): Pick<AuditResult, 'fixed' | 'written' | 'warnings'> {
  const fixed = findings
    .filter(({ fix }) => fix)
    .filter(({ place, range }, at, all) => {
      const before = all[at - 1];
      return (
        before?.place.file !== place.file ||
        before.place.line !== place.line ||
        before.range!.end.column <= range!.start.column
      );
    });
  const files = [...groupBy(fixed, ({ place }) => project.files.find(({ name }) => name === place.file))].map(
    ([file, own]) => {
      const lines = [...file.lines];
      applySpans(
        lines,
        own.map(({ range, fix }) => ({
          span: { line: range!.start.line - 1, start: range!.start.column - 1, end: range!.end.column - 1 },
          text: fix!.text,
        })),
      );
      return withLines(file, lines);
    },
  );
  const warnings = writeUndoably(
    project,
    files.map((file) => ({ path: file.path, bytes: bytesOf(file) })),
  );
  return { fixed, warnings, written: files.map(({ name }) => name) };
}

function acceptFindings(project: Project, findings: readonly AuditFinding[]): string[] {
  const { acceptedPath: path, lockPath, source, nameOf } = project.settings;
  const bytes = findings.length > 0 ? Buffer.from(formatAccepted(project, findings)) : undefined;
  if (String(source.read(path)).replaceAll('\r\n', '\n') === String(bytes)) return [];
  writeTogether([{ path, bytes }], lockPath, project.seen);
  return [nameOf(path)];
}

async function auditAndWrite(settings: Settings, { fix, accept }: AuditOptions): Promise<AuditResult> {
  let project = new Project(settings);
  let { result, all } = await auditProject(project);
  if (fix && result.findings.some((finding) => finding.fix)) {
    const { fixed, written, warnings } = fixFindings(project, result.findings);
    ({ result, all } = await auditProject((project = new Project(settings))));
    result = { ...result, fixed, written, warnings: [...result.warnings, ...warnings] };
  }
  if (!accept) return result;
  return {
    ...result,
    ok: true,
    findings: [],
    accepted: all.length,
    written: [...result.written, ...acceptFindings(project, all)],
  };
}

/** Finds what would stop a reader. Runs none of the guide's commands, and writes only with `fix` or `accept`. */
export function audit(options: AuditOptions = {}): Promise<AuditResult> {
  return explaining(async () => {
    const settings = await settingsFor(options);
    const work = (): Promise<AuditResult> => auditAndWrite(settings, options);
    return options.fix || options.accept ? exclusively(settings, false, work) : work();
  });
}
