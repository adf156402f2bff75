import { nameOfCommand, subcommandAt } from '../../../guide/shell/units.js';
import type { Builtin } from './call.js';
import { cp, ln, mv } from './copying.js';
import { chmod, mkdir, rm, rmdir, touch } from './files.js';
import { git, isGitBuiltin } from './git.js';
import { fg, jobs, kill, mayKillJobs } from './jobs.js';
import { activate, cd, exportVariables, fail, nothing, popd, pushd, pwd, unset } from './state.js';
import { cat, echo, printf, tee } from './text.js';

const BUILTINS = new Map<string, Builtin>(
  Object.entries({
    ...{ cd, pushd, popd, pwd, mkdir, touch, mv, cp, rm, rmdir, chmod, ln, echo, printf, cat, tee, unset },
    ...{ fg, jobs, bg: nothing, disown: nothing },
    // The shell does the waiting, since only it can pause.
    wait: nothing,
    export: exportVariables,
    true: nothing,
    ':': nothing,
    false: fail,
  }),
);

const HARMLESS_SETTINGS = /^([-+]([euxv]+|[euxv]*o (errexit|nounset|pipefail|xtrace))( |$))+$/;

export function builtinFor(words: readonly string[]): Builtin | undefined {
  if (words[0] === 'git') return isGitBuiltin(words) ? git : undefined;
  if (words[0] === 'source' || words[0] === '.') return words[1]?.endsWith('bin/activate') ? activate : undefined;
  if (words[0] === 'set') return HARMLESS_SETTINGS.test(words.slice(1).join(' ')) ? nothing : undefined;
  if (words[0] === 'kill') return mayKillJobs(words.slice(1)) ? kill : undefined;
  return BUILTINS.get(words[0]);
}

const LOOKING =
  /^(ls|tree|clear|deactivate|git (status|log|diff|show|blame|shortlog|reflog|grep|describe|push|fetch|config|remote|ls-files|help|version)|git)$/;

/** Commands that change no step, and so need no permission: they show things, or publish them. */
export function isSkippedByDefault(words: readonly string[]): boolean {
  const name = nameOfCommand(words);
  const args = words.slice(subcommandAt(words) + 1);
  const listsBranches = (): boolean =>
    args.every((arg) => arg[0] === '-') ||
    args.some((arg) => /^(-u|--set-upstream-to|--list|--contains|--(no-)?merged)(=|$)/.test(arg));
  return LOOKING.test(name) || (name === 'git branch' && listsBranches());
}
