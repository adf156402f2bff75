import { Flags } from '@oclif/core';
import { BaseCommand } from '../src/cli/base-command.js';
import { COMMON_FLAGS, GUIDE_ARGS } from '../src/cli/flags.js';
import { out as paint, plain } from '../src/cli/terminal.js';
import { counted } from '../src/model/problem.js';

export default class Preview extends BaseCommand {
  static override summary = 'Show the guide step by step in a browser, with its diffs, files and drift.';
  static override description = "Runs none of the guide's commands, and leaves the guide and the repo as they are.";
  static override examples = [
    '<%= config.bin %> preview guide.md',
    '<%= config.bin %> preview --port 8000',
    '<%= config.bin %> preview --out site',
  ];
  static override strict = false;
  static override args = GUIDE_ARGS;
  static override flags = {
    ...COMMON_FLAGS,
    out: Flags.string({ description: 'Write a static site for readers into this folder, and end.', helpValue: 'DIR' }),
    port: Flags.integer({
      description: 'The port on 127.0.0.1. Defaults to 4780, or a free one.',
      helpValue: 'N',
      min: 0,
      max: 65535,
      exclusive: ['out'],
    }),
  };

  async run(): Promise<void> {
    const parsed = await this.parse(Preview);
    const { out } = parsed.flags;
    const { exportPreview, preview } = await import('../src/workflows/preview/preview.js');
    if (out === undefined) {
      const { url } = await this.call(parsed, preview);
      const result = { url, warnings: [] };
      this.report(result, () => [`The preview is at ${paint.cyan(url)} and reloads on save. Ctrl-C stops.`]);
    } else {
      const result = await this.call(parsed, (options) => exportPreview({ ...options, out }));
      this.report(result, () => [
        `${paint.green('Wrote')} ${counted(result.steps, 'step')}. Open ${plain(result.page)}`,
      ]);
    }
  }
}
