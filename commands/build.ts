import { Flags } from '@oclif/core';
import { BaseCommand } from '../src/cli/base-command.js';
import { buildLines } from '../src/cli/build-report.js';
import { COMMON_FLAGS, GUIDE_ARGS, PERMISSION_FLAGS } from '../src/cli/flags.js';

export default class Build extends BaseCommand {
  static override summary = 'Make or update the repo from the guide, one commit a step.';
  static override examples = [
    '<%= config.bin %> build guide.md --repo ../example',
    '<%= config.bin %> build --allow npm --skip "npm start"',
    '<%= config.bin %> build --until 3 --dry-run',
  ];
  static override strict = false;
  static override args = GUIDE_ARGS;
  static override flags = {
    ...COMMON_FLAGS,
    ...PERMISSION_FLAGS,
    until: Flags.string({ description: 'Stop after this step, by number or message.', helpValue: 'STEP' }),
    'dry-run': Flags.boolean({
      description: 'Print how each block is read, and the plan. Write nothing, and run nothing.',
    }),
    append: Flags.boolean({ description: 'Linked guide: put the edits into one new commit, and rewrite none.' }),
    carry: Flags.boolean({
      description:
        'Linked guide: put folded corrections into the earlier steps, and take a fix in one branch or folder to the later ones.',
    }),
    force: Flags.boolean({
      description:
        'Overwrite unsynced commits, uncommitted edits, and tags or branches that are in the way. They are kept under refs/repo-builder/.',
    }),
  };

  async run(): Promise<void> {
    const parsed = await this.parse(Build);
    const { build } = await import('../src/workflows/build.js');
    const result = await this.call(parsed, (options) => build({ ...options, dryRun: parsed.flags['dry-run'] }));
    this.report(result, () => buildLines(result));
  }
}
