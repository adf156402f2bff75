import { type Hook, run, settings } from '@oclif/core';
import { Problem } from '../model/problem.js';
import { quoteWord } from '../text/shell/quote.js';
import { didYouMean } from '../text/suggestion.js';
import { failureOf, printFailure } from './failure.js';
import { tidyAtSignals } from './terminal.js';

/** oclif calls this hook by the name that package.json gives. */
export const suggestCommand: Hook<'command_not_found'> = async ({ id, config }) => {
  const [name] = id.split(':');
  const given = process.argv.slice(2);
  const at = given.findIndex((word) => config.commandIDs.includes(word));
  if (name.startsWith('-') && at > 0)
    throw new Problem('the command goes first, before its flags', {
      hint: `Run repo-builder ${[given[at], ...given.toSpliced(at, 1)].map((word) => quoteWord(word)).join(' ')}`,
    });
  throw new Problem(`"${name}" is not a command`, {
    hint: `${didYouMean(name, config.commandIDs)}repo-builder --help lists them all.`,
  });
};

/** Runs the command line. `root` is the package's folder. */
export async function start(root: string): Promise<void> {
  settings.enableAutoTranspile = false;
  tidyAtSignals();
  const given = process.argv.slice(2);
  const argv = given[0] === 'help' ? [...given.slice(1, 2), '--help'] : given;
  const options = {
    root,
    userPlugins: false,
    devPlugins: false,
    pluginAdditions: { core: ['@oclif/plugin-autocomplete'] },
  };
  try {
    await run(argv, options).catch((error: Error) => {
      // oclif's help does not call the hook for an unknown command, but running that command does.
      const unknown = /^Command (\S+) not found\.$/.exec(error.message)?.[1];
      if (unknown === undefined) throw error;
      return run([unknown], options);
    });
  } catch (error) {
    printFailure(failureOf(error), process.argv.includes('--json'));
  }
}
