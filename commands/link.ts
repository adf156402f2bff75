import { Flags } from '@oclif/core';
import { BaseCommand } from '../src/cli/base-command.js';
import { COMMON_FLAGS, GUIDE_ARGS } from '../src/cli/flags.js';
import { linkLines } from '../src/cli/link-report.js';

export default class Link extends BaseCommand {
  static override summary = "Tie an existing guide's code blocks to the places in its repo that they show.";
  static override description =
    'Finds each block by its content, and writes only the lock. Running it again accepts both sides as they are.';
  static override examples = ['<%= config.bin %> link "docs/*.md" --repo ../example', '<%= config.bin %> link --json'];
  static override strict = false;
  static override args = GUIDE_ARGS;
  static override flags = {
    ...COMMON_FLAGS,
    force: Flags.boolean({ description: 'Replace the lock of a complete guide, or a damaged lock.' }),
    all: Flags.boolean({ description: 'Also list the stages, and every unlinked block.' }),
    'dry-run': Flags.boolean({ description: 'Print the report. Write nothing.' }),
  };

  async run(): Promise<void> {
    const parsed = await this.parse(Link);
    const { link } = await import('../src/workflows/link.js');
    const result = await this.call(parsed, (options) => link({ ...options, dryRun: parsed.flags['dry-run'] }));
    this.report(result, () => linkLines(result, parsed.flags.all));
  }
}
