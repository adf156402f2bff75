import { nameOfUnit, type Unit } from '../../../guide/shell/units.js';
import { isIgnored } from '../../../model/files/ignore-rules.js';
import { changesOf, type Step } from '../../../model/step.js';
import { isFile, sameLeaf } from '../../../model/tree.js';
import { commitTree } from '../../replay/builtins/git-history.js';
import type { Machine } from '../../replay/machine.js';
import type { Item } from './segments.js';

// Most steps of a long guide need no trying out. These tell which, and the proof still checks them.

/** Whether the disk is the last commit and nothing more, and the step's own parent. */
export function isTidyBefore(machine: Machine, { parent }: Step): boolean {
  const { project, index, committed, head } = machine;
  return project === index && index === committed && committed === head && head.id === parent.id;
}

/** Takes a tidy machine past a step. */
export function skipTo(machine: Machine, { tree, message }: Step): void {
  machine.project = machine.index = tree;
  commitTree(machine, tree, message, { allowsEmpty: true });
}

/** The commit command of a step that has only file blocks, and makes the very changes that it made before. */
export function commitOfUnchanged(items: readonly Item[], old: Step | undefined, target: Step): Unit | undefined {
  const last = items.at(-1)?.action;
  if (old?.message !== target.message || last?.kind !== 'unit') return undefined;
  const [before, now] = [changesOf(old), changesOf(target)];
  const isSame =
    before.length === now.length &&
    before.every(
      (change, i) =>
        change.path === now[i].path && sameLeaf(change.before, now[i].before) && sameLeaf(change.after, now[i].after),
    );
  const paths = new Set(now.map(({ path }) => path));
  const isPlain = ({ action }: Item): boolean =>
    action.kind === 'file'
      ? paths.has(action.path)
      : action.kind === 'unit' && (action === last || nameOfUnit(action) === 'git add');
  return isSame && items.every(isPlain) ? last : undefined;
}

/** Whether `git add -A` takes all that a new step changes, and nothing else. */
export function stagesPlainly(step: Step): boolean {
  const changes = changesOf(step);
  return (
    changes.length > 0 &&
    changes.every(
      ({ path, before, after }) =>
        isFile(after) &&
        !/\.git(ignore|attributes)$/.test(path) &&
        (before !== undefined || !isIgnored(step.tree, path)),
    )
  );
}
