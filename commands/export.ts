import { Flags } from '@oclif/core';
import { BaseCommand } from '../src/cli/base-command.js';
import { exportLines } from '../src/cli/export-report.js';
import { COMMON_FLAGS, GUIDE_ARGS } from '../src/cli/flags.js';

export default class Export extends BaseCommand {
  static override summary = 'Write one step, or all steps with a steps.json, as folders or a zip file.';
  static override description =
    "Overwrites only what it wrote before, runs none of the guide's commands, and changes neither the lock nor the repo.";
  static override examples = [
    '<%= config.bin %> export --out steps',
    '<%= config.bin %> export --step 2 --out starter',
    '<%= config.bin %> export --step "Count down" --out count-down.zip',
  ];
  static override strict = false;
  static override args = GUIDE_ARGS;
  static override flags = {
    ...COMMON_FLAGS,
    out: Flags.string({
      description: 'The folder to write, or a file whose name ends in .zip.',
      helpValue: 'PATH',
      required: true,
    }),
    step: Flags.string({
      description: 'Export only this step. Give its number, message, tag, branch, folder or commit id.',
      helpValue: 'STEP',
    }),
  };

  async run(): Promise<void> {
    const parsed = await this.parse(Export);
    const { exportSteps } = await import('../src/workflows/export/export.js');
    const result = await this.call(parsed, (options) => exportSteps({ ...options, out: parsed.flags.out }));
    this.report(result, () => exportLines(result));
  }
}
