import { Flags } from '@oclif/core';
import { auditLines } from '../src/cli/audit-report.js';
import { COMMON_FLAGS, FORMAT_FLAG, GUIDE_ARGS } from '../src/cli/flags.js';
import { FormattedCommand } from '../src/cli/formatted-command.js';

export default class Audit extends FormattedCommand {
  static override summary = 'Find what would stop a reader: unshown code, and stale names, paths, links and numbers.';
  static override description =
    "Runs none of the guide's commands, and uses no network. Exits with 1 for a finding that is not accepted.";
  static override examples = [
    '<%= config.bin %> audit',
    '<%= config.bin %> audit --fix',
    '<%= config.bin %> audit --accept',
    '<%= config.bin %> audit --format github',
  ];
  static override strict = false;
  static override args = GUIDE_ARGS;
  static override flags = {
    ...COMMON_FLAGS,
    fix: Flags.boolean({
      description: 'Correct the names, paths, numbers and links that are sure. sync --undo takes it back.',
    }),
    accept: Flags.boolean({ description: 'Record the present findings in a file, so that only new ones fail.' }),
    format: FORMAT_FLAG,
  };

  async run(): Promise<void> {
    const parsed = await this.parse(Audit);
    this.format = parsed.flags.format;
    const { audit } = await import('../src/workflows/audit.js');
    const result = await this.call(parsed, audit);
    this.report(result, () => auditLines(result, this.format === 'github'));
  }
}
