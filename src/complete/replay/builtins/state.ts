import { posix } from 'node:path';
import { SCRATCH } from '../../../model/external-command.js';
import { parentOf, pathWithin } from '../../../model/files/paths.js';
import { Problem } from '../../../model/problem.js';
import { isTree, Tree } from '../../../model/tree.js';
import { nodeAt, resolve } from '../disk.js';
import { CommandFailure, type Machine } from '../machine.js';
import { HOME, inScratch } from '../scratch-paths.js';
import { type Call, readOptions } from './call.js';

/** The current folder as `$PWD` has it. */
export function spelledFolder({ folder, linkedFolder }: Machine): string {
  return linkedFolder ?? folder;
}

function enter(machine: Machine, path: string, physically = false): void {
  const { root, absoluteRoot } = machine.setup;
  const here = spelledFolder(machine);
  // After a symlink, `..` goes back the way that the reader came.
  const written = path.startsWith('/') ? inScratch(path, absoluteRoot) : `${here}/${path}`;
  const spelled = posix.normalize(written ?? '.').replace(/\/$/, '');
  const isSpelled = !physically && !/^\.\.?(\/|$)/.test(spelled) && isTree(nodeAt(machine, spelled, { folder: '' }));
  const direct = resolve(machine, path, { makesFolders: !isSpelled && !nodeAt(machine, '.') });
  const at = isSpelled ? resolve(machine, spelled, { folder: '' }) : direct;
  // The reader is taken to have the root, even where the guide does not make it.
  if (!machine.disk.get(at) && pathWithin(at, root) !== undefined) machine.disk = machine.disk.put(at, Tree.EMPTY);
  if (!isTree(machine.disk.get(at))) {
    throw new CommandFailure(`cd ${path}: no such folder`, {
      hint: `Make it first, or allow the command that makes it. If it is the project's own folder, pass it as --root. If the guide only repeats itself here, mark the block \`skip\`.`,
    });
  }
  [machine.previousFolder, machine.folder] = [here, at];
  machine.linkedFolder = isSpelled && spelled !== at ? spelled : undefined;
}

export function cd(call: Call): void {
  const { machine } = call;
  const options = readOptions(call, 'L P');
  const [path = `${SCRATCH}/${HOME}`, extra] = options.operands;
  if (extra !== undefined)
    throw new CommandFailure('cd takes one folder', { hint: 'Put quotes around a name with spaces.' });
  if (path === '-' && machine.previousFolder === undefined)
    throw new CommandFailure('cd -: there is no previous folder', { hint: 'Name the folder.' });
  enter(machine, path === '-' ? `${SCRATCH}/${machine.previousFolder}` : path, options.has('P'));
}

export function pushd({ machine, args }: Call): void {
  if (args.length !== 1 || /^[-+]/.test(args[0]))
    throw new Problem('the built-in pushd takes one folder, and nothing else', { hint: 'Use cd.' });
  enter(machine, args[0]);
  machine.pushedFolders = [...machine.pushedFolders, machine.previousFolder!];
}

export function popd({ machine, args }: Call): void {
  const folder = machine.pushedFolders.at(-1);
  if (args.length > 0) throw new Problem('the built-in popd takes no operand', { hint: 'Use cd.' });
  if (folder === undefined) throw new CommandFailure('popd: no pushd comes before it', { hint: 'Use cd.' });
  enter(machine, `${SCRATCH}/${folder}`);
  machine.pushedFolders = machine.pushedFolders.slice(0, -1);
}

export function pwd(call: Call): string {
  return `${SCRATCH}/${readOptions(call, 'L P').has('P') ? call.machine.folder : spelledFolder(call.machine)}\n`;
}

export function exportVariables(call: Call): void {
  for (const operand of readOptions(call, 'p').operands) {
    const [, name, operator, text = ''] = /^([A-Za-z_]\w*)(?:(\+?=)(.*))?$/s.exec(operand) ?? [];
    if (!name)
      throw new CommandFailure(`export: "${operand}" is not a variable's name`, {
        hint: 'Write NAME=value, with no spaces around the sign.',
      });
    const old = operator === '=' ? '' : (call.machine.variables.get(name)?.value ?? '');
    call.machine.setVariable(name, old + text, true);
  }
}

export function unset(call: Call): void {
  const { operands } = readOptions(call, 'v');
  call.machine.variables = new Map([...call.machine.variables].filter(([name]) => !operands.includes(name)));
}

/** `source venv/bin/activate`, by its effect: later commands find that environment's programs first. */
export function activate({ machine, args }: Call): void {
  const programs = `${SCRATCH}/${parentOf(resolve(machine, args[0], { follow: false }))}`;
  machine.setVariable('VIRTUAL_ENV', parentOf(programs), true);
  machine.setVariable('PATH', `${programs}:${machine.variables.get('PATH')?.value ?? ''}`, true);
}

export function nothing(): void {}

export function fail(): never {
  throw new CommandFailure('false failed', { hint: 'If it is meant to fail, end its line with "# fails".' });
}
