import { BaseCommand } from './base-command.js';
import { annotation } from './check-report.js';
import { failureOf } from './failure.js';
import { print } from './terminal.js';

/** A command with `--format`. */
export abstract class FormattedCommand extends BaseCommand {
  protected format = 'text';

  protected override get printsJson(): boolean {
    return super.printsJson || this.format === 'json';
  }

  protected override async catch(error: unknown): Promise<void> {
    await super.catch(error);
    if (this.format !== 'github' || this.printsJson) return;
    print(failureOf(error).diagnostics.map(annotation));
  }
}
