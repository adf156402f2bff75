import { homedir } from 'node:os';
import { Command } from '@oclif/core';
import { cannotBeNoted } from '../io/inputs.js';
import type { Notice } from '../model/problem.js';
import type { Options, Permissions } from '../project/options.js';
import { NoGuide } from '../project/settings.js';
import { failureOf, printFailure } from './failure.js';
import { endProgress, isInteractive, print, printJson, printWarnings, showProgress } from './terminal.js';

interface Parsed {
  readonly argv: readonly unknown[];
  readonly flags: Pick<Options, 'repo' | 'branch' | 'from' | 'root' | 'config'> &
    Pick<Permissions, 'allow' | 'skip'> & { readonly 'allow-all'?: boolean };
}

/** What the commands share: their guide, prompts, printing and exit codes. */
export abstract class BaseCommand extends Command {
  static override enableJsonFlag = true;

  protected get printsJson(): boolean {
    return this.jsonEnabled();
  }

  /** Calls a workflow with the command's flags, which are named as its options are. On a terminal, it asks for what is missing. */
  protected async call<Result>(
    { argv, flags }: Parsed,
    workflow: (options: Options & Permissions) => Promise<Result>,
  ): Promise<Result> {
    const asks = isInteractive() && !this.printsJson;
    // The user's shell expands an unquoted ~, though the guide's own home is meant.
    const root = flags.root?.startsWith(`${homedir()}/`) ? `~${flags.root.slice(homedir().length)}` : flags.root;
    const said = new Set<string>();
    const options: Options & Permissions = {
      ...flags,
      guide: argv.map(String),
      root,
      allowAll: flags['allow-all'],
      onProgress: showProgress,
      onIdle: endProgress,
      onWarning: (warning) => {
        if (!said.has(warning.message)) printWarnings([warning]);
        said.add(warning.message);
      },
      decide: asks ? async (commands) => (await import('./prompts.js')).askAboutCommands(commands) : undefined,
    };
    try {
      return await workflow(options);
    } catch (error) {
      if (!(error instanceof NoGuide && asks)) throw error;
      cannotBeNoted();
      return workflow(await (await import('./prompts.js')).askForGuide(options));
    }
  }

  /** Prints a result, as JSON or as these lines. One that is not `ok` ends with exit code 1. */
  protected report(
    result: { readonly ok?: boolean; readonly warnings: readonly Notice[] },
    lines: () => readonly string[],
  ): void {
    printWarnings(result.warnings);
    if (this.printsJson) printJson(result);
    else print(lines());
    if (result.ok === false) process.exitCode = 1;
  }

  protected override async catch(error: unknown): Promise<void> {
    // Otherwise oclif warns of a command that never parsed its flags, after a mistyped one.
    this.parsed = true;
    printFailure(failureOf(error), this.printsJson);
  }
}
