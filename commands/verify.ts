import { Flags } from '@oclif/core';
import { BaseCommand } from '../src/cli/base-command.js';
import { COMMON_FLAGS, GUIDE_ARGS, PERMISSION_FLAGS } from '../src/cli/flags.js';
import { verifyLines } from '../src/cli/verify-report.js';

export default class Verify extends BaseCommand {
  static override summary = 'Run a command at every step, and compare shown output with real output.';
  static override description =
    'Works in scratch folders, and writes neither guide, lock nor repo. Exits with 1 where a step fails.';
  static override examples = [
    '<%= config.bin %> verify guide.md --run "make test"',
    '<%= config.bin %> verify --run "npm test" --setup "npm install" --keep node_modules',
    '<%= config.bin %> verify --jobs 4 --no-cache',
  ];
  static override strict = false;
  static override args = GUIDE_ARGS;
  static override flags = {
    ...COMMON_FLAGS,
    ...PERMISSION_FLAGS,
    run: Flags.string({
      description: 'The command to run at every step. Defaults to "verify" in the config.',
      helpValue: 'COMMAND',
    }),
    setup: Flags.string({
      description: 'A command to run before a step, where what it installs may have changed.',
      helpValue: 'COMMAND',
    }),
    keep: Flags.string({
      description: 'A folder to keep from step to step, such as node_modules.',
      helpValue: 'DIR',
      multiple: true,
      multipleNonGreedy: true,
    }),
    jobs: Flags.integer({
      char: 'j',
      description: 'Run this many steps side by side, each in its own checkout. 0 is one for each core.',
      helpValue: 'N',
    }),
    timeout: Flags.string({ description: 'The time that one command may take.', helpValue: 'SECONDS' }),
    'no-cache': Flags.boolean({ description: 'Run even the steps that have passed before.' }),
  };

  async run(): Promise<void> {
    const parsed = await this.parse(Verify);
    const { timeout, 'no-cache': noCache } = parsed.flags;
    const testing = { timeout: timeout === undefined ? undefined : Number(timeout), cache: !noCache };
    const { verify } = await import('../src/workflows/verify.js');
    const result = await this.call(parsed, (options) => verify({ ...options, ...testing }));
    this.report(result, () => verifyLines(result));
  }
}
