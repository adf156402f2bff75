// Follows a guide in memory, with no repo and no external commands.
import { openGuideFile } from '../../dist/lib/guide/guide-file.js';
import { readGuide } from '../../dist/lib/guide/read.js';
import { Tree } from '../../dist/lib/model/tree.js';
import { historyOf } from '../../dist/lib/complete/replay/history.js';
import { layoutOf } from '../../dist/lib/complete/replay/layout.js';
import { Machine } from '../../dist/lib/complete/replay/machine.js';
import { programOf } from '../../dist/lib/complete/replay/program.js';
import { performInMemory } from '../../dist/lib/complete/replay/replay.js';
import { builtinFor } from '../../dist/lib/complete/replay/builtins/index.js';
import { CommandRules } from '../../dist/lib/guide/shell/rules.js';
import { fence } from './markdown.js';

export const script = (text) => fence('bash', `${text}\n`, '`````');

/** All of a guide's blocks and commands, also those after its last commit. */
export function actionsIn(text) {
  const { actions, rest } = programOf(readGuide([openGuideFile('/guide.md', 'guide.md', Buffer.from(text))], {}));
  return [...actions, ...rest].filter(({ kind }) => kind !== 'section-end');
}

export function newMachine({ actions = [], root, commands } = {}) {
  const rules = new CommandRules(builtinFor, commands);
  return new Machine({ ...layoutOf(actions, root), rules, from: Tree.EMPTY, withoutExcluded: (tree) => tree });
}

export function perform(machine, actions) {
  for (const action of actions) performInMemory(machine, action, () => undefined);
}

export const textsIn = (tree) => Object.fromEntries([...tree.leaves()].map(([path, { blob }]) => [path, blob.text]));

/** The project's files at the end, with the steps and warnings on the way. */
export function follow(text, options) {
  const actions = actionsIn(text);
  const machine = newMachine({ actions, ...options });
  perform(machine, actions);
  return { ...historyOf(machine), machine, files: textsIn(machine.project) };
}
