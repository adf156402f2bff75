import { SCRATCH } from '../../model/outside.js';
import { parentOf, pathWithin } from '../../model/paths.js';
import { isTree, Tree } from '../../model/tree.js';
import { resolve } from '../disk.js';
import { HOME } from '../layout.js';
import { CommandFailure } from '../machine.js';
import { type Call, readOptions } from './call.js';

export function cd(call: Call): void {
  const { machine } = call;
  const [path, extra] = readOptions(call, 'L P').operands;
  if (extra !== undefined)
    throw new CommandFailure('cd takes one folder', { hint: 'Put quotes around a name with spaces.' });
  const at = path === undefined ? HOME : path === '-' ? machine.previousFolder : resolve(machine, path);
  if (at === undefined) throw new CommandFailure('cd -: there is no previous folder', { hint: 'Name the folder.' });
  // The reader is taken to have the root, even where the guide does not make it.
  if (!machine.disk.get(at) && pathWithin(at, machine.setup.root) !== undefined)
    machine.disk = machine.disk.put(at, Tree.EMPTY);
  if (!isTree(machine.disk.get(at))) {
    throw new CommandFailure(`cd ${path}: no such folder`, {
      hint: `Make it first, or allow the command that makes it. If it is the project's own folder, pass it as --root.`,
    });
  }
  [machine.previousFolder, machine.folder] = [machine.folder, at];
}

export function pwd({ machine }: Call): string {
  return `${SCRATCH}/${machine.folder}\n`;
}

export function exportVariables(call: Call): void {
  for (const operand of readOptions(call, 'p').operands) {
    const [name] = operand.split('=', 1);
    const value = operand === name ? call.machine.variables.get(name)?.value : operand.slice(name.length + 1);
    call.machine.setVariable(name, value ?? '', true);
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
