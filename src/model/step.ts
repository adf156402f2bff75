import type { Authorship } from './authorship.js';
import { type Change, changesBetween } from './changes.js';
import type { Tree } from './tree.js';

export interface Tag {
  readonly name: string;
  /** Present on an annotated tag. */
  readonly message?: string;
}

/** What a guide and a repo both spell: a commit message and a file tree. */
export interface Step {
  /** Without its final newline. */
  readonly message: string;
  readonly tree: Tree;
  /** The tree of the step before. */
  readonly parent: Tree;
  /** Sorted by name. */
  readonly tags: readonly Tag[];
  readonly commit?: string;
  /** What a guide's commit command says of the author. */
  readonly authorship?: Authorship;
}

export interface CommittedStep extends Step {
  readonly commit: string;
  /** As git writes it: `Name <email> seconds zone`. */
  readonly author: string;
}

/** By the later tree, so that copies of a step share the answer. */
const knownChanges = new WeakMap<Tree, { parent: Tree; changes: Change[] }>();

export function changesOf({ parent, tree }: Pick<Step, 'parent' | 'tree'>): Change[] {
  let known = knownChanges.get(tree);
  if (known?.parent !== parent) knownChanges.set(tree, (known = { parent, changes: changesBetween(parent, tree) }));
  return known.changes;
}

export function subjectOf({ message }: { readonly message: string }): string {
  return message.trimStart().split('\n', 1)[0].trimEnd();
}

/** A message without its subject's line. */
export function messageBody({ message }: { readonly message: string }): string {
  return message.trimStart().replace(/^.*\n?/, '');
}

export function sameTags(a: readonly Tag[], b: readonly Tag[]): boolean {
  return a.length === b.length && a.every((tag, i) => tag.name === b[i].name && tag.message === b[i].message);
}

export function sameCommit(a: Step, b: Step): boolean {
  return a.message === b.message && a.tree.id === b.tree.id;
}

function sameStep(a: Step, b: Step): boolean {
  return sameCommit(a, b) && sameTags(a.tags, b.tags);
}

/** How many leading steps are alike. */
export function commonStart(a: readonly Step[], b: readonly Step[], same = sameStep): number {
  let count = 0;
  while (count < a.length && count < b.length && same(a[count], b[count])) count++;
  return count;
}

export function sameSteps(a: readonly Step[], b: readonly Step[]): boolean {
  return a.length === b.length && commonStart(a, b) === a.length;
}

/** Git's default clean-up of a message given with `-m`. */
export function tidyMessage(message: string): string {
  const lines = message.split('\n').map((line) => {
    let end = line.length;
    while (end > 0 && ' \t\r'.includes(line[end - 1])) end--;
    return line.slice(0, end);
  });
  return withoutFinalNewlines(lines.filter((line, i) => line !== '' || (i > 0 && lines[i - 1] !== '')).join('\n'));
}

export function withoutFinalNewlines(message: string): string {
  let end = message.length;
  while (message[end - 1] === '\n') end--;
  return message.slice(0, end);
}
