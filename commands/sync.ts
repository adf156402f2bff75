import { Flags } from '@oclif/core';
import { BaseCommand } from '../src/cli/base-command.js';
import { COMMON_FLAGS, GUIDE_ARGS, PERMISSION_FLAGS } from '../src/cli/flags.js';
import { syncLines } from '../src/cli/sync-report.js';

export default class Sync extends BaseCommand {
  static override summary = "Merge the repo's changes into the guide, or write a guide where there is none.";
  static override description =
    'Prose is never reworded or deleted, but a section moves with its step. No branch is moved.';
  static override examples = [
    '<%= config.bin %> sync guide.md --repo ../example',
    '<%= config.bin %> sync --dry-run',
    '<%= config.bin %> sync --fold',
    '<%= config.bin %> sync --outputs --allow node',
    '<%= config.bin %> sync --prefer repo',
    '<%= config.bin %> sync --undo',
  ];
  static override strict = false;
  static override args = GUIDE_ARGS;
  static override flags = {
    ...COMMON_FLAGS,
    prefer: Flags.option({ description: 'Settle each conflict for this side.', options: ['guide', 'repo'] as const })(),
    fold: Flags.boolean({
      description: 'Take new commits at the tip as corrections to the steps that wrote those lines.',
    }),
    add: Flags.boolean({
      description: 'Linked guide: draft a section for each new commit that changes shown lines.',
      exclusive: ['fold'],
    }),
    strict: Flags.boolean({
      description: "Linked guide: also give the repo's words to the blocks whose drift link accepted.",
    }),
    carry: Flags.boolean({ description: 'Merge edits to early listings forward into later steps.' }),
    outputs: Flags.boolean({
      description: "Run the guide's allowed commands, and refresh the output that it shows for them.",
    }),
    undo: Flags.boolean({
      description: 'Restore the guide, assets and lock from before the last sync, unless they were edited since.',
      // With `exclusive`, the usage line would show all of these as alternatives to each other.
      relationships: [{ type: 'none', flags: ['prefer', 'fold', 'add', 'strict', 'carry', 'outputs'] }],
    }),
    'dry-run': Flags.boolean({ description: 'Print the change to the guide as a diff. Write nothing.' }),
    ...PERMISSION_FLAGS,
  };

  async run(): Promise<void> {
    const parsed = await this.parse(Sync);
    const { sync } = await import('../src/workflows/sync.js');
    const result = await this.call(parsed, (options) => sync({ ...options, dryRun: parsed.flags['dry-run'] }));
    this.report(result, () => syncLines(result));
  }
}
