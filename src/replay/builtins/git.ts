import { pathWithin } from '../../model/paths.js';
import { Problem } from '../../model/problem.js';
import { Tree } from '../../model/tree.js';
import { resolve } from '../disk.js';
import { subcommandAt } from '../units.js';
import { type Builtin, type Call, readOptions } from './call.js';
import { commit, tag } from './git-history.js';
import { add, gitMv, gitRm, updateIndex } from './git-index.js';

function init(call: Call): void {
  const { machine } = call;
  const at = resolve(machine, readOptions(call, 'q|quiet b|initial-branch=').operands[0] ?? '.');
  if (at !== machine.setup.root) {
    throw new Problem("this git init is not in the project's root", {
      hint: 'A guide makes one repo. Set "root" to its folder, and skip any other git init.',
    });
  }
  if (!machine.disk.get(at)) machine.project = Tree.EMPTY;
}

const SUBCOMMANDS = new Map<string, Builtin>(
  Object.entries({ init, add, stage: add, rm: gitRm, mv: gitMv, 'update-index': updateIndex, commit, tag }),
);

export function isGitBuiltin(words: readonly string[]): boolean {
  return SUBCOMMANDS.has(words[subcommandAt(words)]);
}

export function git(call: Call): void {
  const { machine, args } = call;
  const at = subcommandAt(['git', ...args]) - 1;
  const { folder } = machine;
  try {
    for (const path of readOptions({ ...call, args: args.slice(0, at) }, 'C= c= no-pager').values('C'))
      machine.folder = resolve(machine, path);
    if (args[at] !== 'init' && pathWithin(machine.setup.root, machine.folder) === undefined) {
      throw new Problem(`git ${args[at]} runs outside the project's folder`, {
        hint: `The guide is in ${machine.folder.replace(/^home/, '~')} here. If that is the project, pass it as --root.`,
      });
    }
    SUBCOMMANDS.get(args[at])!({ ...call, name: `git ${args[at]}`, args: args.slice(at + 1) });
  } finally {
    if (at > 0) machine.folder = folder;
  }
}
