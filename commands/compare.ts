import { Flags } from '@oclif/core';
import { BaseCommand } from '../src/cli/base-command.js';
import { compareLines } from '../src/cli/compare-report.js';
import { COMMON_FLAGS, GUIDE_ARGS } from '../src/cli/flags.js';

export default class Compare extends BaseCommand {
  static override summary = "Find the step that a reader's folder is nearest to, and show what differs.";
  static override description =
    'Line ends and ignored files do not count. Writes nothing. Exits with 1 unless the folder equals the step.';
  static override examples = [
    '<%= config.bin %> compare --folder ../my-project',
    '<%= config.bin %> compare guide.md --folder ../my-project --step 3',
  ];
  static override strict = false;
  static override args = GUIDE_ARGS;
  static override flags = {
    ...COMMON_FLAGS,
    folder: Flags.string({ description: "The top folder of the reader's project.", helpValue: 'DIR', required: true }),
    step: Flags.string({
      description:
        'Compare with this step, not the nearest. Give its number, message, tag, branch, folder or commit id.',
      helpValue: 'STEP',
    }),
  };

  async run(): Promise<void> {
    const parsed = await this.parse(Compare);
    const { compare } = await import('../src/workflows/compare/compare.js');
    const result = await this.call(parsed, (options) => compare({ ...options, folder: parsed.flags.folder }));
    this.report(result, () => compareLines(result, parsed.flags.step !== undefined));
  }
}
