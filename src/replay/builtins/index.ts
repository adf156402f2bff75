import { nameOfCommand, subcommandAt } from '../units.js';
import type { Builtin } from './call.js';
import { cp, ln, mv } from './copying.js';
import { chmod, mkdir, rm, rmdir, touch } from './files.js';
import { git, isGitBuiltin } from './git.js';
import { activate, cd, exportVariables, fail, nothing, pwd, unset } from './state.js';
import { cat, echo, printf, tee } from './text.js';

const BUILTINS = new Map<string, Builtin>(
  Object.entries({
    ...{ cd, pwd, mkdir, touch, mv, cp, rm, rmdir, chmod, ln, echo, printf, cat, tee, unset },
    export: exportVariables,
    true: nothing,
    ':': nothing,
    false: fail,
  }),
);

export function builtinFor(words: readonly string[]): Builtin | undefined {
  if (words[0] === 'git') return isGitBuiltin(words) ? git : undefined;
  if (words[0] === 'source' || words[0] === '.') return words[1]?.endsWith('bin/activate') ? activate : undefined;
  if (words[0] === 'set') return /^[-+][eux]*o?$/.test(words[1] ?? '') ? nothing : undefined;
  return BUILTINS.get(words[0]);
}

const LOOKING =
  /^(ls|tree|clear|deactivate|git (status|log|diff|show|push|config|remote|branch|ls-files|help|version)|git)$/;

/** Commands that change no step, and so need no permission: they show things, or name and publish branches. */
export function isPassedOver(words: readonly string[]): boolean {
  const name = nameOfCommand(words);
  const args = words.slice(subcommandAt(words) + 1);
  return LOOKING.test(name) || (/^git (checkout|switch)$/.test(name) && /^-[bc]$/.test(args[0]) && args.length === 2);
}
