import { LIMITS } from '../../model/limits.js';
import { isRefName } from '../../model/paths.js';
import { Problem, someOf } from '../../model/problem.js';
import { tidyMessage, withoutFinalNewlines } from '../../model/step.js';
import type { Tree } from '../../model/tree.js';
import { readFile } from '../disk.js';
import { CommandFailure, type Machine } from '../machine.js';
import { stagePath, unstagedIn } from '../staging.js';
import { type Call, type Options, readOptions } from './call.js';
import { pathsFor } from './git-index.js';

function messageIn({ machine, input }: Call, options: Options): string | undefined {
  const [file] = options.values('F');
  const parts =
    file === undefined ? options.values('m') : [(file === '-' ? input : readFile(machine, file))?.text ?? ''];
  if (parts.length === 0) return undefined;
  const text = parts.join('\n\n');
  return options.values('cleanup').includes('verbatim') ? withoutFinalNewlines(text) : tidyMessage(text);
}

function warnOfLeftOut(machine: Machine): void {
  const paths = unstagedIn(machine.committed, machine.project);
  const fresh = paths.filter((path) => !machine.leftOut.has(path));
  if (paths.length > 0 || machine.leftOut.size > 0) machine.leftOut = new Set(paths);
  if (fresh.length > 0)
    machine.warn(
      `this commit leaves out changes to ${someOf(fresh)}`,
      'If they belong to this step, stage them first: git add -A.',
    );
}

/** Ends a step with this tree. Gives false where nothing changed. */
export function commitTree(
  machine: Machine,
  whole: Tree,
  message: string,
  { allowsEmpty = false, amends = false } = {},
): boolean {
  const tree = machine.setup.withoutExcluded(whole);
  machine.committed = whole;
  if (tree.id === machine.head.id && !allowsEmpty && !amends) return false;
  if (!amends && ++machine.steps > LIMITS.steps)
    throw new Problem(`the guide is over the limit of ${LIMITS.steps} steps`, {
      hint: 'Split it into several guides, each with `from`.',
    });
  [machine.head, machine.headMessage] = [tree, message];
  machine.note({ kind: 'commit', message, tree, amends });
  return true;
}

const COMMIT_OPTIONS =
  'm|message= a|all F|file= allow-empty allow-empty-message amend no-edit cleanup= q|quiet v|verbose n|no-verify no-gpg-sign o|only';

export function commit(call: Call): void {
  const { machine } = call;
  const options = readOptions(call, COMMIT_OPTIONS);
  const amends = options.has('amend');
  if (amends && machine.steps === 0)
    throw new CommandFailure('git commit --amend: there is no step to amend', { hint: 'Leave --amend out.' });
  const message = messageIn(call, options) ?? (amends ? machine.headMessage : undefined);
  if (message === undefined || (message === '' && !options.has('allow-empty-message')) || message.includes('\0')) {
    throw new CommandFailure('this commit has no message', { hint: 'Add -m "MESSAGE".' });
  }
  const paths = options.operands.flatMap((spec) => pathsFor(call, spec, [machine.index, machine.committed]));
  for (const path of options.has('a') ? [''] : paths)
    machine.index = stagePath(machine.index, machine.project, path, { takesNew: false });
  const whole =
    paths.length > 0
      ? paths.reduce((tree, path) => tree.set(path, machine.index.get(path)), machine.committed)
      : machine.index;
  if (!commitTree(machine, whole, message, { allowsEmpty: options.has('allow-empty') || machine.isBlind, amends })) {
    machine.warn('this commit has no changes, so it is skipped', 'Stage something before it, or add --allow-empty.');
  }
  warnOfLeftOut(machine);
}

export function tag(call: Call): void {
  const { machine } = call;
  const options = readOptions(call, 'a|annotate m|message= F|file= f|force d|delete l|list n cleanup=');
  const [name, target = 'HEAD'] = options.operands;
  if (name === undefined || options.has('l')) return;
  const { place } = machine;
  if (options.has('d'))
    return options.operands.forEach((gone) => machine.note({ kind: 'tag', tag: { name: gone }, force: true, place }));
  if (!isRefName(name))
    throw new CommandFailure(`"${name}" is not a valid tag name`, { hint: 'See git check-ref-format.' });
  const back = /^(?:HEAD|@)(?:~(\d+)|([~^]*))$/.exec(target);
  const step = back ? machine.steps - 1 - Number(back[1] ?? back[2].length) : -1;
  if (step < 0)
    throw new CommandFailure(`git tag: ${target} is no step of the guide`, {
      hint: 'Put the tag right after the commit that it names.',
    });
  const message = messageIn(call, options);
  if (message === undefined && options.has('a'))
    throw new CommandFailure('this annotated tag has no message', { hint: 'Add -m "MESSAGE".' });
  machine.note({
    kind: 'tag',
    tag: message === undefined ? { name } : { name, message },
    step,
    force: options.has('f'),
    place,
  });
}
