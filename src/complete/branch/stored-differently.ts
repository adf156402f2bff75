import { changesBetween } from '../../model/changes.js';
import type { Step } from '../../model/step.js';

/** A file that a commit holds in another form than its .gitattributes asks for. */
export interface StoredDifferently {
  /** The first commit that does, counted from 0. */
  readonly at: number;
  readonly path: string;
}

/** Compares the repo's steps with what `storedSteps` made of them. */
export function storedDifferentlyIn(repo: readonly Step[], stored: readonly Step[]): StoredDifferently[] {
  const first = new Map<string, number>();
  for (const [at, step] of stored.entries()) {
    if (step === repo[at]) continue;
    for (const { path } of changesBetween(repo[at].tree, step.tree)) if (!first.has(path)) first.set(path, at);
  }
  return [...first].map(([path, at]) => ({ at, path }));
}
