import { subcommandAt } from '../../../guide/shell/units.js';
import { pathWithin } from '../../../model/files/paths.js';
import { Problem } from '../../../model/problem.js';
import { Tree } from '../../../model/tree.js';
import { resolve } from '../disk.js';
import { OffTheLine } from '../machine.js';
import { type Builtin, type Call, offTheLine, readOptions } from './call.js';
import { branch, checkout, gitSwitch, merge } from './git-branches.js';
import { commit, tag } from './git-history.js';
import { add, gitMv, gitRm, updateIndex } from './git-index.js';
import { reset, restore } from './git-undo.js';

function init(call: Call): void {
  const { machine } = call;
  const options = readOptions(call, 'q|quiet b|initial-branch=');
  const at = resolve(machine, options.operands[0] ?? '.', { makesFolders: true });
  if (at !== machine.setup.root) {
    throw new Problem("this git init is not in the project's root", {
      hint: 'A guide makes one repo. Set "root" to its folder, and skip any other git init.',
    });
  }
  if (!machine.disk.get(at)) machine.project = Tree.EMPTY;
  if (machine.steps === 0 && options.has('b'))
    machine.branches = { ...machine.branches, current: options.values('b')[0] };
}

/** Real git would find no repository in the scratch folder or, worse, one that a generator has left there. */
const REFUSED: Record<string, string> = {
  stash: 'Show the files as they are afterwards, in file blocks.',
  clean: 'Remove the files by name, with rm.',
  revert: 'Show the undoing in a file block or a diff, and commit it.',
  'cherry-pick': 'Show the change in a file block or a diff, and commit it.',
  am: 'Show the change in a diff block, and commit it.',
  rebase: 'A guide is one line of steps already.',
  pull: 'A guide has no remote to take commits from.',
  bisect: 'A guide cannot go back to an earlier step.',
  worktree: 'A guide has one working tree.',
};

function refuse(call: Call): never {
  throw offTheLine(call, 'a build cannot follow this', REFUSED[call.name.slice('git '.length)]);
}

const SUBCOMMANDS = new Map<string, Builtin>([
  ...Object.entries({ init, add, stage: add, rm: gitRm, mv: gitMv, 'update-index': updateIndex, commit, tag }),
  ...Object.entries({ branch, checkout, switch: gitSwitch, merge, restore, reset }),
  ...Object.keys(REFUSED).map((name) => [name, refuse] as const),
]);

export function isGitBuiltin(words: readonly string[]): boolean {
  return SUBCOMMANDS.has(words[subcommandAt(words)]);
}

export function git(call: Call): void {
  const { machine, args } = call;
  const at = subcommandAt(['git', ...args]) - 1;
  const { folder } = machine;
  try {
    for (const path of at > 0 ? readOptions({ ...call, args: args.slice(0, at) }, 'C= c= no-pager').values('C') : [])
      machine.folder = resolve(machine, path);
    if (args[at] !== 'init' && pathWithin(machine.setup.root, machine.folder) === undefined) {
      throw new OffTheLine(`git ${args[at]} runs outside the project's folder`, {
        hint: `The guide is in ${machine.folder.replace(/^home/, '~')} here. If that is the project, pass it as --root.`,
      });
    }
    SUBCOMMANDS.get(args[at])!({ ...call, name: `git ${args[at]}`, args: args.slice(at + 1) });
  } finally {
    if (at > 0) machine.folder = folder;
  }
}
