import { type Diagnostic, diagnosticOf } from '../../model/diagnostic.js';
import type { Checked, CheckResult, Finding } from './check.js';

const SIDES = {
  guide: 'changed in the guide',
  repo: 'changed in the repo',
  both: 'changed on both sides',
  unknown: 'no lock tells which side changed',
};

function diagnosticOfFinding({ kind, place, message, side, diff, mend, isOnlyStaged }: Finding): Diagnostic {
  const cause = isOnlyStaged
    ? 'only as staged: the files on disk agree with the repo'
    : kind === 'block' && side === 'unknown'
      ? 'as it did when it was linked'
      : SIDES[side];
  const text = { message: kind === 'lock' ? message : `${message} (${cause})`, hint: `Fix it with: ${mend}` };
  return {
    ...diagnosticOf('error', { code: `${kind}-differs`, place, detail: diff, ...text }),
    fix: { command: mend },
  };
}

export function withDiagnostics(result: Checked): CheckResult {
  const warnings = result.warnings.map((warning) => diagnosticOf('warning', warning));
  return { ...result, diagnostics: [...warnings, ...result.findings.map(diagnosticOfFinding)] };
}
