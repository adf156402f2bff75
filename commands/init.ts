import { Flags } from '@oclif/core';
import { BaseCommand } from '../src/cli/base-command.js';
import { COMMON_FLAGS, GUIDE_ARGS } from '../src/cli/flags.js';
import { out, plain } from '../src/cli/terminal.js';
import { counted, someOf } from '../src/model/problem.js';
import type { StepsFit } from '../src/workspace/choose-layout.js';

function showFit({ steps, branch = 'HEAD', stepCount, same, differs, unlinked }: StepsFit): string {
  const [layout, name] = Object.entries(steps ?? {})[0] ?? ['commits of', branch];
  return `${layout} "${plain(someOf([name].flat(), 3))}" (${counted(stepCount, 'step')}): ${same} same, ${differs} differing, ${unlinked} unlinked`;
}

export default class Init extends BaseCommand {
  static override summary = 'Write a config, and a starter guide where there is none.';
  static override examples = [
    '<%= config.bin %> init',
    '<%= config.bin %> init book.textile --repo ../example',
    '<%= config.bin %> init --hook',
  ];
  static override strict = false;
  static override args = GUIDE_ARGS;
  static override flags = {
    ...COMMON_FLAGS,
    hook: Flags.boolean({ description: 'Install the git hooks that run check.' }),
  };

  async run(): Promise<void> {
    const parsed = await this.parse(Init);
    const { init } = await import('../src/workflows/init/init.js');
    const result = await this.call(parsed, init);
    this.report(result, () => [
      ...result.layouts.slice(0, 2).map((fit, at) => `${at === 0 ? 'Best fit: ' : 'Runner-up:'} ${showFit(fit)}`),
      ...(result.reason ? [`Why:       ${result.reason}`] : []),
      ...(result.order ? ["The pages take their order from the site's table of contents."] : []),
      ...result.written.map((path) => `${out.green('wrote')} ${plain(path)}`),
      ...result.kept.map((path) => `${out.dim('kept ')} ${plain(path)}`),
      `Next: ${plain(result.next)}`,
    ]);
  }
}
