import { BaseCommand } from '../src/cli/base-command.js';
import { COMMON_FLAGS, GUIDE_ARGS, PERMISSION_FLAGS } from '../src/cli/flags.js';
import { printEvent, printEventAsJson } from '../src/cli/watch-report.js';

export default class Watch extends BaseCommand {
  static override summary = 'Build when the guide is saved, and sync when the branch moves.';
  static override description =
    'Waits out a rebase, pauses on a conflict, and never forces. With --json, each event is one line.';
  static override examples = [
    '<%= config.bin %> watch guide.md --repo ../example',
    '<%= config.bin %> watch --allow npm --skip "npm start"',
  ];
  static override strict = false;
  static override args = GUIDE_ARGS;
  static override flags = { ...COMMON_FLAGS, ...PERMISSION_FLAGS };

  async run(): Promise<void> {
    const parsed = await this.parse(Watch);
    const { watch } = await import('../src/workflows/watch/watch.js');
    await this.call(parsed, (options) =>
      watch({ ...options, onEvent: this.printsJson ? printEventAsJson : printEvent }),
    );
  }
}
