// A build commits by git's defaults. Where a guide changes one that bears on a commit, the author is told.
import { subcommandAt } from '../../guide/shell/units.js';
import type { Machine, Trace } from './machine.js';
import { HOME } from './scratch-paths.js';

const OFF = /^(false|no|off|0|)$/i;
const ON = /^(true|yes|on|1)$/i;
const IGNORE = "Put the patterns in the project's .gitignore.";
const ATTRIBUTES = "Say it in the project's .gitattributes.";
const BY_HAND = 'Show the files and messages as they should be committed.';

/** A key, the way to get its effect, and the values that a build acts on anyway. */
const SETTINGS: readonly (readonly [key: RegExp, hint: string, usual?: RegExp])[] = [
  [/^core\.excludesFile$/i, IGNORE],
  [/^(core\.attributesFile|attr\.tree)$/i, ATTRIBUTES],
  [/^core\.autocrlf$/i, ATTRIBUTES, OFF],
  [/^core\.eol$/i, ATTRIBUTES, /^(lf|native)$/i],
  [/^core\.fileMode$/i, 'Set the mode with git add --chmod.', ON],
  [/^core\.symlinks$/i, BY_HAND, ON],
  [/^core\.(ignoreCase|precomposeUnicode|ignoreStat|sparseCheckout)$/i, BY_HAND, OFF],
  [/^commit\.cleanup$/i, 'Pass --cleanup to git commit.', /^(default|whitespace)$/],
  [/^i18n\.commitEncoding$/i, BY_HAND, /^utf-?8$/i],
  [/^(core\.(hooksPath|worktree|comment(Char|String))|filter\..+\.(clean|process)|include(If\..+)?\.path)$/i, BY_HAND],
];

const FILES = {
  '.config/git/ignore': IGNORE,
  '.config/git/attributes': ATTRIBUTES,
  '.config/git/config': BY_HAND,
  '.gitconfig': BY_HAND,
};

/** The keys and values that `git -c` and `git config` set. */
function settingsIn(words: readonly string[]): (readonly string[])[] {
  if (words[0] !== 'git') return [];
  const at = subcommandAt(words);
  if (words[at] !== 'config') {
    const given = /^(add|stage|commit)$/.test(words[at]) ? words.slice(0, at) : [];
    return given.filter((_, i) => words[i - 1] === '-c').map((pair) => `${pair}=true`.split('='));
  }
  const args = words.slice(at + 1);
  if (args.some((arg) => /^(--)?(get|unset)(-\w+)?$/.test(arg))) return [];
  return args.slice(0, -1).map((key, i) => [key, args[i + 1]]);
}

export function warnOfGitSettings(machine: Machine, { action, before, after, records }: Trace): void {
  if (action.kind !== 'unit' || records[0]?.skipped) return;
  const warn = (what: string, hint: string): void =>
    machine.warn(`a build does not follow ${what}, so its commits may differ from a reader's`, hint);
  for (const [key, value] of action.commands.flatMap(settingsIn)) {
    const [, hint, usual] = SETTINGS.find(([pattern]) => pattern.test(key)) ?? [];
    if (hint && !usual?.test(value))
      warn(`git's setting ${key}`, `${hint} If it makes no difference, skip the command.`);
  }
  if (before.child(HOME) === after.child(HOME)) return;
  for (const [path, hint] of Object.entries(FILES))
    if (before.get(`${HOME}/${path}`) !== after.get(`${HOME}/${path}`)) warn(`~/${path}`, hint);
}
