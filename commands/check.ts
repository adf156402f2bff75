import { Flags } from '@oclif/core';
import { text } from 'node:stream/consumers';
import { annotationLines, checkLines } from '../src/cli/check-report.js';
import { COMMON_FLAGS, FORMAT_FLAG, GUIDE_ARGS } from '../src/cli/flags.js';
import { FormattedCommand } from '../src/cli/formatted-command.js';
import { recording } from '../src/cli/recorded-check.js';
import { keepTranscript } from '../src/cli/terminal.js';
import { Problem } from '../src/model/problem.js';

function hookInput(): Promise<string> {
  if (!process.stdin.isTTY) return text(process.stdin);
  throw new Problem('--pre-push reads what git gives a pre-push hook', { hint: 'On a terminal, leave it out.' });
}

export default class Check extends FormattedCommand {
  static override summary = 'Say whether the guide and the repo agree.';
  static override description =
    "Writes nothing, and runs none of the guide's commands. Exits with 1 where they differ.";
  static override examples = [
    '<%= config.bin %> check',
    '<%= config.bin %> check --staged',
    '<%= config.bin %> check guide.md --guide-only',
    '<%= config.bin %> check --format github',
  ];
  static override strict = false;
  static override args = GUIDE_ARGS;
  static override flags = {
    ...COMMON_FLAGS,
    staged: Flags.boolean({ description: 'Check the guide, lock, assets and config as git has them staged.' }),
    strict: Flags.boolean({ description: 'Linked guide: also fail for the drift that link accepted.' }),
    'guide-only': Flags.boolean({ description: 'Only look for what would stop a build. Needs no repo.' }),
    'pre-push': Flags.boolean({
      description: 'In a pre-push hook: check the commits that git names on standard input.',
      exclusive: ['staged', 'guide-only'],
    }),
    format: FORMAT_FLAG,
  };

  async run(): Promise<void> {
    const parsed = await this.parse(Check);
    const { 'guide-only': guideOnly } = parsed.flags;
    this.format = parsed.flags.format;
    const { check, pushesIn } = await import('../src/workflows/check/check.js');
    const pushes = parsed.flags['pre-push'] ? pushesIn(await hookInput()) : undefined;
    // A program that reads the result takes paths from the folder that it ran the command in.
    const gitPrefix = this.format === 'text' && !this.printsJson ? process.env.GIT_PREFIX : undefined;
    await recording(keepTranscript(), async () => {
      const result = await this.call(parsed, (options) => check({ ...options, guideOnly, pushes, gitPrefix }));
      this.report(result, () => (this.format === 'github' ? annotationLines : checkLines)(result));
      // What a push names comes on standard input, which cannot be read twice.
      return result.ok && !pushes;
    });
  }
}
