import { type Authorship, signedOff } from '../../../model/authorship.js';
import { isRefName } from '../../../model/files/paths.js';
import { LIMITS } from '../../../model/limits.js';
import { OverLimit, someOf } from '../../../model/problem.js';
import { tidyMessage, withoutFinalNewlines } from '../../../model/step.js';
import type { Tree } from '../../../model/tree.js';
import { readFile } from '../disk.js';
import { CommandFailure, type Machine } from '../machine.js';
import { stageFile, stagePath, unstagedIn } from '../staging.js';
import { type Call, type Options, readOptions } from './call.js';
import { afterAmend, stepsAtRevision } from './git-branches.js';
import { readGitDate } from './git-date.js';
import { requireSameKind } from './git-index.js';
import { leavesAt, pathsFor } from './pathspec.js';

function messageIn({ machine, input }: Call, options: Options, usualCleanup: string): string | undefined {
  const [file] = options.values('F');
  const parts =
    file === undefined ? options.values('m') : [(file === '-' ? input : readFile(machine, file))?.text ?? ''];
  if (parts.length === 0) return undefined;
  const text = parts.join('\n\n');
  const cleanup = options.values('cleanup').at(-1) ?? usualCleanup;
  if (cleanup === 'verbatim') return withoutFinalNewlines(text);
  return tidyMessage(cleanup === 'strip' ? text.replace(/(?<=^|\n)#[^\n]*\n?/g, '') : text);
}

function commitMessageIn(call: Call, options: Options): string {
  const { steps, headMessage, setup } = call.machine;
  const amends = options.has('amend');
  if (amends && steps === 0)
    throw new CommandFailure('git commit --amend: there is no step to amend', { hint: 'Leave --amend out.' });
  const message = messageIn(call, options, 'whitespace') ?? (amends ? headMessage : undefined);
  if (message === undefined || (message === '' && !options.has('allow-empty-message')) || message.includes('\0')) {
    throw new CommandFailure('this commit has no message', { hint: 'Add -m "MESSAGE".' });
  }
  if (!options.has('s') || options.has('no-signoff')) return message;
  return signedOff(message, setup.signerFor(message, steps - Number(amends)));
}

/** An amend keeps what the commit before said. */
function authorshipIn(machine: Machine, options: Options): Authorship | undefined {
  let stated = options.has('amend') && !options.has('reset-author') ? machine.headAuthorship : undefined;
  const [author, written] = [options.values('author').at(-1), options.values('date').at(-1)];
  if (author !== undefined) {
    const [, name, email] = /^([^<>\n\0]+)<([^<>\n\0]*)>\s*$/.exec(author) ?? [];
    if (!name?.trim())
      throw new CommandFailure('git commit --author needs a name and an email address', {
        hint: 'Write it as --author="Name <email>".',
      });
    stated = { ...stated, person: `${name.trim()} <${email.trim()}>` };
  }
  if (written === undefined) return stated;
  const date = readGitDate(written);
  if (!date && written !== 'now')
    machine.warn(
      `--date "${written}" is no fixed date that a build can read, so it is passed over`,
      'Write it as 2024-05-17T09:30:00+02:00.',
    );
  return { ...stated, date };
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
  {
    allowsEmpty = false,
    amends = false,
    authorship,
  }: { allowsEmpty?: boolean; amends?: boolean; authorship?: Authorship } = {},
): boolean {
  const tree = machine.setup.withoutExcluded(whole);
  if (amends && !allowsEmpty && tree.id === machine.headParent?.id)
    throw new CommandFailure('git commit --amend would leave the step empty', { hint: 'Add --allow-empty.' });
  machine.committed = whole;
  if (tree.id === machine.head.id && !allowsEmpty && !amends) return false;
  if (!amends) machine.headParent = machine.head;
  if (!amends && ++machine.steps > LIMITS.steps)
    throw new OverLimit(`the guide is over the limit of ${LIMITS.steps} steps`, {
      hint: 'Split it into several guides, each with `from`.',
    });
  [machine.head, machine.headMessage, machine.headAuthorship] = [tree, message, authorship];
  machine.note({ kind: 'commit', message, tree, amends, authorship });
  return true;
}

const COMMIT_OPTIONS =
  'm|message= a|all F|file= allow-empty allow-empty-message amend no-edit cleanup= q|quiet v|verbose n|no-verify no-gpg-sign S|gpg-sign o|only s|signoff no-signoff author= date= reset-author';

export function commit(call: Call): void {
  const { machine } = call;
  const options = readOptions(call, COMMIT_OPTIONS);
  const { index, committed } = machine;
  if (options.has('a') && options.operands.length > 0)
    throw new CommandFailure(`git commit -a takes no path, but has ${options.operands[0]}`, {
      hint: 'Put quotes around a message with spaces.',
    });
  const files = pathsFor(call, options.operands, [index, committed]).flatMap((path) =>
    [committed, index].flatMap((tree) => leavesAt(tree, path).map(([file]) => file)),
  );
  for (const file of files) requireSameKind(machine, file);
  const withFiles = (tree: Tree): Tree =>
    files.reduce((all, file) => {
      const onDisk = machine.project.leaf(file);
      return all.set(file, onDisk && stageFile(machine, file, onDisk, tree.leaf(file)));
    }, tree);
  const staged = options.has('a') ? stagePath(machine, '', { takesNew: false }) : withFiles(index);
  const whole = files.length > 0 ? withFiles(committed) : staged;
  if (machine.setup.stepsBy === 'headings') {
    // No step ends here, but a later git restore or git rm goes by this commit.
    [machine.committed, machine.index] = [whole, staged];
    return;
  }
  const amends = options.has('amend');
  const message = commitMessageIn(call, options);
  const allowsEmpty = options.has('allow-empty') || machine.isBlind;
  const how = { allowsEmpty, amends, authorship: authorshipIn(machine, options) };
  if (commitTree(machine, whole, message, how)) machine.index = staged;
  else {
    if (whole.id !== committed.id) machine.index = staged;
    machine.warn(
      'this commit has no changes, so it is skipped',
      'Stage its files first with git add, or add --allow-empty.',
    );
  }
  if (amends) machine.branches = afterAmend(machine);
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
  const step = (stepsAtRevision(machine, target) ?? 0) - 1;
  if (!(step >= 0))
    throw new CommandFailure(`git tag: ${target} is no step of the guide`, {
      hint: 'Put the tag right after the commit that it names.',
    });
  const message = messageIn(call, options, 'strip');
  if (message === undefined && options.has('a'))
    throw new CommandFailure('this annotated tag has no message', { hint: 'Add -m "MESSAGE".' });
  const made = message === undefined ? { name } : { name, message };
  machine.note({ kind: 'tag', tag: made, step, force: options.has('f'), place });
}
