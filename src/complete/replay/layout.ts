import { posix } from 'node:path';
import { CommandRules } from '../../guide/shell/rules.js';
import { commits, nameOfUnit, subcommandAt } from '../../guide/shell/units.js';
import { SCRATCH } from '../../model/external-command.js';
import { parentOf, pathWithin } from '../../model/files/paths.js';
import { type Notice, Problem } from '../../model/problem.js';
import { builtinFor } from './builtins/index.js';
import type { Action } from './program.js';
import { HOME, inScratch, type Layout, LONGEST_PATH } from './scratch-paths.js';
import { backgroundListOf } from './shell/background.js';
const START = 'project';

/** Where a path leads by its spelling alone, before any folder exists. */
function lexically(folder: string, path: string, absoluteRoot?: string): string {
  const expanded = path.replace(/^(~|\$HOME|\$\{HOME\})(?=\/|$)/, `${SCRATCH}/${HOME}`);
  const joined = expanded.startsWith('/') ? (inScratch(expanded, absoluteRoot) ?? folder) : `${folder}/${expanded}`;
  return posix.resolve('/', joined).slice(1);
}

/** The folders that the guide enters up to its first commit, and the one where it runs `git init`. */
function walk(
  actions: readonly Action[],
  start: string,
  absoluteRoot?: string,
): { entered: string[]; initialised?: string } {
  const [entered, pushed] = [[start], [] as string[]];
  const variables = new Map<string, string>();
  const expand = (word: string): string =>
    word
      .slice(0, LONGEST_PATH)
      .replace(/\$\{?(\w+)\}?/g, (whole, name: string) => variables.get(name) ?? whole)
      .slice(0, LONGEST_PATH);
  for (const action of actions) {
    if (action.kind !== 'unit') continue;
    if (commits(action)) break;
    // A `cd` before `&` holds only for the program that goes to the background.
    if (action.background && backgroundListOf(action, new CommandRules(builtinFor))) continue;
    const assigned = /^(?:export )?(\w+)=["']?([^\s"']*)["']?$/.exec(action.text);
    if (assigned) variables.set(assigned[1], expand(assigned[2]));
    const [name, words, here] = [nameOfUnit(action), action.commands[0], entered.at(-1)!];
    if (name === 'popd') entered.push(pushed.pop() ?? here);
    if (name === 'pushd') pushed.push(here);
    if (name === 'cd' || name === 'pushd') {
      const target = words.slice(1).find((word) => !/^-./.test(word)) ?? '~';
      entered.push(target === '-' ? (entered.at(-2) ?? here) : lexically(here, expand(target), absoluteRoot));
    } else if (name === 'git init') {
      const operands = words
        .slice(subcommandAt(words) + 1)
        .filter((word, i, all) => word[0] !== '-' && !/^(-b|--initial-branch)$/.test(all[i - 1]));
      const path = [...words.filter((_, i) => words[i - 1] === '-C'), operands[0] ?? '.'];
      return { entered, initialised: path.reduce((at, next) => lexically(at, expand(next), absoluteRoot), here) };
    }
    variables.set('_', expand(words?.at(-1) ?? ''));
  }
  return { entered };
}

export function layoutOf(actions: readonly Action[], given: string | undefined): Layout {
  if (given === undefined) return { root: walk(actions, START).initialised || START, start: START };
  const absoluteRoot = given.startsWith('/') ? posix.resolve(given) : undefined;
  const root = lexically(START, given, absoluteRoot);
  if (root === '' || absoluteRoot === '/')
    throw new Problem(`"${given}" cannot be the root`, { hint: 'Name a folder, such as ~/dev/shop.' });
  // A guide that says `cd shop` starts above its root.
  for (let start = parentOf(root); start !== ''; start = parentOf(start)) {
    const [fromAbove, fromRoot] = [start, root].map((folder) => walk(actions, folder, absoluteRoot));
    const arrival = fromAbove.entered.findIndex((folder) => pathWithin(root, folder) !== undefined);
    const arrivesByName = arrival > 0 && fromRoot.entered[arrival] !== fromAbove.entered[arrival];
    if (arrivesByName || (fromAbove.initialised === root && fromRoot.initialised !== root))
      return { root, start, absoluteRoot };
  }
  return { root, start: root, absoluteRoot };
}

/** A guide that enters a new folder before its first file most likely means that folder as its root. */
export function warningAboutRoot(actions: readonly Action[], { root, start }: Layout): Notice | undefined {
  const first = actions.findIndex((action) => action.kind === 'file');
  const block = actions[first];
  if (block?.kind !== 'file' || root !== start || walk(actions, start).initialised) return undefined;
  const folder = walk(actions.slice(0, first), start).entered.at(-1)!;
  const below = pathWithin(root, folder);
  if (below === '' || (below !== undefined && pathWithin(below, block.path) !== undefined)) return undefined;
  const shown = below ?? folder.replace(HOME, '~');
  return {
    place: block.place,
    message: `the guide has entered ${shown}, but ${block.path} is written relative to where it started`,
    hint: `If ${shown} is the project's folder, pass --root '${shown}' or set "root" in the config.`,
  };
}
